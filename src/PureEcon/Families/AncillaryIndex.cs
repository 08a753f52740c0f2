namespace PureEcon;

/// <summary>An index of a family besides its main one. A bounded parameter is estimated on an unbounded scale.</summary>
/// <param name="Name">Its name, such as <c>lnalpha</c> or <c>inflate</c>.</param>
public sealed record AncillaryIndex(string Name)
{
    /// <summary>Its starting value, given the outcome's moments; zero if null.</summary>
    public Func<OutcomeMoments, double>? Start { get; init; }

    /// <summary>The name and scale under which a lone parameter is reported as well.</summary>
    internal (string Name, IntervalScale Scale)? Natural { get; private init; }

    /// <summary>The log of a positive parameter, which is then reported on both scales.</summary>
    public static AncillaryIndex LogOf(string parameter) =>
        new($"ln{parameter}") { Natural = (parameter, IntervalScale.Log) };

    /// <summary>The inverse hyperbolic tangent of a correlation, which is then reported on both scales.</summary>
    public static AncillaryIndex AtanhOf(string parameter) =>
        new($"ath{parameter}") { Natural = (parameter, IntervalScale.Atanh) };
}

/// <summary>The outcomes that a family allows.</summary>
/// <param name="Description">Completes the sentence "the outcome must be".</param>
/// <param name="Holds">Not zero where an outcome is allowed.</param>
public sealed record OutcomeRange(string Description, Func<Expr, Expr> Holds)
{
    /// <summary>Any number.</summary>
    public static OutcomeRange Real { get; } = new("a number", _ => 1);

    /// <summary>Numbers above zero.</summary>
    public static OutcomeRange Positive { get; } = new("positive", y => y > 0);

    /// <summary>The integers from zero up.</summary>
    public static OutcomeRange Counts { get; } =
        new("a count: an integer from zero up", y => y >= 0 & y.EqualTo(Expr.Floor(y))) { IsCount = true };

    /// <summary>Whether the density is the probability of an integer from zero up.</summary>
    public bool IsCount { get; init; }

    /// <summary>Where an outcome is allowed but does not follow the distribution, and what to say of such rows.</summary>
    internal (Func<Expr, Expr> Where, string Remark)? Unusual { get; init; }

    /// <summary>This range within a narrower one.</summary>
    internal OutcomeRange And(string description, Func<Expr, Expr> holds) =>
        this with
        {
            Description = $"{Description}, and {description}",
            Holds = y => Holds(y) & holds(y),
        };
}
