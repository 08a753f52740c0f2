using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PureEcon.Panel;

/// <summary>How a dynamic panel model removes the panel effect.</summary>
public enum PanelTransformation
{
    /// <summary>Each value less the one before.</summary>
    FirstDifferences,

    /// <summary>
    /// Each value less the mean of the later ones, scaled to keep independent errors independent (Arellano and Bover
    /// 1995). It is dated one period later, so that the same lags are valid instruments as for differences.
    /// </summary>
    ForwardDeviations,
}

internal static class PanelTransformations
{
    /// <summary>The variance of a transformed error, over that of an independent error in levels.</summary>
    public static double VarianceRatio(this PanelTransformation transformation) =>
        transformation == PanelTransformation.FirstDifferences ? 2 : 1;

    /// <summary>Transforms one panel's rows in place, all but the first, which has nothing to be compared with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(this PanelTransformation transformation, RowTable rows, int first, int count)
    {
        var lanes = rows.Lanes;
        var values = rows.Vectors(first, count);
        if (transformation == PanelTransformation.FirstDifferences)
        {
            for (var at = values.Length - 1; at >= lanes; at--)
                values[at] -= values[at - lanes];
            return;
        }
        for (var lane = 0; lane < lanes; lane++)
        {
            // Measured from its last value, a column that never changes comes out as exactly zero.
            var last = values[(count - 1) * lanes + lane];
            var laterSum = Vector256<double>.Zero;
            for (var row = count - 1; row > 0; row--)
            {
                double later = count - row;
                laterSum += values[row * lanes + lane] - last;
                var deviation = values[(row - 1) * lanes + lane] - last - laterSum / later;
                values[row * lanes + lane] = deviation * Math.Sqrt(later / (later + 1));
            }
        }
    }
}
