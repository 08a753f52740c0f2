using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static System.Runtime.Intrinsics.Vector256;
using Lane = System.Runtime.Intrinsics.Vector256<double>;

namespace PureEcon;

// The normal distribution. Its tail is the density over the hazard, which is smooth and never underflows.
internal static partial class FastKernels
{
    [MethodImpl(AggressiveInlining)]
    private static Lane Rational(Lane x, ReadOnlySpan<double> top, ReadOnlySpan<double> bottom)
    {
        var (above, below) = (Lane.Zero, Lane.Zero);
        for (var i = 0; i < top.Length; i++)
        {
            above = FusedMultiplyAdd(above, x, Create(top[i]));
            below = FusedMultiplyAdd(below, x, Create(bottom[i]));
        }
        return above / below;
    }

    /// <summary>φ(t) / Φ(-t), for t from zero up. The cap keeps the polynomials finite where they no longer matter.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane Hazard(Lane t) =>
        t + Rational(AtMost(t, 1e20), KernelCoefficients.MillsTop, KernelCoefficients.MillsBottom);

    internal readonly struct NormalDensity : IVectorFunction
    {
        /// <summary>Far out, the rounding of z² would cost three digits, so it is given back. Past 40 the density is zero.</summary>
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane z)
        {
            var t = AtMost(Abs(z), 40);
            var square = t * t;
            var lost = FusedMultiplyAdd(t, t, -square);
            return Exp.Of(-0.5 * square)
                * FusedMultiplyAdd(lost, Create(-Constants.InvSqrt2Pi / 2), Create(Constants.InvSqrt2Pi));
        }
    }

    internal readonly struct NormalCdf : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane z)
        {
            var tail = NormalDensity.Of(z) / Hazard(Abs(z));
            return ConditionalSelect(LessThan(z, Lane.Zero), tail, Lane.One - tail);
        }
    }

    internal readonly struct LogNormalCdf : IVectorFunction
    {
        /// <summary>Both sides share one logarithm: of the hazard on the left, and of one less the tail on the right.</summary>
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane z)
        {
            var (hazard, isLeft) = (Hazard(Abs(z)), LessThan(z, Lane.Zero));
            var tail = NormalDensity.Of(z) / hazard;
            var log = Vector256.Log(ConditionalSelect(isLeft, hazard, Lane.One - tail));
            return ConditionalSelect(
                isLeft,
                FusedMultiplyAdd(-0.5 * z, z, Create(-Special.LogSqrtTwoPi) - log),
                log + LostFromLog(-tail, Lane.One - tail)
            );
        }
    }

    internal readonly struct InverseMills : IVectorFunction
    {
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane z)
        {
            var (hazard, density) = (Hazard(Abs(z)), NormalDensity.Of(z));
            return ConditionalSelect(LessThan(z, Lane.Zero), hazard, density / (Lane.One - density / hazard));
        }
    }

    internal readonly struct NormalQuantile : IVectorFunction
    {
        /// <summary>The centre and the tails are split as in Wichura (1988).</summary>
        [MethodImpl(AggressiveInlining)]
        public static Lane Of(Lane p)
        {
            var offset = p - Create(0.5);
            var room = FusedMultiplyAdd(-offset, offset, Create(0.180625));
            var central = offset * Rational(room, KernelCoefficients.CentreTop, KernelCoefficients.CentreBottom);
            if (GreaterThanOrEqualAll(room, Lane.Zero))
                return central;
            var depth = Sqrt(-Vector256.Log(Min(p, Lane.One - p))) - Create(1.6);
            var far = Rational(depth, KernelCoefficients.TailTop, KernelCoefficients.TailBottom);
            return ConditionalSelect(GreaterThanOrEqual(room, Lane.Zero), central, CopySign(far, offset));
        }
    }
}
