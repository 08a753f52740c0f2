namespace PureEcon.Smoothing;

/// <summary>
/// Minus half of Ichimura's sum of squares, in units of the outcome's variance. The gradient is exact, and the Hessian is
/// Gauss and Newton's. A resample must come as weights, or a row would be predicted by its own copies.
/// </summary>
internal sealed class IndexSquares(SmoothRows rows, double[] included, double bandwidth, Execution execution)
    : IObjective
{
    private const double Underflow = 1e-290;

    // Centred columns keep the differences of kernel sums from cancelling.
    private readonly double[][] x = Array.ConvertAll(rows.X, Centred);
    private readonly double[] y = Centred(rows.Y);
    private readonly double[] counted = [.. included.Select((share, i) => share * rows.Weights[i])];
    private readonly double variance = Moments.SumOfSquares(rows.Y) / rows.Count;

    public double[] Units => [.. x.Skip(1).Select(column => Moments.StandardDeviation(column) / bandwidth)];

    /// <summary>Each row's leave-one-out residual, and its fit's derivative in each coefficient.</summary>
    public (double[] Residuals, double[][] Derivatives) At(double[] point, bool withDerivatives)
    {
        var index = SmoothRows.Combine(x, [1, .. point]);
        int[] order = [.. Enumerable.Range(0, index.Length)];
        Array.Sort(index, order);
        var sorted = RowSet.Of(order);
        var (outcomes, weights) = (sorted.Gather(y), sorted.Gather(rows.Weights));
        double[] Weighted(double[] values) => [.. values.Select((value, i) => value * weights[i])];
        double[][] free = withDerivatives ? Array.ConvertAll(x[1..], sorted.Gather) : [];
        double[][] loads =
        [
            weights,
            Weighted(outcomes),
            .. free.SelectMany(column =>
                new[] { Weighted(column), Weighted([.. column.Select((value, i) => value * outcomes[i])]) }
            ),
        ];
        var sums = new KernelSums(index, loads, SmoothingKernel.Gaussian, bandwidth, 2) { LeavesOut = true }.At(
            index,
            execution
        );
        var (residuals, derivatives) = (
            new double[index.Length],
            Array.ConvertAll(free, _ => new double[index.Length])
        );
        for (var i = 0; i < index.Length; i++)
        {
            // A row so far from all others that the kernel underflows is predicted by the overall mean.
            var total = sums[0][0][i];
            var mean = total > Underflow ? sums[1][0][i] / total : 0;
            residuals[order[i]] = outcomes[i] - mean;
            // K′(u) = −u K(u), so the derivative is −Σ K u (x − xᵢ)(y − m) / (h Σ K).
            for (var k = 0; k < free.Length && total > Underflow; k++)
                derivatives[k][order[i]] =
                    (
                        free[k][i] * (sums[1][1][i] - mean * sums[0][1][i])
                        - (sums[3 + 2 * k][1][i] - mean * sums[2 + 2 * k][1][i])
                    )
                    / total
                    / bandwidth;
        }
        return (residuals, derivatives);
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        if (!SmoothRows.Combine(x, [1, .. point]).All(double.IsFinite))
            return new(point, Missing.Value, new double[point.Length], null);
        var (residuals, derivatives) = At(point, order != Order.Value);
        var gram = LinearPart
            .Stream([.. derivatives, residuals], execution)
            .Weigh(counted)
            .Gram()
            .Times(1 / variance);
        var last = derivatives.Length;
        return new(
            point,
            -gram[last, last] / 2,
            gram.Row(last)[..last].ToArray(),
            order == Order.Hessian ? gram.Select([.. Enumerable.Range(0, last)]).Times(-1) : null
        );
    }

    public Matrix? OuterProduct(double[] point) => Evaluate(point, Order.Hessian).Hessian?.Times(-1);

    private static double[] Centred(double[] values)
    {
        var mean = Moments.Mean(values);
        return Array.ConvertAll(values, value => value - mean);
    }
}
