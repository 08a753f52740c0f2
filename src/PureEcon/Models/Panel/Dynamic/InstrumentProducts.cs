using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>The sums over panels from which one-step GMM follows.</summary>
/// <param name="WithData">Z'[1, X, y].</param>
/// <param name="Covariance">
/// Z'HZ, where H is the covariance of the stacked errors, up to scale, if they are independent, of one variance, and
/// have no panel effect. As in Stata, H is zero between the two equations.
/// </param>
internal sealed record InstrumentProducts(Matrix WithData, Matrix Covariance)
{
    public static Fin<InstrumentProducts> Of(EquationSystem system)
    {
        var (width, dataWidth) = (system.Layout.Width, system.Frame.Width);
        var offset = InstrumentLayout.Padded(dataWidth);
        var sums = system.Sum(width, offset + width, panel => new Accumulator(system, panel).Add);
        var covariance = Matrix.Create(width, width, (i, j) => sums[i, offset + j] + sums[j, offset + i]);
        var extreme = Array.FindIndex(
            covariance.Diagonal(),
            squares => squares is not (0 or (> 1e-140 and < 1e140))
        );
        return extreme < 0
            ? new InstrumentProducts(Matrix.Create(width, dataWidth, (i, j) => sums[i, j]), covariance)
            : new InvalidVariable(
                system.Layout.Columns[extreme].Name,
                $"The instrument '{system.Layout.Columns[extreme].Name}' has values too large or too small to compute variances with.",
                "Rescale it, and replace infinite values by missing ones."
            );
    }

    /// <summary>
    /// Sums [Z'data, C] where C + C' is Z'HZ. H has one band beside its diagonal, so a row meets only its own
    /// instruments and those of the row before, whose run lies just before its own.
    /// </summary>
    private sealed class Accumulator(EquationSystem system, PanelEquations panel)
    {
        private readonly int shared = system.Layout.SharedLength;
        private readonly double levelVariance = 1 / system.Model.Transformation.VarianceRatio();
        private readonly bool overlapping = !system.Model.InDeviations;
        private readonly double[] common = new double[panel.Data.Stride + system.Layout.SharedLength];
        private readonly double[] runs = new double[2 * system.Layout.LongestRun];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(RowTable sums)
        {
            var (z, offset) = (panel.Instruments, panel.Data.Stride);
            for (var row = 0; row < panel.Count; row++)
            {
                var isTransformed = row < panel.TransformedCount;
                var follows =
                    overlapping && isTransformed && row > 0 && panel.Periods[row] == panel.Periods[row - 1] + 1;
                var halfVariance = isTransformed ? 0.5 : levelVariance / 2;
                var (start, length) = z.RunOf(row);
                var before = follows ? z.RunOf(row - 1).Length : 0;
                var both = runs.AsSpan(0, InstrumentLayout.Padded(before + length));

                panel.Data.Row(row).CopyTo(common);
                var sharedPart = common.AsSpan(offset, shared);
                Write(sharedPart, z.Shared(row), halfVariance);
                if (follows)
                {
                    Sums.AddScaled(sharedPart, z.Shared(row - 1), -0.5);
                    Write(both, z.Own(row - 1)[..before], -0.5);
                }
                Write(both[before..], z.Own(row)[..length], halfVariance);
                both[(before + length)..].Clear();

                z.AddOuter(row, common, sums, 0);
                z.AddOuter(row, both, sums, offset + start - before);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Write(Span<double> target, ReadOnlySpan<double> source, double factor)
        {
            for (var j = 0; j < source.Length; j++)
                target[j] = factor * source[j];
        }
    }
}
