namespace PureEcon;

/// <summary>One group's term of an objective, from its consecutive rows. The jet lasts until the next call.</summary>
internal delegate Jet GroupTerm(RowTable rows, int first, int count);

/// <summary>A weighted sum over a sample's groups of rows, such as choosers or panels, of terms that bring their own derivatives.</summary>
/// <param name="Sample">The groups and their weights.</param>
/// <param name="Columns">What the terms read.</param>
/// <param name="Units">Each parameter's typical effect.</param>
/// <param name="TermsAt">For a point and an order of derivatives, makes each thread's term.</param>
internal sealed record GroupObjective(
    Sample Sample,
    Evaluator Columns,
    double[] Units,
    Func<double[], Order, Func<GroupTerm>> TermsAt
) : IScoredObjective
{
    /// <summary>Whether terms cost so much, as simulated ones do, that single blocks are worth a thread.</summary>
    public bool IsCostly { get; init; }

    /// <summary>The values at a point of any parameters that the columns read.</summary>
    public Func<double[], Func<string, double>>? ParametersAt { get; init; }

    private RowStream RowsAt(double[] point) =>
        Columns.Stream(Sample.Rows, Sample.Blocks, Sample.Execution, null, ParametersAt?.Invoke(point));

    public Evaluation Evaluate(double[] point, Order order)
    {
        var (blocks, open, total) = (
            Sample.Blocks,
            TermsAt(point, order),
            new Jets(point.Length, order).Constant(0)
        );
        var tasks = IsCostly ? blocks.Count : blocks.Tasks;
        Sample.Execution.Reduce(
            tasks,
            () => (Read: RowsAt(point).Open(), Term: open(), Partial: new double[total.Entries.Length]),
            (worker, task) =>
            {
                var (first, end) = IsCostly ? (task, task + 1) : blocks.BlocksOf(task);
                for (var block = first; block < end && !Sample.Execution.IsCancelled; block++)
                    Visit(
                        worker.Term,
                        worker.Read(block),
                        blocks[block],
                        (_, term, weight) => Sums.AddScaled(worker.Partial, term.Entries, weight)
                    );
            },
            (worker, _) =>
            {
                Sums.AddScaled(total.Entries, worker.Partial, 1);
                Array.Clear(worker.Partial);
            }
        );
        return total.ToEvaluation(point);
    }

    public (RowStream Rows, int[] Columns) Scores(double[] point)
    {
        var open = TermsAt(point, Order.Gradient);
        Action<RowTable, Block, RowTable> Scorer(GroupTerm own) =>
            (rows, block, scores) =>
                Visit(
                    own,
                    rows,
                    block,
                    (group, term, weight) =>
                    {
                        scores.Row(group).Clear();
                        Sums.AddScaled(scores.Row(group)[..point.Length], term.Gradient, weight);
                    }
                );
        return (
            RowsAt(point).Map(Sample.Blocks.OneRowPerGroup(), point.Length, () => Scorer(open())),
            [.. Enumerable.Range(0, point.Length)]
        );
    }

    public Matrix OuterProduct(double[] point) => this.OuterProductOfScores(point);

    private void Visit(GroupTerm term, RowTable rows, Block block, Action<int, Jet, double> use)
    {
        for (var group = 0; group < block.Groups; group++)
        {
            var start = Sample.PanelStarts[block.FirstGroup + group];
            use(
                group,
                term(rows, start - block.Start, Sample.Blocks.SizeOf(block.FirstGroup + group)),
                Sample.Weights?[start] ?? 1
            );
        }
    }
}
