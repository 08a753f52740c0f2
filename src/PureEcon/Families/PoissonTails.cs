namespace PureEcon;

/// <summary>
/// The log probabilities of a Poisson count's two tails, given a whole limit and the log of the mean. Each keeps its digits
/// however small it is, which one less a sum of densities does not.
/// </summary>
internal static class PoissonTails
{
    private const double Negligible = 1e-17;

    public static Operation LogAtMost { get; } = Tail("lnpoisson", isUpper: false);

    public static Operation LogAbove { get; } = Tail("lnpoissonabove", isUpper: true);

    /// <summary>As the log of the mean grows, probability crosses the limit at the mean times the density there.</summary>
    private static Operation Tail(string name, bool isUpper) =>
        new(name, 2)
        {
            Kernel = Operation.Lift((limit, logMean) => LogTail(limit, logMean, isUpper)),
            Partial = (tail, argument) =>
            {
                var (limit, logMean) = (tail[0], tail[1]);
                var crossing = (limit + 1) * logMean - Expr.Exp(logMean) - Expr.LogGamma(limit + 1);
                return argument == 0 ? 0 : (isUpper ? 1 : -1) * Expr.Exp(crossing - tail);
            },
        };

    /// <summary>The tail on the far side from the mean is summed outwards from the limit, and the other is its complement.</summary>
    private static double LogTail(double limit, double logMean, bool isUpper)
    {
        var mean = Math.Exp(logMean);
        var sumsUpper = mean < limit + 1;
        var nearest = sumsUpper ? limit + 1 : limit;
        var (sum, ratio) = (1.0, 1.0);
        for (var step = 1.0; ratio > Negligible * sum; step++)
        {
            ratio *= sumsUpper ? mean / (nearest + step) : (nearest + 1 - step) / mean;
            sum += ratio;
        }
        var summed = nearest * logMean - mean - Special.LogGamma(nearest + 1) + Math.Log(sum);
        return sumsUpper == isUpper ? summed : Special.Log1MinusExp(summed);
    }
}
