using MathNet.Numerics;

namespace PureEcon;

/// <summary>How p-values and intervals allow for there being m comparisons.</summary>
public enum Adjustment
{
    /// <summary>Each comparison stands alone.</summary>
    None,

    /// <summary>Each has the size alpha / m.</summary>
    Bonferroni,

    /// <summary>Each has the size 1 - (1 - alpha)^(1/m).</summary>
    Sidak,

    /// <summary>Allows for every linear combination of the comparisons.</summary>
    Scheffe,

    /// <summary>Bonferroni's, step by step from the smallest p-value. It gives no intervals.</summary>
    Holm,
}

/// <summary>A family of <c>Count</c> comparisons, of which <c>Rank</c> are independent.</summary>
internal sealed record Multiplicity(Adjustment Adjustment, int Count, int Rank)
{
    /// <summary>The adjusted p-value of one comparison, given its own and its squared t.</summary>
    public double PValue(double alone, double squared, double df) =>
        Adjustment switch
        {
            Adjustment.None => alone,
            Adjustment.Sidak => alone == 1 ? 1 : -SpecialFunctions.Expm1(Count * SpecialFunctions.Log1p(-alone)),
            Adjustment.Scheffe => Tails.F(Rank, df, squared / Rank),
            _ => Math.Min(1, Count * alone),
        };

    public Estimate Adjust(Estimate estimate, double confidenceLevel)
    {
        var df = estimate.DegreesOfFreedom.IfNone(double.PositiveInfinity);
        var reach = Critical(df, 1 - confidenceLevel) * estimate.StandardError;
        return estimate with
        {
            PValue = PValue(estimate.PValue, estimate.Statistic * estimate.Statistic, df),
            Low = estimate.Value - reach,
            High = estimate.Value + reach,
        };
    }

    private double Critical(double df, double alpha) =>
        Adjustment switch
        {
            Adjustment.None => Tails.Critical(df, alpha),
            Adjustment.Sidak => Tails.Critical(df, -SpecialFunctions.Expm1(SpecialFunctions.Log1p(-alpha) / Count)),
            Adjustment.Scheffe => Math.Sqrt(Rank * Tails.Invert(x => Tails.F(Rank, df, x), alpha)),
            _ => Tails.Critical(df, alpha / Count),
        };
}
