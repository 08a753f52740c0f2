using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector256;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

// The exponential, the logarithm, and the functions made of them.
internal static partial class FastKernels
{
    /// <summary>
    /// exp(x) as 2ⁿ (1 + p). The runtime's own turns to scalar code for a whole vector if one value is large, so that a
    /// result's last bit would depend on its neighbours.
    /// </summary>
    private readonly struct Exponential
    {
        // Adding this rounds to an integer, and leaves it in the low bits.
        private const double Shifter = 3L << 51;
        private const double Ln2Remainder = 2.3190468138462996e-17;
        private const long TwoBiases = 2 * 1023;

        private readonly Lane excess;

        // The power of two is applied in two halves, so that it can overflow and underflow gradually.
        private readonly Vector256<long> firstHalf;
        private readonly Vector256<long> secondHalf;

        [MethodImpl(AggressiveInlining)]
        public Exponential(Lane x)
        {
            x = AtMost(ConditionalSelect(LessThan(x, Create(-750.0)), Create(-750.0), x), 710);
            var shifted = FusedMultiplyAdd(x, Create(Constants.Log2E), Create(Shifter));
            var n = shifted - Create(Shifter);
            var r = FusedMultiplyAdd(n, Create(-Ln2Remainder), FusedMultiplyAdd(n, Create(-Constants.Ln2), x));
            var series = Lane.Zero;
            foreach (var coefficient in KernelCoefficients.Exp)
                series = FusedMultiplyAdd(series, r, Create(coefficient));
            excess = FusedMultiplyAdd(series, r * r, r);
            var biased = shifted.AsInt64() - Create(Shifter).AsInt64() + Create(TwoBiases);
            firstHalf = biased >>> 1;
            secondHalf = biased - firstHalf;
        }

        [MethodImpl(AggressiveInlining)]
        public Lane Value() => FusedMultiplyAdd(TwoTo(firstHalf), excess, TwoTo(firstHalf)) * TwoTo(secondHalf);

        [MethodImpl(AggressiveInlining)]
        public Lane LessOne() =>
            FusedMultiplyAdd(TwoTo(firstHalf), excess, TwoTo(firstHalf) - TwoTo(Create(TwoBiases) - secondHalf))
            * TwoTo(secondHalf);

        [MethodImpl(AggressiveInlining)]
        private static Lane TwoTo(Vector256<long> biased) => (biased << 52).AsDouble();
    }

    /// <summary>The smaller of the two, and missing where x is.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane AtMost(Lane x, double cap) =>
        ConditionalSelect(GreaterThan(x, Create(cap)), Create(cap), x);

    /// <summary>What to add to the log of the rounded 1 + x to give back what the rounding lost.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane LostFromLog(Lane x, Lane sum)
    {
        var lost = (x - (sum - Lane.One)) / sum;
        return lost & Vector256.Equals(lost, lost);
    }

    internal readonly struct Exp : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => new Exponential(x).Value();
    }

    internal readonly struct Expm1 : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => new Exponential(x).LessOne();
    }

    internal readonly struct Log : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => Vector256.Log(x);
    }

    internal readonly struct Log1p : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => Vector256.Log(Lane.One + x) + LostFromLog(x, Lane.One + x);
    }

    internal readonly struct Log1MinusExp : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x)
        {
            var power = new Exponential(x);
            var (value, isFar) = (power.Value(), LessThan(x, Create(-Constants.Ln2)));
            var rest = ConditionalSelect(isFar, Lane.One - value, -power.LessOne());
            return Vector256.Log(rest) + (isFar & LostFromLog(-value, rest));
        }
    }

    internal readonly struct Logistic : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => Lane.One / (Lane.One + Exp.Of(-x));
    }

    internal readonly struct Softplus : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x) => Max(x, Lane.Zero) + Log1p.Of(Exp.Of(-Abs(x)));
    }

    internal readonly struct LogSumExp : IVectorOperation
    {
        /// <summary>Equal infinities have no gap.</summary>
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane a, Lane b, Lane _) =>
            Max(a, b) + Log1p.Of(Exp.Of(-AndNot(Abs(a - b), Vector256.Equals(a, b))));
    }

    internal readonly struct Tanh : IVectorFunction
    {
        /// <summary>From 20 on it rounds to one.</summary>
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane x)
        {
            var grown = Expm1.Of(2 * AtMost(Abs(x), 20));
            return CopySign(grown / (grown + Create(2.0)), x);
        }
    }
}
