namespace PureEcon.Structural;

/// <summary>
/// One statement of a <see cref="LinearStructural"/> model, as its path diagram would draw it. Each end is a list of names,
/// with spaces between them. The variance or covariance of a variable that has paths into it is its error's.
/// </summary>
public sealed record Arrow
{
    private Arrow(ArrowKind kind, string from, string to) => (Kind, From, To) = (kind, from, to);

    /// <summary>The value at which it is held; null to estimate it.</summary>
    public double? Fixed { get; init; }

    /// <summary>Arrows with the same name here have the same value.</summary>
    public string? Shared { get; init; }

    internal ArrowKind Kind { get; }

    internal string From { get; }

    internal string To { get; }

    /// <summary>The pairs that it joins. A statement about single variables pairs each with itself.</summary>
    internal IEnumerable<(string From, string To)> Pairs =>
        Names(To)
            .SelectMany(
                to => Kind is ArrowKind.Path or ArrowKind.Covariance ? Names(From) : [to],
                (to, source) => (source, to)
            );

    /// <summary>A path from each source to each outcome.</summary>
    public static Arrow Path(string from, string to) => new(ArrowKind.Path, from, to);

    /// <summary>The covariance of each of some variables with each of some others.</summary>
    public static Arrow Covariance(string first, string second) => new(ArrowKind.Covariance, first, second);

    /// <summary>The variance of each variable.</summary>
    public static Arrow Variance(string variables) => new(ArrowKind.Variance, "", variables);

    /// <summary>The mean of each variable, or its intercept if it has paths into it.</summary>
    public static Arrow Mean(string variables) => new(ArrowKind.Mean, "", variables);

    /// <summary>Holds an observed outcome's error variance at one less this share, times the outcome's sample variance.</summary>
    public static Arrow Reliability(string variables, double share) =>
        new(ArrowKind.Reliability, "", variables) { Fixed = share };

    private static string[] Names(string list) => list.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}

internal enum ArrowKind
{
    Path,
    Mean,
    Variance,
    Covariance,
    Reliability,
}
