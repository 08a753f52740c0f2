using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>Some free columns, with the residual sum of squares that they and the fixed ones leave.</summary>
internal sealed record ColumnSubset(int[] Columns, double Residual);

/// <summary>
/// Searches among regressions without going back to the rows. The state is a symmetric matrix of the free columns and then the
/// outcome, and adding or dropping a column eliminates its row. For adding it holds the partial cross-products. For dropping it
/// holds their inverse, the coefficients, and minus the residual sum of squares.
/// </summary>
internal sealed class SubsetSearcher(Scatter scatter, int[] forced, int[] free, Execution execution)
{
    // About a minute's work.
    private const long MaxWork = 40_000_000_000;

    private readonly int outcome = scatter.Means.Length - 1;
    private long work;

    /// <summary>Adds the column that fits best, for as long as any is not spanned.</summary>
    public IEnumerable<ColumnSubset> Forward()
    {
        var (state, left, chosen) = (Partial(), free.ToList(), Array.Empty<int>());
        while (true)
        {
            yield return new(chosen, state[^1]);
            int[] open =
            [
                .. Enumerable.Range(0, left.Count).Where(i => state[i * (left.Count + 2)] > scatter.Floor(left[i])),
            ];
            if (open.Length == 0 || execution.IsCancelled)
                yield break;
            var best = open.MaxBy(i => Change(state, left.Count, i));
            (state, chosen) = (Without(state, left.Count, best), [.. chosen, left[best]]);
            left.RemoveAt(best);
        }
    }

    /// <summary>Drops the column that is missed least, until none is left.</summary>
    public IEnumerable<ColumnSubset> Backward()
    {
        var (state, left) = (Inverted(), free.ToList());
        while (true)
        {
            yield return new([.. left], -state[^1]);
            if (left.Count == 0 || execution.IsCancelled)
                yield break;
            var worst = Enumerable.Range(0, left.Count).MinBy(i => Change(state, left.Count, i));
            state = Without(state, left.Count, worst);
            left.RemoveAt(worst);
        }
    }

    /// <summary>The best subset of each size, by branch and bound (Furnival and Wilson 1974; Hofmann, Gatu and Kontoghiorghes 2007).</summary>
    public Fin<ColumnSubset[]> Best()
    {
        ColumnSubset[] best = [.. Backward().Reverse()];
        if (!execution.IsCancelled)
            Branch(Inverted(), free, [], best, Array.ConvertAll(best, _ => Array.Empty<double>()));
        return execution.IsCancelled ? new Cancelled()
            : work > MaxWork
                ? new LimitExceeded(
                    "The arithmetic of the search for the best subsets",
                    MaxWork,
                    "Search forward or backward, or use the lasso."
                )
            : best;
    }

    /// <summary>
    /// Visits the subsets that hold the kept columns and some of the open ones. Dropping only worsens the fit, so a branch
    /// ends when it already fits no better than the best of the smallest size that it can reach.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Branch(double[] state, int[] open, int[] kept, ColumnSubset[] best, double[][] spaces)
    {
        var count = open.Length;
        var (losses, order) = (new double[count], new int[count]);
        for (var i = 0; i < count; i++)
            (losses[i], order[i]) = (Change(state, count, i), i);
        Array.Sort(losses, order);
        // Dropping the i-th least missed leaves only those before it open, so the big branches are the ones that start worst.
        for (var i = 0; i < count && work <= MaxWork && !execution.IsCancelled; i++)
        {
            var (residual, size) = (losses[i] - state[^1], kept.Length + count - 1);
            if (residual >= best[size - i].Residual)
                continue;
            var (stillOpen, nowKept) = (new int[i], new int[size - i]);
            kept.CopyTo(nowKept, 0);
            for (var j = 0; j < count; j++)
                if (j < i)
                    stillOpen[j] = open[order[j]];
                else if (j > i)
                    nowKept[kept.Length + j - i - 1] = open[order[j]];
            if (residual < best[size].Residual)
                best[size] = new([.. nowKept, .. stillOpen], residual);
            if (spaces[i].Length == 0)
                spaces[i] = new double[(i + 1) * (i + 1)];
            work += (i + 10) * (i + 10);
            Branch(
                Eliminate(state, count, order[i], order.AsSpan(0, i), spaces[i]),
                stillOpen,
                nowKept,
                best,
                spaces
            );
        }
    }

    /// <summary>How much the residual sum of squares changes with a column.</summary>
    private static double Change(double[] state, int count, int column) =>
        state[column * (count + 1) + count] / state[column * (count + 2)] * state[column * (count + 1) + count];

    private static double[] Without(double[] state, int count, int column) =>
        Eliminate(
            state,
            count,
            column,
            [.. Enumerable.Range(0, count).Where(i => i != column)],
            new double[count * count]
        );

    /// <summary>The Schur complement of a pivot, for some of the other columns and the outcome.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Eliminate(
        double[] state,
        int count,
        int pivot,
        ReadOnlySpan<int> others,
        double[] result
    )
    {
        var across = state.AsSpan(pivot * (count + 1), count + 1);
        for (int i = 0, next = 0; i <= others.Length; i++)
        {
            var row = state.AsSpan((i < others.Length ? others[i] : count) * (count + 1), count + 1);
            var factor = row[pivot] / across[pivot];
            foreach (var other in others)
                result[next++] = row[other] - factor * across[other];
            result[next++] = row[count] - factor * across[count];
        }
        return result;
    }

    private double[] Partial()
    {
        int[] all = [.. forced, .. free, outcome];
        double[] state = [.. all.SelectMany(i => all.Select(j => scatter.Centered[i, j]))];
        for (var count = all.Length - 1; count > free.Length; count--)
            state = Without(state, count, 0);
        return state;
    }

    private double[] Inverted()
    {
        var full = scatter.Regress(forced.Concat(free));
        int[] places = [.. Enumerable.Range(1 + forced.Length, free.Length)];
        return
        [
            .. places.SelectMany(i => places.Select(j => full.Inverse[i, j]).Append(full.Coefficients[i])),
            .. places.Select(i => full.Coefficients[i]),
            -full.ResidualSumOfSquares,
        ];
    }
}
