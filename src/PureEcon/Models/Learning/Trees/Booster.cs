namespace PureEcon.Learning;

/// <summary>One run of <see cref="BoostedTrees"/>.</summary>
internal sealed class Booster(BoostedTrees model, TrainingRows rows, Execution execution)
{
    private const int RowsPerTask = 4096;

    private readonly TreeGrower grower = new(
        rows,
        RankedColumn.Of(rows.Columns, execution),
        new(model.LeafSize, Splits: model.Splits)
    );
    private readonly Draws draws = new(model.Seed);
    private readonly double[] indexes = new double[rows.Count];
    private readonly double[] residuals = new double[rows.Count];
    private readonly int[] copies = new int[rows.Count];

    /// <summary>How many trees may pass without a better held-out deviance. Shorter steps need more.</summary>
    private double Patience => Math.Max(50, 5 / model.Shrinkage);

    public Fin<BoostedTreesFit> Run(TrainingSet training)
    {
        int[] all = [.. Enumerable.Range(0, rows.Count)];
        var fitted = (int)(model.TrainingShare * rows.Count);
        Draw(all, fitted);
        var (kept, heldOut) = (
            Array.FindAll(all, row => copies[row] > 0),
            Array.FindAll(all, row => copies[row] == 0)
        );
        var drawn = (int)(model.Subsample * fitted);
        if (drawn < 2.0 * model.LeafSize)
            return new InsufficientData(
                Invariant(
                    $"Each tree would get {Spelling.Count(drawn, "row")}, too few for two leaves of {model.LeafSize}."
                ),
                "Lower LeafSize, or raise Subsample or TrainingShare."
            );
        var start = model.Loss.Index(
            Moments.Mean(RowSet.Of(kept).Gather(rows.Outcomes), RowSet.Of(kept).Gather(rows.Weights))
        );
        if (!double.IsFinite(start))
            return new InvalidVariable(
                model.Outcome,
                $"'{model.Outcome}' does not vary in the rows that are fitted.",
                "Check the sample."
            );
        Array.Fill(indexes, start);
        Advance(new([-1], [0], [0], [0]));

        var (trees, deviances, best) = (new List<GrownTree>(), new List<double>(), 0);
        if (heldOut.Length > 0)
            deviances.Add(Deviance(heldOut));
        while (trees.Count < model.Trees && trees.Count - best < Patience)
        {
            if (execution.IsCancelled)
                return new Cancelled();
            Draw(kept, drawn);
            trees.Add(Next());
            Advance(trees[^1].Compact());
            if (heldOut.Length > 0)
                deviances.Add(Deviance(heldOut));
            best = heldOut.Length == 0 || deviances[^1] < deviances[best] ? trees.Count : best;
            execution.Progress?.Report(new("Trees", trees.Count, model.Trees));
        }

        var (chosen, gains) = (
            trees.Take(best).Select(tree => tree.Compact()).ToArray(),
            new double[rows.Columns.Length]
        );
        foreach (var tree in trees.Take(best))
            Sums.AddScaled(gains, tree.Gains(gains.Length), 1);
        if (best < trees.Count)
            new TreeRule(chosen) { Loss = BoostingLoss.Squared, Start = start }
                .Apply(rows.Columns, execution)
                .CopyTo(indexes, 0);
        return new BoostedTreesFit(
            model,
            training,
            new(chosen) { Loss = model.Loss, Start = start },
            gains,
            Deviance(kept),
            [.. deviances]
        );
    }

    /// <summary>Marks so many of some rows, every such set being equally likely.</summary>
    private void Draw(int[] among, int count)
    {
        for (var i = 0; i < among.Length; i++)
            count -= copies[among[i]] = draws.Below(among.Length - i) < count ? 1 : 0;
    }

    /// <summary>A tree of the residuals, whose leaves hold shrunken steps.</summary>
    private GrownTree Next()
    {
        var tree = grower.Grow(residuals, copies);
        for (var node = 0; node < tree.Nodes.Length; node++)
        {
            if (tree.Nodes[node].Left > 0)
                continue;
            var (slope, curvature) = (0.0, 0.0);
            foreach (var row in grower.MembersOf(node))
            {
                slope += rows.Weights[row] * residuals[row];
                curvature += rows.Weights[row] * model.Loss.Variance(rows.Outcomes[row] - residuals[row]);
            }
            tree.Values[node] = model.Shrinkage * model.Loss.Step(slope, curvature);
        }
        return tree;
    }

    private void Advance(Tree tree) =>
        execution.ForRanges(
            rows.Count,
            RowsPerTask,
            (start, end) =>
            {
                Span<int> leaves = stackalloc int[end - start];
                tree.Find(rows.Columns, start, leaves);
                for (var row = start; row < end; row++)
                    residuals[row] =
                        rows.Outcomes[row] - model.Loss.Mean(indexes[row] += tree.Values[leaves[row - start]]);
            }
        );

    private double Deviance(int[] among) =>
        among.Sum(row => rows.Weights[row] * model.Loss.Deviance(rows.Outcomes[row], indexes[row]))
        / among.Sum(row => rows.Weights[row]);
}
