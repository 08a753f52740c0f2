using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PureEcon;

/// <summary>Writes the product of some matrix and a table to another table.</summary>
internal delegate void LinearMap(RowTable input, RowTable output);

/// <summary>
/// Preconditioned conjugate gradients for a positive semidefinite system, on every column of a table at once, so
/// that one walk over the matrix serves them all.
/// </summary>
/// <param name="system">The matrix.</param>
/// <param name="right">The right-hand sides, which become the residuals.</param>
/// <param name="targets">For each column, the preconditioned squared residual at which it is solved.</param>
internal sealed class ConjugateGradients(LinearMap system, RowTable right, double[] targets)
{
    // How far above its target rounding error may leave a residual.
    private const double RoundingSlack = 1e12;

    public RowTable Solution { get; } = new(right.Rows, right.Width);

    public int Iterations { get; private set; }

    /// <summary>Continues from the present solution. Returns whether every column is solved.</summary>
    public bool Run(LinearMap precondition, int maxIterations, Execution execution)
    {
        RowTable Scratch() => new(right.Rows, right.Width);
        var (direction, image, improved) = (Scratch(), Scratch(), Scratch());
        var (previous, goals) = (new double[right.Stride], RowKernels.Padded(targets));
        double[] ones = [.. previous.Select(_ => 1.0)];
        for (var step = 0; !execution.IsCancelled; step++, Iterations++)
        {
            precondition(right, improved);
            // A solved column stands still; iterating on its rounding error would make it diverge.
            double[] sizes = [.. Dots(right, improved).Select((size, j) => size > goals[j] ? size : 0)];
            if (sizes.All(size => size == 0))
                return true;
            if (step == maxIterations)
                break;
            Combine(direction, [.. sizes.Zip(previous, Ratio)], improved, ones);
            system(direction, image);
            double[] lengths = [.. sizes.Zip(Dots(direction, image), Ratio)];
            // No curvature along a small residual means that what is left lies in the null space, up to rounding.
            for (var j = 0; j < goals.Length; j++)
                if (lengths[j] == 0 && sizes[j] <= RoundingSlack * goals[j])
                    goals[j] = double.PositiveInfinity;
            Combine(Solution, ones, direction, lengths);
            Combine(right, ones, image, [.. lengths.Select(length => -length)]);
            previous = sizes;
        }
        return false;
    }

    private static double Ratio(double above, double below) => below > 0 ? above / below : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Dots(RowTable left, RowTable right)
    {
        var dots = new double[left.Stride];
        var a = left.Vectors(0, left.Rows);
        var b = right.Vectors(0, left.Rows);
        for (var lane = 0; lane < left.Lanes; lane++)
        {
            var sum = Vector256<double>.Zero;
            for (var at = lane; at < a.Length; at += left.Lanes)
                sum = Vector256.FusedMultiplyAdd(a[at], b[at], sum);
            sum.CopyTo(dots, 4 * lane);
        }
        return dots;
    }

    /// <summary>Column by column, <c>target = keep * target + take * source</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(RowTable target, double[] keep, RowTable source, double[] take)
    {
        var into = target.Vectors(0, target.Rows);
        var from = source.Vectors(0, target.Rows);
        for (var lane = 0; lane < target.Lanes; lane++)
        {
            var (kept, taken) = (Vector256.Create(keep, 4 * lane), Vector256.Create(take, 4 * lane));
            for (var at = lane; at < into.Length; at += target.Lanes)
                into[at] = Vector256.FusedMultiplyAdd(from[at], taken, kept * into[at]);
        }
    }
}
