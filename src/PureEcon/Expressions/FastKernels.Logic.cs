using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector256;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

// Comparisons, choices and powers. These round nothing that scalar code would not, so data and models share them.
internal static partial class FastKernels
{
    /// <summary>A comparison, from what it gives for each sign of the order. Missing values have an order of their own.</summary>
    public static Kernel Comparison(Func<int, bool> holds)
    {
        double[] byOrder = [holds(-1) ? 1 : 0, holds(0) ? 1 : 0, holds(1) ? 1 : 0];
        return [MethodImpl(AggressiveOptimization)]
        (a, b, _, result) =>
        {
            var (less, equal, greater) = (Create(byOrder[0]), Create(byOrder[1]), Create(byOrder[2]));
            for (var start = 0; start < result.Length; start += 4)
            {
                if (start + 4 <= result.Length)
                {
                    var (left, right) = (Create(a[start..]), Create(b[start..]));
                    var (isLess, isAtLeast) = (LessThan(left, right), GreaterThanOrEqual(left, right));
                    var otherwise = ConditionalSelect(GreaterThan(left, right), greater, equal);
                    ConditionalSelect(isLess, less, otherwise).CopyTo(result[start..]);
                    if ((isLess | isAtLeast).ExtractMostSignificantBits() == 0b1111)
                        continue;
                }
                for (var i = start; i < Math.Min(start + 4, result.Length); i++)
                    result[i] = byOrder[1 + Missing.SortKey(a[i]).CompareTo(Missing.SortKey(b[i]))];
            }
        };
    }

    /// <summary>A square needs no logarithm.</summary>
    public static void Power(
        ReadOnlySpan<double> bases,
        ReadOnlySpan<double> exponents,
        ReadOnlySpan<double> _,
        Span<double> result
    )
    {
        if (!result.IsEmpty && exponents[0] == 2 && IsConstant(exponents))
        {
            TensorPrimitives.Multiply(bases, bases, result);
            return;
        }
        for (var i = 0; i < result.Length; i++)
            result[i] =
                exponents[i] == 2 ? bases[i] * bases[i]
                : double.IsNaN(bases[i]) || double.IsNaN(exponents[i]) ? Missing.Value
                : Math.Pow(bases[i], exponents[i]);
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane IsFalse(Lane x) => Vector256.Equals(x, Lane.Zero);

    internal readonly struct Choose : IVectorOperation
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane a, Lane b, Lane c) => ConditionalSelect(IsFalse(a), c, b);
    }

    internal readonly struct And : IVectorOperation
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane a, Lane b, Lane _) => AndNot(Lane.One, IsFalse(a) | IsFalse(b));
    }

    internal readonly struct Or : IVectorOperation
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane a, Lane b, Lane _) => AndNot(Lane.One, IsFalse(a) & IsFalse(b));
    }

    internal readonly struct Not : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => Lane.One & IsFalse(x);
    }

    internal readonly struct IsMissing : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => Lane.One & IsNaN(x);
    }
}
