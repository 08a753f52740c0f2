namespace PureEcon.Learning;

/// <summary>Least squares from the cross-products of the columns and the outcome, so that a path never reads a row.</summary>
internal sealed class GramLoss : Loss
{
    private readonly double[][] correlations;
    private readonly double[] withOutcome;
    private readonly Matrix? heldOut;

    /// <param name="whole">The weighted cross-products of the constant, the columns and the outcome.</param>
    /// <param name="heldOut">The part of them that is not to be fitted.</param>
    public GramLoss(Matrix whole, Matrix? heldOut)
    {
        var (gram, size) = (heldOut is null ? whole : whole.Plus(heldOut, -1), whole.Rows - 1);
        var total = gram[0, 0];
        double[] means = [.. gram.Row(0).ToArray().Select(sum => sum / total)];
        double Covariance(int j, int k) => gram[j, k] / total - means[j] * means[k];
        double[] scales = [1, .. Enumerable.Range(1, size - 1).Select(j => ScaleOf(Covariance(j, j), whole[j, j]))];
        var inverses = Array.ConvertAll(scales, scale => scale == 0 ? 0 : 1 / scale);
        (Means, Scales, this.heldOut) = ([0, .. means[1..size]], scales, heldOut);
        Outcome = new(means[size], Math.Max(Covariance(size, size), 0));
        (correlations, withOutcome) = (new double[size][], new double[size]);
        for (var j = 0; j < size; j++)
        {
            var row = correlations[j] = gram.Row(j)[..size].ToArray();
            for (var k = 0; k < size; k++)
                row[k] = (row[k] / total - means[j] * means[k]) * inverses[j] * inverses[k];
            withOutcome[j] = Covariance(j, size) * inverses[j];
        }
        (correlations[0][0], withOutcome[0]) = (1, Outcome.Mean);
    }

    public override RowLikelihood Family => RowLikelihood.Linear;

    public override double Evaluate(double[] point, double[] slope)
    {
        withOutcome.CopyTo(slope, 0);
        for (var j = 0; j < Size; j++)
            if (point[j] != 0)
                Sums.AddScaled(slope, correlations[j], -point[j]);
        var explained =
            Sums.Dot(point.AsSpan(1), withOutcome.AsSpan(1)) + Sums.Dot(point.AsSpan(1), slope.AsSpan(1));
        return Math.Max(0, Outcome.Variance - explained + slope[0] * slope[0]) / 2;
    }

    public override double[] Curvature(int coordinate, IReadOnlyList<int> others) =>
        [.. others.Select(other => correlations[coordinate][other])];

    public override double HeldOut(double[] point)
    {
        double[] residual = [.. Unscaled(point), -1];
        var sum = 0.0;
        for (var j = 0; j < residual.Length; j++)
            if (residual[j] != 0)
                sum += residual[j] * Sums.Dot(heldOut!.Row(j), residual);
        return sum;
    }
}
