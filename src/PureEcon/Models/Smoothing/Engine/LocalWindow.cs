using System.Numerics.Tensors;

namespace PureEcon.Smoothing;

/// <summary>
/// Points in strips of the first continuous regressor, each sorted by the second, so that a window of any size is a few runs of them.
/// </summary>
internal sealed record Strips(double[][] X, double[] Y, double[] Weights, int Continuous, int Size, double[] First)
{
    /// <summary>The points must ascend in their first regressor.</summary>
    public static Strips Of(SmoothRows points, int continuous)
    {
        var size = continuous < 2 ? points.Count : 4 * (int)Math.Sqrt(points.Count);
        var sorted =
            continuous < 2
                ? points
                : points.At(
                    RowSet.Of([.. Enumerable.Range(0, points.Count).OrderBy(i => (i / size, points.X[1][i]))])
                );
        return new(sorted.X, sorted.Y, sorted.Weights, continuous, size, points.X[0]);
    }
}

/// <summary>One thread's copy of the points around a centre, with their kernel weights and local terms.</summary>
internal sealed class LocalWindow
{
    private readonly Strips points;
    private readonly LocalTerms terms;
    private readonly SmoothingKernel kernel;
    private readonly double[] bandwidths;
    private readonly double[][] offsets;
    private readonly double[] weighted;

    public LocalWindow(Strips points, LocalTerms terms, SmoothingKernel kernel, double[] bandwidths)
    {
        (this.points, this.terms, this.kernel, this.bandwidths) = (points, terms, kernel, bandwidths);
        double[] Buffer() => new double[points.Y.Length + 3];
        (offsets, weighted, Weights, Outcomes) = (
            Array.ConvertAll(bandwidths, _ => Buffer()),
            Buffer(),
            Buffer(),
            Buffer()
        );
        Terms =
        [
            .. Enumerable
                .Range(0, terms.Count)
                .Select(a => terms[a].Parent == 0 ? offsets[terms[a].Regressor] : Buffer()),
        ];
        Array.Fill(Terms[0], 1);
    }

    public int Count { get; private set; }

    public double[] Weights { get; }

    public double[] Outcomes { get; }

    public double[][] Terms { get; }

    /// <summary>Fills the window. Some of its points may have no weight.</summary>
    public void Gather(double[][] targets, int target)
    {
        (int Start, int End) Near(ReadOnlySpan<double> sorted, int j) =>
            SortedValues.Between(
                sorted,
                targets[j][target] - kernel.Reach() * bandwidths[j],
                targets[j][target] + kernel.Reach() * bandwidths[j]
            );
        Count = 0;
        var (first, end) = points.Continuous > 0 ? Near(points.First, 0) : (0, points.Y.Length);
        if (points.Continuous < 2)
            Append(targets, target, first, end - first);
        else
            for (var strip = first - first % points.Size; strip < end; strip += points.Size)
            {
                var run = Near(points.X[1].AsSpan(strip, Math.Min(points.Size, points.Y.Length - strip)), 1);
                Append(targets, target, strip + run.Start, run.End - run.Start);
            }
        for (var j = 0; j < points.Continuous; j++)
            kernel.Scale(Weights.AsSpan(0, (Count + 3) & ~3), offsets[j], bandwidths[j]);
        for (var j = points.Continuous; j < offsets.Length; j++)
        for (var i = 0; i < Count; i++)
            Weights[i] *= offsets[j][i] == 0 ? 1 : bandwidths[j];
        for (var a = 1; a < terms.Count; a++)
            if (terms[a] is (> 0 and var parent, var regressor))
                TensorPrimitives.Multiply<double>(
                    Terms[parent].AsSpan(0, Count),
                    offsets[regressor].AsSpan(0, Count),
                    Terms[a]
                );
    }

    /// <summary>Drops the points that have no weight, at which a local likelihood need not be defined.</summary>
    public void Compact()
    {
        var kept = 0;
        for (var i = 0; i < Count; i++)
        {
            if (Weights[i] == 0)
                continue;
            (Weights[kept], Outcomes[kept]) = (Weights[i], Outcomes[i]);
            for (var a = 1; a < Terms.Length; a++)
                Terms[a][kept] = Terms[a][i];
            kept++;
        }
        Count = kept;
    }

    /// <summary>The terms' cross-products under some weights, and their products with some values.</summary>
    public void Fill(LocalSystem system, double[] weights, double[] values, bool weighValues)
    {
        var scaled = weighted.AsSpan(0, Count);
        for (var a = 0; a < Terms.Length; a++)
        {
            var term = Terms[a].AsSpan(0, Count);
            TensorPrimitives.Multiply<double>(term, weights.AsSpan(0, Count), scaled);
            for (var b = 0; b <= a; b++)
                system.Gram[a * Terms.Length + b] = Sums.Dot(scaled, Terms[b].AsSpan(0, Count));
            system.Right[a] = Sums.Dot(weighValues ? scaled : term, values.AsSpan(0, Count));
        }
    }

    private void Append(double[][] targets, int target, int start, int count)
    {
        for (var j = 0; j < offsets.Length; j++)
            TensorPrimitives.Subtract(
                points.X[j].AsSpan(start, count),
                targets[j][target],
                offsets[j].AsSpan(Count)
            );
        points.Weights.AsSpan(start, count).CopyTo(Weights.AsSpan(Count));
        points.Y.AsSpan(start, count).CopyTo(Outcomes.AsSpan(Count));
        Count += count;
    }
}
