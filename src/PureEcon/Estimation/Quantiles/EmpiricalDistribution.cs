namespace PureEcon;

/// <summary>Weighted values in order, with their quantiles and kernel density.</summary>
internal sealed class EmpiricalDistribution
{
    private readonly double[] sorted;
    private readonly double[] weights;
    private readonly double observations;

    /// <param name="values">The values, which are copied.</param>
    /// <param name="weights">Their weights, or null.</param>
    /// <param name="observations">How many observations they stand for, if not one each.</param>
    public EmpiricalDistribution(double[] values, double[]? weights = null, double? observations = null)
    {
        sorted = [.. values];
        this.weights = weights is null ? Array.ConvertAll(values, _ => 1.0) : [.. weights];
        this.observations = observations ?? values.Length;
        Array.Sort(sorted, this.weights);
    }

    public double Largest => sorted[^1];

    /// <summary>Silverman's (1986) width for a normal kernel.</summary>
    public double UsualWidth => 0.9 * Spread(1.349) * Math.Pow(observations, -0.2);

    public double Quantile(double share) => Moments.Percentile(sorted, 100 * share, weights);

    /// <summary>The smaller of the standard deviation and the interquartile range over that of a standard normal.</summary>
    public double Spread(double normalRange) =>
        Math.Min(
            Math.Sqrt(Moments.SumOfSquares(sorted, weights) / Sums.Of(weights) * observations / (observations - 1)),
            (Quantile(0.75) - Quantile(0.25)) / normalRange
        );

    public double Density(double at, double width, Func<double, double> kernel)
    {
        var sum = 0.0;
        for (var i = 0; i < sorted.Length; i++)
            sum += weights[i] * kernel((sorted[i] - at) / width);
        return sum / (width * Sums.Of(weights));
    }
}
