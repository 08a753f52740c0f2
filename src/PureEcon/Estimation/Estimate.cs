namespace PureEcon;

/// <summary>One estimated quantity, with its test against zero and its confidence interval.</summary>
/// <param name="Equation">The equation or group that it belongs to; empty if there is none, and "/" for an ancillary parameter.</param>
/// <param name="Term">Its name, spelled as in Stata: <c>age</c>, <c>2.race</c>, <c>c.age#c.age</c>, <c>L.n</c>, <c>_cons</c>.</param>
/// <param name="Value">The point estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Statistic">t or z; NaN for a bounded parameter, whose test against zero is not of this form.</param>
/// <param name="PValue">The two-sided p-value.</param>
/// <param name="Low">The lower confidence limit.</param>
/// <param name="High">The upper confidence limit.</param>
/// <param name="DegreesOfFreedom">Those of t; absent for z.</param>
public sealed record Estimate(
    string Equation,
    string Term,
    double Value,
    double StandardError,
    double Statistic,
    double PValue,
    double Low,
    double High,
    Option<double> DegreesOfFreedom
);

/// <summary>The scale on which a confidence interval is symmetric, chosen to keep it inside the parameter's range.</summary>
internal enum IntervalScale
{
    Linear,
    Log,
    Probit,
    Atanh,
    Logit,

    /// <summary>The log, for an exponentiated coefficient, which is tested against one.</summary>
    Ratio,
}

/// <summary>One factor's level in the cell that a margin belongs to.</summary>
internal sealed record CellLevel(string Factor, Level Level, string Name, bool IsBase = false)
{
    /// <summary>For a scenario, the values at which it holds variables.</summary>
    public ValueList<CellLevel> Settings { get; init; } = [];

    public static CellLevel Of(IndicatorNode indicator, Factor? factor = null) =>
        new($"{indicator.Source}", indicator.Level, $"{indicator}", factor?.IsBase(indicator.Level) == true);

    public static string NameOf(IEnumerable<CellLevel> cell) => string.Join('#', cell.Select(each => each.Name));
}

/// <summary>The name of an estimate, and how its interval is formed.</summary>
internal sealed record Label(string Equation, string Term, IntervalScale Scale = IntervalScale.Linear)
{
    public const string Constant = "_cons";
    public const string Ancillary = "/";

    /// <summary>The levels at which a margin was taken, by which contrasts find it.</summary>
    public ValueList<CellLevel> Cell { get; init; } = [];

    /// <summary>The comparisons that its interval and p-value are adjusted for.</summary>
    public Multiplicity? Multiplicity { get; init; }

    /// <summary>A name that is unique within a fit.</summary>
    public string FullName => Equation is "" or Ancillary ? Equation + Term : $"{Equation}:{Term}";

    public Estimate Infer(double value, double standardError, double df, double critical)
    {
        var reach = critical * standardError;
        var statistic = Scale switch
        {
            IntervalScale.Linear when standardError > 0 => value / standardError,
            IntervalScale.Ratio when standardError > 0 => Math.Log(value) * value / standardError,
            _ => double.NaN,
        };
        double Limit(int sign) =>
            Scale switch
            {
                IntervalScale.Log or IntervalScale.Ratio => value * Math.Exp(sign * reach / value),
                IntervalScale.Atanh => Math.Tanh(Math.Atanh(value) + sign * reach / (1 - value * value)),
                IntervalScale.Logit => Special.Logistic(
                    Math.Log(value / (1 - value)) + sign * reach / (value * (1 - value))
                ),
                IntervalScale.Probit when Special.NormalQuantile(value) is var z => Special.NormalCdf(
                    z + sign * reach / Special.NormalDensity(z)
                ),
                _ => value + sign * reach,
            };
        return new(
            Equation,
            Term,
            value,
            standardError,
            statistic,
            Tails.TwoSided(df, statistic),
            Limit(-1),
            Limit(1),
            double.IsFinite(df) ? df : Option<double>.None
        );
    }
}
