using static PureEcon.Expr;

namespace PureEcon;

/// <summary>
/// A normal variable between two ends, in formulas that keep their digits far into either tail. An end is open if it is
/// null, and in the rows where it is missing.
/// </summary>
internal sealed class NormalWindow(Expr mean, Expr deviation, Expr? low, Expr? high)
{
    // Stands for an infinite end, with which derivatives would be zero times infinity.
    private const double Far = 1e100;

    public Expr Probability =>
        high is null ? NormalCdf(-Low)
        : low is null ? NormalCdf(High)
        : NormalCdf(Near) - NormalCdf(Distant);

    /// <summary>The mean, given a value between the ends.</summary>
    public Expr TruncatedMean => mean + deviation * StandardTruncatedMean;

    /// <summary>The mean of the variable times the indicator that it lies between the ends.</summary>
    public Expr PartialMean => mean * Probability + deviation * (NormalDensity(Low) - NormalDensity(High));

    /// <summary>The mean once values beyond an end are put at that end.</summary>
    public Expr CensoredMean => PartialMean + Piled(low, NormalCdf(Low)) + Piled(high, NormalCdf(-High));

    private Expr Low => Standardized(low, -Far);

    private Expr High => Standardized(high, Far);

    /// <summary>A window mostly above the mean is mirrored, since the distribution function has its digits on the left.</summary>
    private Expr IsMirrored => Low + High > 0;

    private Expr Near => If(IsMirrored, -Low, High);

    private Expr Distant => If(IsMirrored, -High, Low);

    private Expr StandardTruncatedMean
    {
        get
        {
            if (low is null || high is null)
                return high is null ? InverseMills(-Low) : -InverseMills(High);
            var logShare = LogNormalCdf(Distant) - LogNormalCdf(Near);
            return If(IsMirrored, -1, 1)
                * (InverseMills(Near) - InverseMills(Distant) * Exp(logShare))
                / Expm1(logShare);
        }
    }

    private Expr Standardized(Expr? end, double open) =>
        end is null ? open : Unless(end, open, (end - mean) / deviation);

    private static Expr Piled(Expr? end, Expr probability) => end is null ? 0 : Unless(end, 0, end * probability);

    private static Expr Unless(Expr end, double whereMissing, Expr formula) =>
        end is ConstantNode { Value: not double.NaN } ? formula : If(IsMissing(end), whereMissing, formula);
}
