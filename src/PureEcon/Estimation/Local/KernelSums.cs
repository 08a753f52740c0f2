using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>
/// The sums of load × K(u) × uᵖ over the points of a line, at each of many targets, in time that is linear in both.
/// Targets within a bandwidth of each other share moments about one anchor: running ones for a polynomial kernel, and
/// for the Gaussian those of its Taylor series (Greengard and Strain 1991). A sum that would lose digits is taken directly.
/// </summary>
/// <param name="X">The points, ascending.</param>
/// <param name="Loads">What each point carries. The first is its weight.</param>
/// <param name="Kernel">The kernel.</param>
/// <param name="Bandwidth">The unit of u.</param>
/// <param name="Powers">How many powers of u, from the zeroth.</param>
internal sealed record KernelSums(
    double[] X,
    double[][] Loads,
    SmoothingKernel Kernel,
    double Bandwidth,
    int Powers
)
{
    // Within half a bandwidth of the anchor, the next term is under 1e-16 of the weight.
    private const int SeriesTerms = 22;
    private const int FewTargets = 4;
    private const int FewPoints = 16;
    private const int DirectTargetsPerTask = 256;

    // A sum that is less than this share of the terms that were added and subtracted has too few digits left.
    private const double Cancellation = 1e-6;

    /// <summary>The targets are the points themselves, and each leaves out its own load.</summary>
    public bool LeavesOut { get; init; }

    /// <summary>The sums by load, power and target. The targets ascend.</summary>
    public double[][][] At(double[] targets, Execution execution)
    {
        var sums = Array.ConvertAll(
            Loads,
            _ => Enumerable.Range(0, Powers).Select(_ => new double[targets.Length]).ToArray()
        );
        var (polynomial, isGaussian) = (Kernel.Polynomial(), Kernel == SmoothingKernel.Gaussian);
        var hasMoments = isGaussian || polynomial is not null;
        var starts = new List<int>();
        for (var i = 0; i < targets.Length; i++)
            if (
                i == 0
                || (hasMoments ? targets[i] - targets[starts[^1]] > Bandwidth : i % DirectTargetsPerTask == 0)
            )
                starts.Add(i);
        starts.Add(targets.Length);
        execution.ForEach(
            starts.Count - 1,
            task =>
            {
                var (first, end, reach) = (starts[task], starts[task + 1], Kernel.Reach() * Bandwidth);
                var (low, high) = SortedValues.Between(X, targets[first] - reach, targets[end - 1] + reach);
                var batch = new Batch(targets, first, end, low, high, sums);
                if (!hasMoments || end - first <= FewTargets || high - low <= FewPoints)
                    for (var i = first; i < end && !execution.IsCancelled; i++)
                        Directly(batch, i);
                else if (isGaussian)
                    BySeries(batch);
                else
                    ByRunningSums(batch, polynomial!);
            }
        );
        return sums;
    }

    private void ByRunningSums(Batch batch, double[] polynomial)
    {
        var (terms, anchor, reach) = (polynomial.Length + Powers - 1, batch.Anchor, Kernel.Reach());
        var (left, right) = (new double[Loads.Length * terms], new double[Loads.Length * terms]);
        var (below, above) = (new double[terms], new double[terms]);
        var (low, middle, high, mass, spread) = (batch.Low, batch.Low, batch.Low, 0.0, 0.0);
        void Add(double[] moments, int point, double sign)
        {
            var v = (X[point] - anchor) / Bandwidth;
            for (var load = 0; load < Loads.Length; load++)
            for (var (p, term) = (0, sign * Loads[load][point]); p < terms; p++, term *= v)
                moments[load * terms + p] += term;
        }
        for (var i = batch.First; i < batch.End; i++)
        {
            var (target, t) = (batch.Targets[i], (batch.Targets[i] - anchor) / Bandwidth);
            for (; high < batch.High && (X[high] - target) / Bandwidth <= reach; high++)
            {
                Add(right, high, 1);
                var v = (X[high] - anchor) / Bandwidth;
                (mass, spread) = (mass + Loads[0][high], spread + Loads[0][high] * v * v);
            }
            for (; middle < high && X[middle] < target; middle++)
            {
                Add(right, middle, -1);
                Add(left, middle, 1);
            }
            for (; low < middle && (target - X[low]) / Bandwidth > reach; low++)
                Add(left, low, -1);
            for (var load = 0; load < Loads.Length; load++)
            {
                left.AsSpan(load * terms, terms).CopyTo(below);
                right.AsSpan(load * terms, terms).CopyTo(above);
                Recentre(below, t);
                Recentre(above, t);
                for (var p = 0; p < Powers; p++)
                {
                    var sum = 0.0;
                    for (var q = 0; q < polynomial.Length; q++)
                        sum += polynomial[q] * (above[p + q] + (q % 2 == 0 ? below[p + q] : -below[p + q]));
                    batch.Sums[load][p][i] = sum;
                }
            }
            if (high - low <= FewPoints)
                Directly(batch, i);
            else
                Finish(batch, i, mass, spread + t * t * mass);
        }
    }

    /// <summary>φ(v − t) = φ(v) exp(−t²/2) Σ (vt)ᵖ / p!.</summary>
    private void BySeries(Batch batch)
    {
        var (terms, anchor) = (SeriesTerms + Powers, batch.Anchor);
        var moments = Array.ConvertAll(Loads, _ => new double[terms]);
        Span<double> offsets = stackalloc double[Partition.BlockRows];
        Span<double> heights = stackalloc double[Partition.BlockRows];
        for (var start = batch.Low; start < batch.High; start += Partition.BlockRows)
        {
            var count = Math.Min(Partition.BlockRows, batch.High - start);
            TensorPrimitives.Subtract(X.AsSpan(start, count), anchor, offsets);
            TensorPrimitives.Divide<double>(offsets[..count], Bandwidth, offsets);
            heights.Fill(1);
            Kernel.Scale(heights[..((count + 3) & ~3)], offsets, 1);
            for (var p = 0; p < terms; p++)
            {
                for (var load = 0; load < Loads.Length; load++)
                    moments[load][p] += Sums.Dot(heights[..count], Loads[load].AsSpan(start, count));
                TensorPrimitives.Multiply<double>(heights[..count], offsets[..count], heights);
            }
        }
        var (series, about) = (new double[SeriesTerms], new double[Powers]);
        for (var i = batch.First; i < batch.End; i++)
        {
            var t = (batch.Targets[i] - anchor) / Bandwidth;
            series[0] = Math.Exp(-t * t / 2);
            for (var p = 1; p < SeriesTerms; p++)
                series[p] = series[p - 1] * t / p;
            for (var load = 0; load < Loads.Length; load++)
            {
                for (var p = 0; p < Powers; p++)
                    about[p] = Sums.Dot(series, moments[load].AsSpan(p, SeriesTerms));
                Recentre(about, t);
                for (var p = 0; p < Powers; p++)
                    batch.Sums[load][p][i] = about[p];
            }
            Finish(batch, i, moments[0][0], moments[0][2] + t * t * moments[0][0]);
        }
    }

    private void Finish(Batch batch, int target, double mass, double spread)
    {
        for (var load = 0; LeavesOut && load < Loads.Length; load++)
            batch.Sums[load][0][target] -= Kernel.At(0) * Loads[load][target];
        var weights = batch.Sums[0];
        if (
            !(weights[0][target] > Cancellation * mass)
            || (Powers > 2 && !(weights[2][target] > Cancellation * spread))
        )
            Directly(batch, target);
    }

    private void Directly(Batch batch, int target)
    {
        var (centre, reach) = (batch.Targets[target], Kernel.Reach() * Bandwidth);
        // Without its own weight, a lone point rests on its nearest neighbours, however far out in the tail.
        if (LeavesOut && X.Length > 1)
            reach += Math.Min(
                target > 0 ? centre - X[target - 1] : double.MaxValue,
                target + 1 < X.Length ? X[target + 1] - centre : double.MaxValue
            );
        foreach (var load in batch.Sums)
        foreach (var power in load)
            power[target] = 0;
        var (low, high) = SortedValues.Between(X, centre - reach, centre + reach);
        for (var point = low; point < high; point++)
        {
            var u = (X[point] - centre) / Bandwidth;
            var height = LeavesOut && point == target ? 0 : Kernel.At(u);
            for (var p = 0; p < Powers; p++, height *= u)
            for (var load = 0; load < Loads.Length; load++)
                batch.Sums[load][p][target] += height * Loads[load][point];
        }
    }

    /// <summary>Turns sums of powers of v into those of v − t.</summary>
    private static void Recentre(double[] moments, double t)
    {
        for (var done = 1; done < moments.Length; done++)
        for (var p = moments.Length - 1; p >= done; p--)
            moments[p] -= t * moments[p - 1];
    }

    /// <summary>A run of targets, and the run of points that any of them reaches.</summary>
    private sealed record Batch(double[] Targets, int First, int End, int Low, int High, double[][][] Sums)
    {
        public double Anchor => (Targets[First] + Targets[End - 1]) / 2;
    }
}
