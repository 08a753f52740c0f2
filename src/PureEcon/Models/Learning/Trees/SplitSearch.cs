using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>
/// A row as a tree sees it. A classifier's row has a value of one in its class, and a regression has one class. The Gini
/// impurity is the squared error of those indicators, so one search serves both.
/// </summary>
internal readonly record struct TreeRow(double Weight, double Value, double Count, int Class);

/// <summary>A split of a column between two ranks. It is no split while <c>Column</c> is negative.</summary>
internal readonly record struct Split(int Column, int Below, int Above, double Gain);

/// <summary>Finds the best split of one node at a time. Each thread has its own.</summary>
internal sealed class SplitSearch(TreeRow[] rows, int width, bool classifies, int leafSize)
{
    // A split must beat an earlier one by this share of the impurity, so that rounding never decides between equals.
    private const double Margin = 1e-11;

    private readonly double[] totals = new double[width];
    private readonly double[] left = new double[width];
    private readonly double[] bins = new double[RankedColumn.MaxBins * (width + 2)];
    private double weight;
    private double count;
    private double centre;
    private double unsplit;
    private double margin;
    private double toBeat;

    public Split Best { get; private set; }

    /// <summary>Whether the node has rows enough for two leaves, and outcomes that differ.</summary>
    public bool CanSplit { get; private set; }

    /// <summary>Starts on a node, and writes its mean or its shares of the classes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GrownNode Open(ReadOnlySpan<int> members, Span<double> values)
    {
        Array.Clear(totals);
        var (first, varies) = (rows[members[0]], false);
        (weight, count) = (0, 0);
        foreach (var member in members)
        {
            ref var row = ref rows[member];
            (weight, count) = (weight + row.Weight, count + row.Count);
            totals[row.Class] += row.Weight * row.Value;
            varies |= row.Value != first.Value | row.Class != first.Class;
        }
        var (impurity, largest) = (0.0, 0.0);
        (centre, unsplit) = (0, 0);
        for (var j = 0; j < totals.Length; j++)
            (values[j], largest) = (totals[j] / weight, Math.Max(largest, totals[j]));
        if (classifies)
            impurity = weight - (unsplit = Sums.Dot(totals, values));
        else
        {
            // Values are measured from the node's mean, so that a small gain far from zero keeps its digits.
            (centre, totals[0]) = (values[0] = varies ? values[0] : first.Value, 0);
            foreach (var member in members)
            {
                ref var row = ref rows[member];
                var amount = row.Weight * (row.Value - centre);
                (totals[0], impurity) = (totals[0] + amount, impurity + amount * (row.Value - centre));
            }
            unsplit = totals[0] * totals[0] / weight;
        }
        margin = Margin * (impurity + unsplit);
        (Best, toBeat, CanSplit) = (new(-1, 0, 0, 0), unsplit + margin, varies && count >= 2.0 * leafSize);
        return new(count, classifies ? weight - largest : impurity);
    }

    /// <summary>Tries every cut of a column whose rows are in order.</summary>
    /// <returns>Whether the column varies in the node.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySorted(int column, ReadOnlySpan<RankedRow> sorted)
    {
        if (sorted[0].Rank == sorted[^1].Rank)
            return false;
        var (sums, all, origin) = (left, rows, centre);
        Array.Clear(sums);
        var (leftWeight, leftCount, most) = (0.0, 0.0, count - leafSize);
        for (var i = 0; i < sorted.Length - 1; i++)
        {
            ref var row = ref all[sorted[i].Row];
            (leftWeight, leftCount) = (leftWeight + row.Weight, leftCount + row.Count);
            sums[row.Class] += row.Weight * (row.Value - origin);
            if (leftCount > most)
                break;
            if (leftCount >= leafSize && sorted[i].Rank != sorted[i + 1].Rank)
                Consider(leftWeight, column, sorted[i].Rank, sorted[i + 1].Rank);
        }
        return true;
    }

    /// <summary>The same for a column of few values, from their histogram.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryBinned(int column, RankedColumn ranked, ReadOnlySpan<int> members)
    {
        var (stride, ranks, origin) = (width + 2, ranked.Ranks, centre);
        var sums = bins.AsSpan(0, ranked.Distinct.Length * stride);
        sums.Clear();
        foreach (var member in members)
        {
            ref var row = ref rows[member];
            var bin = ranks[member] * stride;
            sums[bin] += row.Count;
            sums[bin + 1] += row.Weight;
            sums[bin + 2 + row.Class] += row.Weight * (row.Value - origin);
        }
        Array.Clear(left);
        var (leftWeight, leftCount, below, filled) = (0.0, 0.0, 0, 0);
        for (var rank = 0; rank < ranked.Distinct.Length; rank++)
        {
            var bin = sums.Slice(rank * stride, stride);
            if (bin[0] == 0)
                continue;
            if (leftCount >= leafSize && count - leftCount >= leafSize)
                Consider(leftWeight, column, below, rank);
            (leftCount, leftWeight, below, filled) = (leftCount + bin[0], leftWeight + bin[1], rank, filled + 1);
            for (var j = 0; j < left.Length; j++)
                left[j] += bin[j + 2];
        }
        return filled > 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(double leftWeight, int column, int below, int above)
    {
        var (leftSquares, rightSquares, rightWeight) = (0.0, 0.0, weight - leftWeight);
        for (var j = 0; j < left.Length; j++)
        {
            var (own, other) = (left[j], totals[j] - left[j]);
            (leftSquares, rightSquares) = (leftSquares + own * own, rightSquares + other * other);
        }
        // Multiplied out, since nearly every cut fails and a division is slow.
        if (
            leftSquares * rightWeight + rightSquares * leftWeight <= toBeat * leftWeight * rightWeight
            || rightWeight <= 0
        )
            return;
        var explained = leftSquares / leftWeight + rightSquares / rightWeight;
        (Best, toBeat) = (new(column, below, above, explained - unsplit), explained + margin);
    }
}
