namespace PureEcon;

/// <summary>The nested groups of one block. Those of the last level are its leaves, and every count starts at the block.</summary>
internal sealed class GroupTree(Sample sample, IReadOnlyList<LatentLevel> levels, int capacity)
{
    private readonly double[]?[] keys =
    [
        .. levels.Select(level => level.Group is null ? null : sample.Data[level.Group].Values),
    ];

    public int Levels => keys.Length;

    public int Rows { get; private set; }

    public int Leaves => Counts[^1];

    /// <summary>The number of groups at each level.</summary>
    public int[] Counts { get; } = new int[levels.Count];

    /// <summary>The first row of each leaf, and then the end of the last.</summary>
    public int[] Starts { get; } = new int[capacity + 1];

    /// <summary>At each level, each leaf's group.</summary>
    public int[][] GroupOf { get; } = [.. levels.Select(_ => new int[capacity])];

    /// <summary>At each level, each group's first leaf.</summary>
    public int[][] FirstLeaf { get; } = [.. levels.Select(_ => new int[capacity])];

    /// <summary>Sorts a sample into its groups. Those of the top level become its panels, whose weights must be constant.</summary>
    public static Fin<Sample> Arrange(Sample sample, IReadOnlyList<LatentLevel> levels)
    {
        if (levels[0].Group is not { } top)
            return sample;
        var groupings = levels
            .Select(level => level.Group)
            .OfType<string>()
            .Select(name => Ordering.Group(sample.Rows, sample.Data[name]));
        var positions = Ordering.Sort(RowSet.All(sample.Count), groupings).List!;
        var isSorted = positions.Index().All(each => each.Index == each.Item);
        var (rows, id) = (isSorted ? sample.Rows : sample.Rows.At(positions), sample.Data[top]);
        var weights = sample.Weights is null ? null : RowSet.Of(positions).Gather(sample.Weights);
        var grouped = Sample.Of(
            sample.Data,
            rows,
            id,
            PanelIndex.RunsOf(id, rows),
            weights,
            sample.WeightKind,
            sample.Execution
        );
        return weights is not null && grouped.FirstPanelWhereVaries(weights) is { } panel
            ? new InvalidOption(
                nameof(Weights),
                $"The weight changes within {panel}.",
                $"Use a weight that is constant within each group of '{top}'."
            )
            : grouped with
            {
                Notes = sample.Notes,
                HasGaps = sample.HasGaps,
            };
    }

    /// <summary>Blocks of whole top groups, small enough that a value for each leaf and node stays in cache.</summary>
    public static Partition BlocksOf(Sample sample, int nodes) =>
        Partition.OfGroups(
            sample.IsPanel ? sample.PanelStarts : [.. Enumerable.Range(0, sample.Count + 1)],
            Math.Clamp((1 << 14) / nodes, 16, Partition.BlockRows)
        );

    /// <summary>The group, one level up, that holds a group.</summary>
    public int ParentOf(int level, int group) => level == 0 ? group : GroupOf[level - 1][FirstLeaf[level][group]];

    public void Load(Block block, int[] topStarts)
    {
        Array.Clear(Counts);
        Rows = block.Count;
        for (var row = 0; row < block.Count; row++)
        {
            var position = block.Start + row;
            var changed = position == topStarts[block.FirstGroup + Counts[0]] ? 0 : 1;
            while (
                changed > 0
                && changed < Levels
                && keys[changed] is { } key
                && key[sample.Rows[position]] == key[sample.Rows[position - 1]]
            )
                changed++;
            if (changed == Levels)
                continue;
            var leaf = Leaves;
            Starts[leaf] = row;
            for (var level = 0; level < Levels; level++)
            {
                if (level >= changed)
                    FirstLeaf[level][Counts[level]++] = leaf;
                GroupOf[level][leaf] = Counts[level] - 1;
            }
        }
        Starts[Leaves] = block.Count;
    }

    /// <summary>Gives each row its leaf's value, from every <paramref name="stride"/>th of some values.</summary>
    public void Spread(ReadOnlySpan<double> values, int stride, Span<double> rows)
    {
        var starts = Starts.AsSpan(0, Leaves + 1);
        for (int leaf = 0, row = 0; leaf < starts.Length - 1; leaf++)
        for (var (value, end) = (values[leaf * stride], starts[leaf + 1]); row < end; row++)
            rows[row] = value;
    }

    /// <summary>Writes each leaf's sum of its rows to every <paramref name="stride"/>th place.</summary>
    public void Gather(ReadOnlySpan<double> rows, int stride, Span<double> sums)
    {
        var starts = Starts.AsSpan(0, Leaves + 1);
        for (int leaf = 0, row = 0; leaf < starts.Length - 1; leaf++)
        {
            var sum = 0.0;
            for (var end = starts[leaf + 1]; row < end; row++)
                sum += rows[row];
            sums[leaf * stride] = sum;
        }
    }
}
