using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>How well the chains of one quantity have mixed. Each figure is missing if the quantity never varies.</summary>
/// <param name="EffectiveSize">The number of independent draws that would give as precise a mean.</param>
/// <param name="SplitRHat">The spread of all draws over that within half-chains; near one when they agree.</param>
/// <param name="GelmanRubin">The same over whole chains, with Brooks and Gelman's correction; missing for one chain.</param>
internal readonly record struct ChainMixing(double EffectiveSize, double SplitRHat, double GelmanRubin)
{
    /// <summary>Chains have not mixed if R-hat is above this, or the effective size below the next.</summary>
    public const double LargestRHat = 1.05;

    public const double SmallestSize = 100;

    private const int LongestLag = 5000;

    public bool IsPoor => SplitRHat > LargestRHat || EffectiveSize < SmallestSize;

    /// <summary>Geyer's (1992) initial monotone sequence on the halves' pooled autocorrelations, as in Vehtari et al. (2021).</summary>
    public static ChainMixing Of(ReadOnlySpan<double> draws, int chains)
    {
        var (length, half) = (draws.Length / chains, draws.Length / chains / 2);
        var (centred, means) = (new double[2 * chains][], new double[2 * chains]);
        for (var part = 0; part < centred.Length; part++)
        {
            var own = draws.Slice(part / 2 * length + part % 2 * (length - half), half);
            TensorPrimitives.Subtract(own, means[part] = Moments.Mean(own), centred[part] = new double[half]);
        }
        double Covariance(int lag) => centred.Average(part => Sums.Dot(part.AsSpan(lag), part)) / half;
        var within = Covariance(0) * half / (half - 1);
        var pooled = Covariance(0) + Moments.SumOfSquares(means) / (means.Length - 1);
        if (!(pooled > 1e-28 * means[0] * means[0]))
            return new(Missing.Value, Missing.Value, Missing.Value);
        double Correlation(int lag) => lag == 0 ? 1 : 1 - (within - Covariance(lag)) / pooled;
        var (time, pair) = (-1.0, double.PositiveInfinity);
        for (
            var lag = 0;
            lag + 1 < Math.Min(half, LongestLag)
                && (pair = Math.Min(pair, Correlation(lag) + Correlation(lag + 1))) > 0;
            lag += 2
        )
            time += 2 * pair;
        // Antithetic chains beat independent draws, but an estimate of by how much is unstable.
        return new(
            draws.Length / Math.Max(time, 1 / Math.Log10(draws.Length + 10)),
            Math.Sqrt(pooled / within),
            OfWholeChains(draws, chains)
        );
    }

    /// <summary>Gelman and Rubin (1992), with the degrees of freedom of Brooks and Gelman (1998).</summary>
    private static double OfWholeChains(ReadOnlySpan<double> draws, int m)
    {
        if (m < 2)
            return Missing.Value;
        var (t, means, variances) = ((double)(draws.Length / m), new double[m], new double[m]);
        for (var chain = 0; chain < m; chain++)
        {
            var own = draws.Slice(chain * (int)t, (int)t);
            (means[chain], variances[chain]) = (Moments.Mean(own), Moments.SumOfSquares(own) / (t - 1));
        }
        var (grand, within, between) = (
            means.Average(),
            variances.Average(),
            Moments.SumOfSquares(means) / (m - 1)
        );
        var (own1, other) = ((t - 1) / t, (m + 1.0) / m);
        var total = own1 * within + other * between;
        var comovement =
            variances.Select((variance, chain) => (variance - within) * Math.Pow(means[chain] - grand, 2)).Sum()
            / (m - 1);
        var spread =
            own1 * own1 * Moments.SumOfSquares(variances) / (m - 1) / m
            + other * other * 2 * between * between / (m - 1)
            + 2 * own1 * other * comovement / m;
        var df = 2 * total * total / spread;
        return Math.Sqrt((df > 0 ? 1 + 2 / (df + 1) : 1) * total / within);
    }
}
