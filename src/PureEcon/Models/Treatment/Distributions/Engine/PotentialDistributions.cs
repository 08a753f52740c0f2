namespace PureEcon.Treatment;

/// <summary>The distributions of the two potential outcomes, from rows weighted by (z - p) / (p (1 - p)) less its mean.</summary>
internal sealed class PotentialDistributions
{
    // Turns the width of a normal kernel into that of an Epanechnikov kernel which smooths as much.
    private static readonly double EpanechnikovWidth = Math.Pow(15 * Math.Sqrt(4 * Math.PI), 0.2);

    private readonly ScoredRows rows;
    private readonly double[] weights;
    private readonly bool isInstrumented;

    public PotentialDistributions(ScoredRows rows, bool isInstrumented)
    {
        (this.rows, this.isInstrumented) = (rows, isInstrumented);
        var raw = rows.Controls.ForEach(i => (rows.Z[i] - rows.P[i]) / (rows.P[i] * (1 - rows.P[i])));
        var mean = Moments.Mean(raw);
        weights = Array.ConvertAll(raw, weight => weight - mean);
        Compliers = isInstrumented ? Sums.Dot(weights, rows.D) / rows.Count : 1;
    }

    public double Compliers { get; }

    public double[] QuantilesOf(int arm, IEnumerable<double> shares) =>
        [.. shares.Select(isInstrumented ? Rearranged(arm) : Weighted(arm).Quantile)];

    public double[] DensitiesOf(int arm, double[] points)
    {
        var count = rows.Arm(arm).Length;
        // Negative weights would give a negative density, so compliers are stood for by their evenly spaced quantiles.
        var values = isInstrumented
            ? new(QuantilesOf(arm, Enumerable.Range(1, count).Select(i => i / (count + 1.0))))
            : Weighted(arm);
        var width = EpanechnikovWidth * values.UsualWidth;
        return Array.ConvertAll(
            points,
            point => values.Density(point, width, u => SmoothingKernel.Epanechnikov.At(u))
        );
    }

    private EmpiricalDistribution Weighted(int arm)
    {
        var members = RowSet.Of(rows.Arm(arm));
        var own = Array.ConvertAll(members.Gather(weights), weight => Math.Max(0, (2 * arm - 1) * weight));
        return new(members.Gather(rows.Y), own, Sums.Of(own));
    }

    /// <summary>The compliers' distribution function need not rise, so it is inverted after sorting its heights.</summary>
    private Func<double, double> Rearranged(int arm)
    {
        var (outcomes, steps) = (rows.Y.ToArray(), rows.Controls.ForEach(i => (rows.D[i] + arm - 1) * weights[i]));
        Array.Sort(outcomes, steps);
        var (values, heights, sum) = (new List<double>(), new List<double>(), 0.0);
        for (var i = 0; i < outcomes.Length; i++)
        {
            sum += steps[i];
            if (i + 1 < outcomes.Length && outcomes[i + 1] == outcomes[i])
                continue;
            values.Add(outcomes[i]);
            heights.Add(sum / (rows.Count * Compliers));
        }
        heights.Sort();
        // A height within rounding of the share counts as below it, and no height compares as equal.
        var atMost = Comparer<double>.Create((height, share) => height <= share + 1e-12 ? -1 : 1);
        return share => values[Math.Max(~heights.BinarySearch(share, atMost), 1) - 1];
    }
}
