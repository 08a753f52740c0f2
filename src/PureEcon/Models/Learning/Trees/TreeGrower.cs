using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PureEcon.Learning;

/// <summary>How far a tree grows, and among how many columns each split is chosen.</summary>
internal sealed record TreeLimits(int LeafSize, int? MaxDepth = null, int? Splits = null, int Tried = int.MaxValue);

/// <summary>
/// Grows trees by exact greedy splits (Breiman, Friedman, Olshen and Stone 1984). A node is a range of every sorted column,
/// and a split partitions those ranges in order, so nothing is sorted twice. Each thread has its own grower.
/// </summary>
internal sealed class TreeGrower
{
    private readonly TrainingRows data;
    private readonly RankedColumn[] columns;
    private readonly TreeLimits limits;
    private readonly SplitSearch search;
    private readonly TreeRow[] rows;
    private readonly int[] members;
    private readonly int[] spareMembers;
    private readonly RankedRow[]?[] sorted;
    private readonly RankedRow[] spare;
    private readonly byte[] goesLeft;
    private readonly int[] shuffled;
    private readonly List<GrownNode> nodes = [];
    private readonly List<Range> ranges = [];
    private readonly List<double> values = [];
    private readonly PriorityQueue<(int Node, int Depth, Split Split), (double, int)> waiting = new();

    public TreeGrower(TrainingRows data, RankedColumn[] columns, TreeLimits limits)
    {
        (this.data, this.columns, this.limits) = (data, columns, limits);
        var count = data.Count;
        (rows, members, spareMembers) = (new TreeRow[count], new int[count], new int[count]);
        (spare, goesLeft, shuffled) = (new RankedRow[count], new byte[count], new int[columns.Length]);
        sorted = Array.ConvertAll(columns, column => column.Sorted is null ? null : new RankedRow[count]);
        search = new(rows, data.Width, data.Classifies, limits.LeafSize);
    }

    /// <param name="targets">What to fit in each row: a number, or the position of a class.</param>
    /// <param name="copies">How often each row counts; zero leaves it out.</param>
    /// <param name="draws">Chooses the columns to try, if not all are.</param>
    public GrownTree Grow(double[] targets, int[] copies, Draws? draws = null)
    {
        nodes.Clear();
        ranges.Clear();
        values.Clear();
        waiting.Clear();
        for (var j = 0; j < shuffled.Length; j++)
            shuffled[j] = j;
        Add(0..Load(targets, copies), 0, draws);
        for (var splits = 0; splits != limits.Splits && waiting.TryDequeue(out var next, out _); splits++)
        {
            var (node, depth, split) = next;
            var range = ranges[node];
            nodes[node] = nodes[node] with
            {
                Left = nodes.Count,
                Column = split.Column,
                Cut = columns[split.Column].CutBetween(split.Below, split.Above),
                Gain = split.Gain,
            };
            var isLast =
                depth + 1 == limits.MaxDepth
                || splits + 1 == limits.Splits
                || nodes[node].Rows < 3.0 * limits.LeafSize;
            var middle = Partition(range, split, isLast);
            Add(range.Start..middle, isLast ? null : depth + 1, draws);
            Add(middle..range.End, isLast ? null : depth + 1, draws);
        }
        return new([.. nodes], [.. values], data.Width);
    }

    /// <summary>The rows of a node of the last tree.</summary>
    public ReadOnlySpan<int> MembersOf(int node) => members.AsSpan(ranges[node]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Load(double[] targets, int[] copies)
    {
        var (count, weights, frequencies, classifies) = (0, data.Weights, data.Sample.Frequencies, data.Classifies);
        for (var row = 0; row < rows.Length; row++)
        {
            goesLeft[row] = (byte)(copies[row] > 0 ? 1 : 0);
            members[count] = row;
            count += goesLeft[row];
            var (weight, times) = (copies[row] * weights[row], copies[row] * (frequencies?[row] ?? 1));
            rows[row] = classifies ? new(weight, 1, times, (int)targets[row]) : new(weight, targets[row], times, 0);
        }
        for (var j = 0; j < columns.Length; j++)
            if (sorted[j] is { } own)
            {
                var kept = 0;
                foreach (var entry in columns[j].Sorted!)
                {
                    own[kept] = entry;
                    kept += goesLeft[entry.Row];
                }
            }
        return count;
    }

    /// <summary>Makes a node, and queues its best split. It has no depth if it must stay a leaf.</summary>
    private void Add(Range range, int? depth, Draws? draws)
    {
        CollectionsMarshal.SetCount(values, values.Count + data.Width);
        nodes.Add(search.Open(members.AsSpan(range), CollectionsMarshal.AsSpan(values)[^data.Width..]));
        ranges.Add(range);
        if (depth is null || !search.CanSplit)
            return;
        // A column that is constant in the node does not count as tried.
        for (int i = 0, tried = 0; i < shuffled.Length && tried < limits.Tried; i++)
        {
            var other = draws is null ? i : i + draws.Below(shuffled.Length - i);
            (shuffled[i], shuffled[other]) = (shuffled[other], shuffled[i]);
            var j = shuffled[i];
            if (
                sorted[j] is { } own
                    ? search.TrySorted(j, own.AsSpan(range))
                    : search.TryBinned(j, columns[j], members.AsSpan(range))
            )
                tried++;
        }
        // With a limit on the splits the best goes first. Otherwise the newest does, whose rows are still in cache.
        if (search.Best is { Column: >= 0 } split)
            waiting.Enqueue(
                (nodes.Count - 1, depth.Value, split),
                (limits.Splits is null ? 0 : -split.Gain, -nodes.Count)
            );
    }

    /// <summary>Each row is written to both sides and only one side advances, so that no branch is mispredicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(Range range, Split split, bool intoLeaves)
    {
        var (ranks, sides, aside) = (columns[split.Column].Ranks, goesLeft, spare);
        var own = members.AsSpan(range);
        var (left, right) = (0, 0);
        foreach (var row in own)
        {
            var side = sides[row] = (byte)(ranks[row] <= split.Below ? 1 : 0);
            own[left] = spareMembers[right] = row;
            (left, right) = (left + side, right + 1 - side);
        }
        spareMembers.AsSpan(0, right).CopyTo(own[left..]);
        for (var j = 0; j < sorted.Length && !intoLeaves; j++)
        {
            if (j == split.Column || sorted[j] is null)
                continue;
            var entries = sorted[j].AsSpan(range);
            var (kept, moved) = (0, 0);
            foreach (var entry in entries)
            {
                entries[kept] = aside[moved] = entry;
                int side = sides[entry.Row];
                (kept, moved) = (kept + side, moved + 1 - side);
            }
            aside.AsSpan(0, moved).CopyTo(entries[kept..]);
        }
        return range.Start.Value + left;
    }
}
