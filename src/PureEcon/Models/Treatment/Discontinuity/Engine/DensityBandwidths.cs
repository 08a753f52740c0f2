namespace PureEcon.Treatment;

/// <summary>The plug-in bandwidths of the density test. Its two pilots are the best for a normal running variable.</summary>
internal static class DensityBandwidths
{
    // Every window holds at least this many distinct values more than its polynomial has coefficients.
    private const int SpareValues = 20;

    public static Fin<Sides> Choose(CutoffSample sample, LocalDistribution[] sides, int p)
    {
        var (n, deviation) = (sample.Sorted.Length, Moments.StandardDeviation(sample.Sorted));
        var z = Moments.Mean(sample.Sorted) / deviation;
        double Bounded(double bandwidth, int order, params CutoffSide[] among) =>
            Math.Max(
                Math.Min(double.IsNaN(bandwidth) ? 0 : bandwidth, among.Max(side => side.Range)),
                among.Max(side => side.Holding(SpareValues + order + 1))
            );
        double Pilot(int order, int power)
        {
            var (variance, bias) = Constants(SmoothingKernel.Uniform, order, power);
            var bend = bias / PolynomialFit.Factorial(order + 1) * Hermite(order, z);
            var ratio =
                (2 * power - 1) * variance / (2 * (order + 1 - power) * bend * bend * Special.NormalDensity(z) * n);
            return Bounded(deviation * Math.Pow(ratio, 1.0 / (2 * order + 1)), order, sample.Both);
        }
        double Best(double variance, double bias, params CutoffSide[] among) =>
            Bounded(Math.Pow(variance / (2 * p * bias * bias), 1.0 / (2 * p + 1)), p, among);

        var (near, far, leak) = (Pilot(p, 1), Pilot(p + 2, p + 1), Constants(sides[0].Kernel, p, 1).Bias);
        return from variances in sides.Each(side =>
                side.Coefficient(0, near, p, 1).Map(slope => near * slope.Variance)
            )
            from bends in sides.Each(side => side.Coefficient(0, far, p + 2, p + 1))
            let biases = new Sides(Math.Pow(-1, p) * leak * bends[0].Value, leak * bends[1].Value)
            let ofDifference = Best(variances.Sum(), biases.Right - biases.Left, sample.Both)
            let ofSum = Best(variances.Sum(), biases.Right + biases.Left, sample.Both)
            select Sides.Of(side =>
                new[] { Best(variances[side], biases[side], sample.Both[side]), ofDifference, ofSum }
                    .Order()
                    .ElementAt(1)
            );
    }

    /// <summary>
    /// For a coefficient at a boundary, what the next power adds to it, and its variance under the uniform kernel, the
    /// only one for which that is needed. The distribution function's errors have the covariance min(u, v).
    /// </summary>
    private static (double Variance, double Bias) Constants(SmoothingKernel kernel, int order, int power)
    {
        var size = order + 1;
        var row = Triangle
            .OfGram(Matrix.Create(size, size, (i, j) => kernel.Moment(i + j)), 0)
            .Inverse()
            .Column(power);
        var meat = Matrix.Create(size, size, (i, j) => (1.0 / (i + 2) + 1.0 / (j + 2)) / (4 * (i + j + 3)));
        return (meat.Between(row, row), row.Select((entry, i) => entry * kernel.Moment(i + size)).Sum());
    }

    /// <summary>Up to its sign, a derivative of the normal density over that density.</summary>
    private static double Hermite(int degree, double z) =>
        degree switch
        {
            0 => 1,
            1 => z,
            _ => z * Hermite(degree - 1, z) - (degree - 1) * Hermite(degree - 2, z),
        };
}
