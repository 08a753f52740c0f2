namespace PureEcon;

/// <summary>The weight that a local fit gives to a row at u bandwidths from its centre. Each is zero past |u| = 1.</summary>
public enum SmoothingKernel
{
    /// <summary>1 − |u|, which is the best at a boundary.</summary>
    Triangular,

    /// <summary>One half.</summary>
    Uniform,

    /// <summary>0.75 (1 − u²).</summary>
    Epanechnikov,
}

internal static class SmoothingKernels
{
    public static double At(this SmoothingKernel kernel, double u) =>
        Math.Abs(u) > 1
            ? 0
            : kernel switch
            {
                SmoothingKernel.Triangular => 1 - Math.Abs(u),
                SmoothingKernel.Uniform => 0.5,
                _ => 0.75 * (1 - u * u),
            };

    /// <summary>The integral from 0 to 1 of the kernel times a power of u.</summary>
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
