using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

/// <summary>Adds the cross-products of rows to the upper triangle of a square table, by tiles held in registers.</summary>
internal static class GramKernel
{
    /// <summary>A table for cross-products, square with its padding.</summary>
    public static RowTable Allocate(int width) => new((width + 3) / 4 * 4, width);

    public static Matrix ToMatrix(RowTable gram) =>
        Matrix.Create(gram.Width, gram.Width, (i, j) => gram[Math.Min(i, j), Math.Max(i, j)]);

    public static void Add(RowTable rows, int count, RowTable gram) =>
        Add(rows, rows, count, gram, upperOnly: true);

    /// <summary>Adds <c>left' right</c> to a table that has a row for each of the left's columns and their padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(RowTable left, RowTable right, int count, RowTable products, bool upperOnly)
    {
        // Strips keep the rows in cache while every tile of the result passes over them.
        var strip = Math.Clamp(2048 / right.Lanes, 32, Partition.BlockRows);
        for (var first = 0; first < count; first += strip)
        {
            var length = Math.Min(strip, count - first);
            var down = left.Vectors(first, length);
            var across = right.Vectors(first, length);
            for (var i = 0; i < left.Lanes; i++)
            {
                var target = products.Vectors(4 * i, 4);
                var j = upperOnly ? i : 0;
                for (; j + 1 < right.Lanes; j += 2)
                    AddWide(ref down[i], left.Lanes, ref across[j], right.Lanes, length, ref target[j]);
                if (j < right.Lanes)
                    AddNarrow(ref down[i], left.Lanes, ref across[j], right.Lanes, length, ref target[j]);
            }
        }
    }

    /// <summary>Four columns by eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWide(
        ref Lane left,
        nint leftLanes,
        ref Lane right,
        nint lanes,
        int rows,
        ref Lane target
    )
    {
        Lane a0 = default,
            a1 = default,
            b0 = default,
            b1 = default,
            c0 = default,
            c1 = default,
            d0 = default,
            d1 = default;
        for (nint at = 0, leftAt = 0, end = rows * lanes; at < end; at += lanes, leftAt += leftLanes)
        {
            ref var scalars = ref Unsafe.As<Lane, double>(ref Unsafe.Add(ref left, leftAt));
            var (low, high) = (Unsafe.Add(ref right, at), Unsafe.Add(ref right, at + 1));
            var x = Vector256.Create(scalars);
            (a0, a1) = (Vector256.FusedMultiplyAdd(x, low, a0), Vector256.FusedMultiplyAdd(x, high, a1));
            x = Vector256.Create(Unsafe.Add(ref scalars, 1));
            (b0, b1) = (Vector256.FusedMultiplyAdd(x, low, b0), Vector256.FusedMultiplyAdd(x, high, b1));
            x = Vector256.Create(Unsafe.Add(ref scalars, 2));
            (c0, c1) = (Vector256.FusedMultiplyAdd(x, low, c0), Vector256.FusedMultiplyAdd(x, high, c1));
            x = Vector256.Create(Unsafe.Add(ref scalars, 3));
            (d0, d1) = (Vector256.FusedMultiplyAdd(x, low, d0), Vector256.FusedMultiplyAdd(x, high, d1));
        }
        AddDown(ref target, lanes, a0, b0, c0, d0);
        AddDown(ref Unsafe.Add(ref target, 1), lanes, a1, b1, c1, d1);
    }

    /// <summary>Four columns by four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddNarrow(
        ref Lane left,
        nint leftLanes,
        ref Lane right,
        nint lanes,
        int rows,
        ref Lane target
    )
    {
        Lane a = default,
            b = default,
            c = default,
            d = default;
        for (nint at = 0, leftAt = 0, end = rows * lanes; at < end; at += lanes, leftAt += leftLanes)
        {
            ref var scalars = ref Unsafe.As<Lane, double>(ref Unsafe.Add(ref left, leftAt));
            var columns = Unsafe.Add(ref right, at);
            a = Vector256.FusedMultiplyAdd(Vector256.Create(scalars), columns, a);
            b = Vector256.FusedMultiplyAdd(Vector256.Create(Unsafe.Add(ref scalars, 1)), columns, b);
            c = Vector256.FusedMultiplyAdd(Vector256.Create(Unsafe.Add(ref scalars, 2)), columns, c);
            d = Vector256.FusedMultiplyAdd(Vector256.Create(Unsafe.Add(ref scalars, 3)), columns, d);
        }
        AddDown(ref target, lanes, a, b, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddDown(ref Lane target, nint lanes, Lane a, Lane b, Lane c, Lane d)
    {
        target += a;
        Unsafe.Add(ref target, lanes) += b;
        Unsafe.Add(ref target, 2 * lanes) += c;
        Unsafe.Add(ref target, 3 * lanes) += d;
    }
}
