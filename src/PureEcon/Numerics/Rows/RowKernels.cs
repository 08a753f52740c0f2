using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

/// <summary>
/// The inner loops over a block of rows. Each takes its spans first, which checks their bounds once, and then
/// walks them unchecked.
/// </summary>
internal static class RowKernels
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public static double[] Padded(ReadOnlySpan<double> values)
    {
        var padded = new double[(values.Length + 3) / 4 * 4];
        values.CopyTo(padded);
        return padded;
    }

    /// <summary>Writes four columns, less their origins, into one lane of consecutive rows.</summary>
    [MethodImpl(Hot)]
    public static void Interleave(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> d,
        ReadOnlySpan<double> origins,
        RowTable target,
        int firstRow,
        int lane
    )
    {
        var (count, lanes) = (a.Length, target.Lanes);
        var origin = Vector256.Create(origins.Slice(4 * lane, 4));
        ref var into = ref target.Vectors(firstRow, count)[lane];
        b = b[..count];
        c = c[..count];
        d = d[..count];
        for (var row = 0; row < a.Length; row++)
            Unsafe.Add(ref into, row * lanes) = Vector256.Create(a[row], b[row], c[row], d[row]) - origin;
    }

    /// <summary>Writes each group's sum, or mean, to consecutive rows of the target.</summary>
    [MethodImpl(Hot)]
    public static void SumGroups(
        RowTable rows,
        Block block,
        int[] starts,
        RowTable target,
        int firstTarget,
        bool average
    )
    {
        nint lanes = rows.Lanes;
        ref var source = ref MemoryMarshal.GetReference(rows.Vectors(0, block.Count));
        ref var into = ref MemoryMarshal.GetReference(target.Vectors(firstTarget, block.Groups));
        for (var group = block.FirstGroup; group < block.FirstGroup + block.Groups; group++)
        {
            var size = starts[group + 1] - starts[group];
            var end = size * lanes;
            var divisor = Vector256.Create(average ? size : 1.0);
            for (nint lane = 0; lane < lanes; lane++)
            {
                var sum = Lane.Zero;
                for (var at = lane; at < end; at += lanes)
                    sum += Unsafe.Add(ref source, at);
                Unsafe.Add(ref into, lane) = sum / divisor;
            }
            source = ref Unsafe.Add(ref source, end);
            into = ref Unsafe.Add(ref into, lanes);
        }
    }

    /// <summary>Subtracts from each row its group's row of a table, times the group's share (one if null).</summary>
    [MethodImpl(Hot)]
    public static void SubtractGroups(
        RowTable rows,
        Block block,
        int[] starts,
        RowTable table,
        int firstTableRow,
        double[]? shares
    )
    {
        nint lanes = rows.Lanes;
        ref var into = ref MemoryMarshal.GetReference(rows.Vectors(0, block.Count));
        ref var source = ref MemoryMarshal.GetReference(table.Vectors(firstTableRow, block.Groups));
        for (var group = block.FirstGroup; group < block.FirstGroup + block.Groups; group++)
        {
            var end = (starts[group + 1] - starts[group]) * lanes;
            var share = Vector256.Create(shares is null ? 1 : shares[group]);
            for (nint lane = 0; lane < lanes; lane++)
            {
                var part = Unsafe.Add(ref source, lane) * share;
                for (var at = lane; at < end; at += lanes)
                    Unsafe.Add(ref into, at) -= part;
            }
            into = ref Unsafe.Add(ref into, end);
            source = ref Unsafe.Add(ref source, lanes);
        }
    }

    /// <summary>Subtracts from each row the first of its group.</summary>
    [MethodImpl(Hot)]
    public static void SubtractFirsts(RowTable rows, Block block, int[] starts)
    {
        nint lanes = rows.Lanes;
        ref var into = ref MemoryMarshal.GetReference(rows.Vectors(0, block.Count));
        for (var group = block.FirstGroup; group < block.FirstGroup + block.Groups; group++)
        {
            var end = (starts[group + 1] - starts[group]) * lanes;
            for (nint lane = 0; lane < lanes; lane++)
            {
                var first = Unsafe.Add(ref into, lane);
                for (var at = lane; at < end; at += lanes)
                    Unsafe.Add(ref into, at) -= first;
            }
            into = ref Unsafe.Add(ref into, end);
        }
    }

    /// <summary>Subtracts from each row the table's row that its code names.</summary>
    [MethodImpl(Hot)]
    public static void SubtractCoded(RowTable rows, ReadOnlySpan<int> codes, RowTable table)
    {
        var lanes = rows.Lanes;
        ref var into = ref MemoryMarshal.GetReference(rows.Vectors(0, codes.Length));
        foreach (var code in codes)
        {
            ref var source = ref MemoryMarshal.GetReference(table.Vectors(code));
            for (var lane = 0; lane < lanes; lane++)
                Unsafe.Add(ref into, lane) -= Unsafe.Add(ref source, lane);
            into = ref Unsafe.Add(ref into, lanes);
        }
    }

    /// <summary>Adds each row to the table's row that its code names.</summary>
    [MethodImpl(Hot)]
    public static void AddToCoded(RowTable rows, ReadOnlySpan<int> codes, RowTable table)
    {
        var lanes = rows.Lanes;
        ref var source = ref MemoryMarshal.GetReference(rows.Vectors(0, codes.Length));
        foreach (var code in codes)
        {
            ref var into = ref MemoryMarshal.GetReference(table.Vectors(code));
            for (var lane = 0; lane < lanes; lane++)
                Unsafe.Add(ref into, lane) += Unsafe.Add(ref source, lane);
            source = ref Unsafe.Add(ref source, lanes);
        }
    }

    [MethodImpl(Hot)]
    public static void Scale(RowTable rows, ReadOnlySpan<double> factors)
    {
        var lanes = rows.Lanes;
        ref var into = ref MemoryMarshal.GetReference(rows.Vectors(0, factors.Length));
        foreach (var factor in factors)
        {
            var scale = Vector256.Create(factor);
            for (var lane = 0; lane < lanes; lane++)
                Unsafe.Add(ref into, lane) *= scale;
            into = ref Unsafe.Add(ref into, lanes);
        }
    }

    /// <summary>Writes each row times its factor to the same row of another table, from one of its lanes on.</summary>
    [MethodImpl(Hot)]
    public static void ScaleInto(RowTable rows, ReadOnlySpan<double> factors, RowTable target, int firstLane = 0)
    {
        var (lanes, targetLanes) = (rows.Lanes, target.Lanes);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstLane + lanes, targetLanes);
        ref var source = ref MemoryMarshal.GetReference(rows.Vectors(0, factors.Length));
        ref var into = ref target.Vectors(0, factors.Length)[firstLane];
        for (var row = 0; row < factors.Length; row++)
        {
            var scale = Vector256.Create(factors[row]);
            for (var lane = 0; lane < lanes; lane++)
                Unsafe.Add(ref into, row * targetLanes + lane) = Unsafe.Add(ref source, row * lanes + lane) * scale;
        }
    }

    /// <summary>Adds the rows, each times its weight, to one padded row.</summary>
    [MethodImpl(Hot)]
    public static void AddWeighted(RowTable rows, ReadOnlySpan<double> weights, Span<Lane> target)
    {
        var lanes = rows.Lanes;
        ref var source = ref MemoryMarshal.GetReference(rows.Vectors(0, weights.Length));
        for (var lane = 0; lane < lanes; lane++)
        {
            // Two sums halve the wait on each addition.
            var (even, odd) = (Lane.Zero, Lane.Zero);
            var row = 0;
            for (; row + 1 < weights.Length; row += 2)
            {
                even = Vector256.FusedMultiplyAdd(
                    Unsafe.Add(ref source, row * lanes + lane),
                    Vector256.Create(weights[row]),
                    even
                );
                odd = Vector256.FusedMultiplyAdd(
                    Unsafe.Add(ref source, (row + 1) * lanes + lane),
                    Vector256.Create(weights[row + 1]),
                    odd
                );
            }
            if (row < weights.Length)
                even = Vector256.FusedMultiplyAdd(
                    Unsafe.Add(ref source, row * lanes + lane),
                    Vector256.Create(weights[row]),
                    even
                );
            target[lane] += even + odd;
        }
    }

    /// <summary>Each of the first rows' product with padded weights.</summary>
    [MethodImpl(Hot)]
    public static void Products(RowTable rows, int count, double[] weights, Span<double> products)
    {
        var lanes = rows.Lanes;
        ref var source = ref MemoryMarshal.GetReference(rows.Vectors(0, count));
        ref var weight = ref Unsafe.As<double, Lane>(
            ref MemoryMarshal.GetReference(weights.AsSpan(0, rows.Stride))
        );
        products = products[..count];
        for (var row = 0; row < products.Length; row++)
        {
            var sum = Lane.Zero;
            for (var lane = 0; lane < lanes; lane++)
                sum = Vector256.FusedMultiplyAdd(Unsafe.Add(ref source, lane), Unsafe.Add(ref weight, lane), sum);
            products[row] = Sums.Across(sum);
            source = ref Unsafe.Add(ref source, lanes);
        }
    }
}
