using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>Weighted quantiles of an array, in linear time. They reorder the values and leave the weights alone.</summary>
internal static class OrderStatistics
{
    // A cumulative weight this close to a share of the total has reached it.
    private const double Rounding = 1e-12;

    /// <summary>The smallest value whose cumulative weight reaches a share of the total.</summary>
    public static double Quantile(double[] values, double[]? weights, double share) =>
        Select(values, weights?.ToArray(), share * (1 - Rounding));

    /// <summary>The median, which is midway between two values if they split the weight evenly.</summary>
    public static double Median(double[] values, double[]? weights) => Midpoint(values, weights, 0.5);

    /// <summary>The quantile, or the midpoint of two values if the share falls between them.</summary>
    public static double Midpoint(double[] values, double[]? weights, double share)
    {
        var moved = weights?.ToArray();
        return (Select(values, moved, share - Rounding) + Select(values, moved, share + Rounding)) / 2;
    }

    /// <summary>Hoare's selection, with the values equal to the pivot set apart so that ties cost nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Select(double[] values, double[]? weights, double share)
    {
        double WeightOf(int from, int to) => weights is null ? to - from : Sums.Of(weights.AsSpan(from..to));
        var (start, end, draws) = (0, values.Length, new Draws(0));
        var wanted = share * WeightOf(start, end);
        while (true)
        {
            var pivot = values[start + draws.Below(end - start)];
            var equal = MoveForward(values, weights, start, end, pivot);
            if (equal > start && wanted <= WeightOf(start, equal))
            {
                end = equal;
                continue;
            }
            var larger = MoveForward(values, weights, equal, end, Math.BitIncrement(pivot));
            wanted -= WeightOf(start, larger);
            if (wanted <= 0 || larger == end || larger == start)
                return pivot;
            start = larger;
        }
    }

    /// <summary>Moves a range's values below a bound to its front, without a branch on them, and returns where they end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MoveForward(double[] values, double[]? weights, int start, int end, double bound)
    {
        for (var i = start; i < end; i++)
        {
            var value = values[i];
            (values[i], values[start]) = (values[start], value);
            if (weights is not null)
                (weights[i], weights[start]) = (weights[start], weights[i]);
            start += value < bound ? 1 : 0;
        }
        return start;
    }
}
