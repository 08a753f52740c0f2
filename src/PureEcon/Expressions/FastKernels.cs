using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

/// <summary>Kernels for the functions that likelihoods spend their time in.</summary>
internal static partial class FastKernels
{
    internal interface IVectorFunction
    {
        static abstract Lane Of(Lane x);
    }

    /// <summary>A function of two or three arguments.</summary>
    internal interface IVectorOperation
    {
        static abstract Lane Of(Lane a, Lane b, Lane c);
    }

    /// <summary>The last few values go through the vector code too, so that equal inputs give equal bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Of<TFunction>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> _,
        ReadOnlySpan<double> __,
        Span<double> result
    )
        where TFunction : struct, IVectorFunction
    {
        var inputs = MemoryMarshal.Cast<double, Lane>(a);
        var outputs = MemoryMarshal.Cast<double, Lane>(result);
        for (var i = 0; i < outputs.Length; i++)
            outputs[i] = TFunction.Of(inputs[i]);
        for (var i = 4 * outputs.Length; i < result.Length; i++)
            result[i] = TFunction.Of(Vector256.Create(a[i]))[0];
    }

    /// <inheritdoc cref="Of"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OfSeveral<TOperation>(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        Span<double> result
    )
        where TOperation : struct, IVectorOperation
    {
        var first = MemoryMarshal.Cast<double, Lane>(a);
        var second = MemoryMarshal.Cast<double, Lane>(b);
        var third = MemoryMarshal.Cast<double, Lane>(c);
        var outputs = MemoryMarshal.Cast<double, Lane>(result);
        for (var i = 0; i < outputs.Length; i++)
            outputs[i] = TOperation.Of(first[i], second[i], third[i]);
        for (var i = 4 * outputs.Length; i < result.Length; i++)
            result[i] = TOperation.Of(Vector256.Create(a[i]), Vector256.Create(b[i]), Vector256.Create(c[i]))[0];
    }

    /// <summary>
    /// For a costly function whose arguments repeat, as those made from counts do: it keeps recent results in a small
    /// table for the length of one block.
    /// </summary>
    public static Kernel Remembering(Func<double, double, double, double> function) =>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (a, b, c, result) =>
        {
            const int TableBits = 7;
            // One more than the position of the last input that hashed to each place.
            Span<int> seen = stackalloc int[1 << TableBits];
            for (var i = 0; i < result.Length; i++)
            {
                var hash =
                    unchecked(
                        (BitConverter.DoubleToUInt64Bits(a[i]) + 3 * BitConverter.DoubleToUInt64Bits(b[i])) >> 20
                    ) * 0x9E3779B97F4A7C15;
                ref var place = ref seen[(int)(hash >> (64 - TableBits))];
                var j = place - 1;
                result[i] =
                    j >= 0 && a[j] == a[i] && b[j] == b[i] && c[j] == c[i] ? result[j] : function(a[i], b[i], c[i]);
                place = i + 1;
            }
        };

    /// <summary>Where a block shares its first argument, as under one dispersion, small counts read one running sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void LogRising(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> counts,
        ReadOnlySpan<double> orders,
        Span<double> result
    )
    {
        if (
            result.IsEmpty
            || !(x[0] > 0 && orders[0] is 0 or 1 or 2)
            || !IsConstant(x[..result.Length])
            || !IsConstant(orders[..result.Length])
        )
        {
            AnyLogRising(x, counts, orders, result);
            return;
        }
        Span<double> sums = stackalloc double[Special.LongestRisingSum + 1];
        var (order, known) = ((int)orders[0], 0);
        for (var i = 0; i < result.Length; i++)
        {
            var count = double.ConvertToIntegerNative<int>(counts[i]);
            if (count != counts[i] || (uint)count > Special.LongestRisingSum)
            {
                result[i] = Special.LogRising(order, x[0], counts[i]);
                continue;
            }
            for (; known < count; known++)
                sums[known + 1] = sums[known] + Special.RisingTerm(order, x[0] + known);
            result[i] = sums[count];
        }
    }

    private static readonly Kernel AnyLogRising = Remembering(
        (x, count, order) => double.IsInteger(order) ? Special.LogRising((int)order, x, count) : Missing.Value
    );

    private static bool IsConstant(ReadOnlySpan<double> values) =>
        !MemoryMarshal.Cast<double, long>(values).ContainsAnyExcept(BitConverter.DoubleToInt64Bits(values[0]));
}
