namespace PureEcon;

/// <summary>Fills a buffer with one block's rows. The buffer is the reader's own, and valid until its next call.</summary>
internal delegate RowTable BlockReader(int block);

/// <summary>
/// A tall matrix that is never stored: its rows are computed a block at a time, in cache, whenever a sum needs
/// them. Demeaning, weighting and scoring are lazy steps from one stream to another, so a chain of them costs
/// one pass over the data. <c>Open</c> gives each thread its own reader.
/// </summary>
internal sealed record RowStream(Partition Blocks, int Width, Execution Execution, Func<BlockReader> Open)
{
    public int Rows => Blocks.Rows;

    public static RowStream Of(RowTable table, Execution execution)
    {
        var blocks = Partition.OfRows(table.Rows);
        return new(
            blocks,
            table.Width,
            execution,
            () =>
            {
                var buffer = new RowTable(blocks.LargestBlock, table.Width);
                return index =>
                {
                    table.Range(blocks[index].Start, blocks[index].Count).CopyTo(buffer.Values);
                    return buffer;
                };
            }
        );
    }

    /// <summary>Stored columns, each less its origin.</summary>
    public static RowStream OfColumns(double[][] columns, double[] origins, Execution execution)
    {
        var (blocks, padded) = (Partition.OfRows(columns[0].Length), RowKernels.Padded(origins));
        var zeros = new double[blocks.LargestBlock];
        return new(
            blocks,
            columns.Length,
            execution,
            () =>
            {
                var buffer = new RowTable(blocks.LargestBlock, columns.Length, zeroed: false);
                return index =>
                {
                    var block = blocks[index];
                    ReadOnlySpan<double> Column(int j) =>
                        j < columns.Length
                            ? columns[j].AsSpan(block.Start, block.Count)
                            : zeros.AsSpan(0, block.Count);
                    for (var j = 0; j < columns.Length; j += 4)
                        RowKernels.Interleave(
                            Column(j),
                            Column(j + 1),
                            Column(j + 2),
                            Column(j + 3),
                            padded,
                            buffer,
                            0,
                            j / 4
                        );
                    return buffer;
                };
            }
        );
    }

    /// <summary>Changes each block in place. <paramref name="open"/> makes the change for one thread.</summary>
    public RowStream Modify(Func<Action<RowTable, Block>> open) =>
        this with
        {
            Open = () =>
            {
                var (read, change) = (Open(), open());
                return index =>
                {
                    var rows = read(index);
                    change(rows, Blocks[index]);
                    return rows;
                };
            },
        };

    public RowStream Modify(Action<RowTable, Block> change) => Modify(() => change);

    /// <summary>Computes from each block a block of another shape, written to the last argument.</summary>
    public RowStream Map(Partition blocks, int width, Func<Action<RowTable, Block, RowTable>> open) =>
        new(
            blocks,
            width,
            Execution,
            () =>
            {
                var (read, map, buffer) = (Open(), open(), new RowTable(blocks.LargestBlock, width));
                return index =>
                {
                    map(read(index), Blocks[index], buffer);
                    return buffer;
                };
            }
        );

    /// <summary>Multiplies each row by its factor; null leaves the rows alone.</summary>
    public RowStream Scale(double[]? factors) =>
        factors is null
            ? this
            : Modify((rows, block) => RowKernels.Scale(rows, factors.AsSpan(block.Start, block.Count)));

    /// <summary>The rows whose cross-products are the weighted cross-products of these.</summary>
    public RowStream Weigh(double[]? weights) =>
        weights is null
            ? this
            : ScaleBy(
                (_, block, factors) =>
                {
                    for (var row = 0; row < block.Count; row++)
                        factors[row] = Math.Sqrt(weights[block.Start + row]);
                }
            );

    /// <summary>Multiplies each row by its own product with a vector: regressors times residuals are scores.</summary>
    public RowStream TimesProductWith(double[] weights)
    {
        var padded = RowKernels.Padded(weights);
        return ScaleBy((rows, block, factors) => RowKernels.Products(rows, block.Count, padded, factors));
    }

    /// <summary>Maps each row x to <c>matrix x</c>.</summary>
    public RowStream Transform(Matrix matrix)
    {
        var images = RowTable.Of(matrix.Transpose());
        return Map(
            Blocks,
            matrix.Rows,
            () =>
                (rows, block, target) =>
                {
                    target.Range(0, block.Count).Clear();
                    for (var row = 0; row < block.Count; row++)
                    for (var column = 0; column < Width; column++)
                        Sums.AddScaled(target.Row(row), images.Row(column), rows[row, column]);
                }
        );
    }

    /// <summary>One row for each group: the sum of its rows.</summary>
    public RowStream SumGroups() =>
        Map(
            Blocks.OneRowPerGroup(),
            Width,
            () =>
                (rows, block, sums) =>
                    RowKernels.SumGroups(rows, block, Blocks.GroupStarts, sums, 0, average: false)
        );

    /// <summary>Subtracts from each row a share (all, if null) of its group's row of a table.</summary>
    public RowStream SubtractGroups(RowTable table, double[]? shares = null) =>
        Modify(
            (rows, block) =>
                RowKernels.SubtractGroups(rows, block, Blocks.GroupStarts, table, block.FirstGroup, shares)
        );

    /// <summary>Subtracts from each row the row of a table that its code names.</summary>
    public RowStream Subtract(RowTable table, Grouping codes) =>
        Modify(
            (rows, block) => RowKernels.SubtractCoded(rows, codes.Codes.AsSpan(block.Start, block.Count), table)
        );

    /// <summary>Subtracts another stream of the same blocks and width.</summary>
    public RowStream Less(RowStream other) =>
        this with
        {
            Open = () =>
            {
                var (read, readOther) = (Open(), other.Open());
                return index =>
                {
                    var (rows, count) = (read(index), Blocks[index].Count);
                    Sums.AddScaled(rows.Range(0, count), readOther(index).Range(0, count), -1);
                    return rows;
                };
            },
        };

    /// <summary>Visits every block, in parallel and in no fixed order.</summary>
    public void ForEach(Action<RowTable, Block> visit) =>
        Execution.ForEach(Blocks.Tasks, Open, (read, task) => Visit(read, task, visit));

    /// <summary>
    /// Folds each task's blocks into a thread's state, and merges the states in task order. The merge must
    /// leave the state ready for another task.
    /// </summary>
    public void Reduce<TState>(Func<TState> open, Action<TState, RowTable, Block> add, Action<TState> merge) =>
        Execution.Reduce(
            Blocks.Tasks,
            () => (Read: Open(), State: open()),
            (worker, task) => Visit(worker.Read, task, (rows, block) => add(worker.State, rows, block)),
            (worker, _) => merge(worker.State)
        );

    /// <summary>Sums, over all blocks, the numbers that <paramref name="add"/> adds to a zeroed array.</summary>
    public double[] Accumulate(int length, Action<double[], RowTable, Block> add)
    {
        var total = new double[length];
        Reduce(() => new double[length], add, partial => MoveInto(total, partial));
        return total;
    }

    public double[] Sum() =>
        Accumulate(
            Width,
            (sums, rows, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                    Sums.AddScaled(sums, rows.Row(row), 1);
            }
        );

    /// <summary>The sum of each row's outer product with itself.</summary>
    public Matrix Gram()
    {
        var total = GramKernel.Allocate(Width);
        Reduce(
            () => GramKernel.Allocate(Width),
            (partial, rows, block) => GramKernel.Add(rows, block.Count, partial),
            partial => MoveInto(total.Values, partial.Values)
        );
        return GramKernel.ToMatrix(total);
    }

    /// <summary>For each grouping, the sum of the rows in each of its groups, which may lie anywhere.</summary>
    public RowTable[] SumBy(IReadOnlyList<Grouping> groupings)
    {
        var totals = groupings.Select(grouping => new RowTable(grouping.Count, Width)).ToArray();
        // Threads compute rows side by side, and take turns to scatter them.
        Execution.Reduce(
            Blocks.Tasks,
            () => (Read: Open(), Held: new RowTable(Blocks.LargestTask, Width, zeroed: false)),
            (worker, task) =>
                Visit(
                    worker.Read,
                    task,
                    (rows, block) =>
                        rows.Range(0, block.Count)
                            .CopyTo(worker.Held.Range(block.Start - RowsOf(task).Start, block.Count))
                ),
            (worker, task) =>
            {
                var (start, count) = RowsOf(task);
                for (var i = 0; i < totals.Length; i++)
                    RowKernels.AddToCoded(worker.Held, groupings[i].Codes.AsSpan(start, count), totals[i]);
            }
        );
        return totals;
    }

    public RowTable Store()
    {
        var table = new RowTable(Rows, Width, zeroed: false);
        ForEach((rows, block) => rows.Range(0, block.Count).CopyTo(table.Range(block.Start, block.Count)));
        return table;
    }

    /// <summary>Each row's product with a vector.</summary>
    public double[] Times(double[] weights)
    {
        var (products, padded) = (new double[Rows], RowKernels.Padded(weights));
        ForEach((rows, block) => RowKernels.Products(rows, block.Count, padded, products.AsSpan(block.Start)));
        return products;
    }

    private RowStream ScaleBy(Action<RowTable, Block, double[]> compute) =>
        Modify(() =>
        {
            var factors = new double[Blocks.LargestBlock];
            return (rows, block) =>
            {
                compute(rows, block, factors);
                RowKernels.Scale(rows, factors.AsSpan(0, block.Count));
            };
        });

    private (int Start, int Count) RowsOf(int task)
    {
        var (first, end) = Blocks.BlocksOf(task);
        return (Blocks[first].Start, Blocks[end - 1].Start + Blocks[end - 1].Count - Blocks[first].Start);
    }

    private void Visit(BlockReader read, int task, Action<RowTable, Block> visit)
    {
        var (first, end) = Blocks.BlocksOf(task);
        for (var index = first; index < end; index++)
            visit(read(index), Blocks[index]);
    }

    /// <summary>Adds partial sums to their totals, and clears them.</summary>
    public static void MoveInto(double[] total, double[] partial)
    {
        Sums.AddScaled(total, partial, 1);
        Array.Clear(partial);
    }
}
