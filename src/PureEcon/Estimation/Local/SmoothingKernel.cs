using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PureEcon;

/// <summary>The weight that a local fit gives to a row at u bandwidths from its centre. Unless it says otherwise, each is zero past |u| = 1.</summary>
public enum SmoothingKernel
{
    /// <summary>1 − |u|, which is the best at a boundary.</summary>
    Triangular,

    /// <summary>One half.</summary>
    Uniform,

    /// <summary>0.75 (1 − u²).</summary>
    Epanechnikov,

    /// <summary>The same parabola stretched to a variance of one, so that it reaches √5 bandwidths.</summary>
    UnitVarianceEpanechnikov,

    /// <summary>The standard normal density.</summary>
    Gaussian,

    /// <summary>(15/16) (1 − u²)².</summary>
    Biweight,

    /// <summary>1 + cos 2πu, which reaches half a bandwidth.</summary>
    Cosine,

    /// <summary>Two cubics that join at |u| = 1/2.</summary>
    Parzen,
}

internal static class SmoothingKernels
{
    // The normal density there is 2e-16 of its peak.
    private const double GaussianReach = 8.5;

    private static readonly double Root5 = Math.Sqrt(5);

    public static double At(this SmoothingKernel kernel, double u) =>
        (kernel, Math.Abs(u)) switch
        {
            (SmoothingKernel.Gaussian, _) => Special.NormalDensity(u),
            var (_, size) when size > kernel.Reach() => 0,
            (SmoothingKernel.Triangular, var size) => 1 - size,
            (SmoothingKernel.Uniform, _) => 0.5,
            (SmoothingKernel.Epanechnikov, _) => 0.75 * (1 - u * u),
            (SmoothingKernel.UnitVarianceEpanechnikov, _) => Math.Max(0, 1 - 0.2 * u * u) * (0.75 / Root5),
            (SmoothingKernel.Biweight, _) => 15.0 / 16 * (1 - u * u) * (1 - u * u),
            (SmoothingKernel.Cosine, _) => 1 + double.CosPi(2 * u),
            (_, <= 0.5 and var size) => 4.0 / 3 - 8 * u * u * (1 - size),
            var (_, size) => 8.0 / 3 * Math.Pow(1 - size, 3),
        };

    /// <summary>How many bandwidths from the centre a row still has weight.</summary>
    public static double Reach(this SmoothingKernel kernel) =>
        kernel switch
        {
            SmoothingKernel.UnitVarianceEpanechnikov => Root5,
            SmoothingKernel.Gaussian => GaussianReach,
            SmoothingKernel.Cosine => 0.5,
            _ => 1,
        };

    /// <summary>The coefficients on the powers of |u|; null for a kernel that is not one polynomial.</summary>
    public static double[]? Polynomial(this SmoothingKernel kernel) =>
        kernel switch
        {
            SmoothingKernel.Triangular => [1, -1],
            SmoothingKernel.Uniform => [0.5],
            SmoothingKernel.Epanechnikov => [0.75, 0, -0.75],
            SmoothingKernel.UnitVarianceEpanechnikov => [0.75 / Root5, 0, -0.15 / Root5],
            SmoothingKernel.Biweight => [15.0 / 16, 0, -15.0 / 8, 0, 15.0 / 16],
            _ => null,
        };

    /// <summary>Multiplies weights by the kernel at some offsets. Both are padded to whole vectors.</summary>
    public static void Scale(
        this SmoothingKernel kernel,
        Span<double> weights,
        ReadOnlySpan<double> offsets,
        double bandwidth
    )
    {
        var scaled = MemoryMarshal.Cast<double, Vector256<double>>(weights);
        var lanes = MemoryMarshal.Cast<double, Vector256<double>>(offsets);
        var (peak, one) = (kernel.At(0), Vector256<double>.One);
        if (kernel == SmoothingKernel.Gaussian)
            for (var i = 0; i < scaled.Length; i++)
            {
                var u = lanes[i] / bandwidth;
                scaled[i] *= peak * Vector256.Exp(-0.5 * u * u);
            }
        else if (kernel is SmoothingKernel.Epanechnikov or SmoothingKernel.UnitVarianceEpanechnikov)
            for (var (i, width) = (0, bandwidth * kernel.Reach()); i < scaled.Length; i++)
            {
                var u = lanes[i] / width;
                scaled[i] *= peak * Vector256.MaxNative(one - u * u, Vector256<double>.Zero);
            }
        else
            for (var i = 0; i < weights.Length; i++)
                weights[i] *= kernel.At(offsets[i] / bandwidth);
    }

    /// <summary>The integral from 0 to 1 of the kernel times a power of u, for the three kernels of a cutoff.</summary>
    public static double Moment(this SmoothingKernel kernel, int power) =>
        kernel switch
        {
            SmoothingKernel.Triangular => 1.0 / (power + 1) - 1.0 / (power + 2),
            SmoothingKernel.Uniform => 0.5 / (power + 1),
            _ => 0.75 * (1.0 / (power + 1) - 1.0 / (power + 3)),
        };

    /// <summary>The kernel at each offset, times the rows' own weights if there are any.</summary>
    public static double[] Weigh(
        this SmoothingKernel kernel,
        ReadOnlySpan<double> offsets,
        double bandwidth,
        ReadOnlySpan<double> own = default
    )
    {
        var weights = new double[offsets.Length];
        for (var i = 0; i < weights.Length; i++)
            weights[i] = kernel.At(offsets[i] / bandwidth) * (own.IsEmpty ? 1 : own[i]);
        return weights;
    }
}
