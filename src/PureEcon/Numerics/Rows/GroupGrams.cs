namespace PureEcon;

/// <summary>The weighted cross-products of each of a few groups of rows, in one pass however the groups are mixed.</summary>
internal static class GroupGrams
{
    /// <summary>A group's rows wait until the kernel has this many to work on.</summary>
    private const int Batch = 64;

    public static Matrix[] GramBy(this RowStream stream, Grouping groups, double[] weights)
    {
        RowTable[] Tables(Func<RowTable> make) => [.. Enumerable.Range(0, groups.Count).Select(_ => make())];
        var totals = Tables(() => GramKernel.Allocate(stream.Width));
        stream.Execution.Reduce(
            stream.Blocks.Tasks,
            () =>
                (
                    Read: stream.Open(),
                    Sums: Tables(() => GramKernel.Allocate(stream.Width)),
                    Waiting: Tables(() => new(Batch, stream.Width)),
                    Counts: new int[groups.Count]
                ),
            (worker, task) =>
            {
                void Flush(int group)
                {
                    GramKernel.Add(worker.Waiting[group], worker.Counts[group], worker.Sums[group]);
                    worker.Waiting[group].Range(0, worker.Counts[group]).Clear();
                    worker.Counts[group] = 0;
                }
                var (first, end) = stream.Blocks.BlocksOf(task);
                for (var index = first; index < end; index++)
                {
                    var (rows, block) = (worker.Read(index), stream.Blocks[index]);
                    for (var row = 0; row < block.Count; row++)
                    {
                        var group = groups.Codes[block.Start + row];
                        Sums.AddScaled(
                            worker.Waiting[group].Row(worker.Counts[group]),
                            rows.Row(row),
                            Math.Sqrt(weights[block.Start + row])
                        );
                        if (++worker.Counts[group] == Batch)
                            Flush(group);
                    }
                }
                for (var group = 0; group < groups.Count; group++)
                    Flush(group);
            },
            (worker, _) =>
            {
                for (var group = 0; group < groups.Count; group++)
                    RowStream.MoveInto(totals[group].Values, worker.Sums[group].Values);
            }
        );
        return Array.ConvertAll(totals, GramKernel.ToMatrix);
    }
}
