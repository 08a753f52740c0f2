namespace PureEcon.Choice;

/// <summary>Predicts each row's probability within its set, on any data in the fitted layout.</summary>
internal static class ChoiceProbabilities
{
    public static Fin<double[]> Of(
        Utility utility,
        ModelFit fit,
        Prediction kind,
        Dataset data,
        Expr? condition,
        Execution execution
    )
    {
        var binder = new Binder(data);
        // A set with a new alternative has probabilities only if no parameter belongs to particular ones.
        var alternative =
            utility.HasOwnCoefficients || utility.Law.NamesAlternatives ? utility.AlternativeNumber : 0;
        return from sample in SampleOf(utility, fit, binder, condition, null, execution)
            from columns in utility.Bind(binder, fit.Design.UnseenLevelGuard, alternative)
            select Compute(utility, fit, kind, sample.Sample, columns);
    }

    /// <summary>The sets in which a utility can be computed, whether or not they show a choice.</summary>
    public static Fin<ChoiceSample> SampleOf(
        Utility utility,
        ModelFit fit,
        Binder binder,
        Expr? condition,
        Weights? weights,
        Execution execution
    ) =>
        ChoiceSample.Select(
            utility.Keys,
            binder,
            new(
                VariablesOf([.. utility.Terms.Select(term => term.Attribute), .. utility.Law.Keys]),
                condition,
                weights,
                null
            ),
            ((ChoiceModel)fit.Specification).KeepsPartialSets,
            execution
        );

    public static VariableNode[] VariablesOf(IEnumerable<Expr> formulas) =>
        [
            .. Expr.Nodes(formulas)
                .Select(node =>
                    (node as IndicatorNode)?.Source ?? (node as LookupNode)?.Key ?? node as VariableNode
                )
                .OfType<VariableNode>()
                .Distinct(),
        ];

    private static double[] Compute(
        Utility utility,
        ModelFit fit,
        Prediction kind,
        Sample sample,
        Evaluator columns
    )
    {
        var open = utility.Kernels([.. fit.Coefficients.Labels.Select(label => label.FullName)])(
            [.. fit.Coefficients.Values],
            Order.Value
        );
        var (rows, blocks) = (columns.Stream(sample.Rows, sample.Blocks, sample.Execution), sample.Blocks);
        var predicted = Enumerable.Repeat(Missing.Value, sample.Data.RowCount).ToArray();
        // The kinds are the choice, each level's nest, and then the choice within the last level's nest.
        var (place, levels) = (utility.Kinds.ToList().IndexOf(kind), utility.Law.Keys.Count());
        double Reported(ChoiceRows set, double[] shares, int row) =>
            place == 0 ? shares[row]
            : place <= levels ? ShareOfNest(set, shares, row, place - 1)
            : shares[row] / ShareOfNest(set, shares, row, levels - 1);
        sample.Execution.ForEach(
            blocks.Count,
            () => (Read: rows.Open(), Kernel: open(), Shares: new double[blocks.LargestBlock]),
            (worker, number) =>
            {
                var (table, block) = (worker.Read(number), blocks[number]);
                for (var chooser = block.FirstGroup; chooser < block.FirstGroup + block.Groups; chooser++)
                    foreach (
                        var set in new ChoiceRows(
                            table,
                            sample.PanelStarts[chooser] - block.Start,
                            blocks.SizeOf(chooser),
                            utility.Terms.Count
                        )
                    )
                    {
                        if (!set.IsComplete)
                            continue;
                        worker.Kernel.Probabilities(set, worker.Shares);
                        for (var row = 0; row < set.Count; row++)
                            predicted[sample.Rows[block.Start + set.First + row]] = Reported(
                                set,
                                worker.Shares,
                                row
                            );
                    }
            }
        );
        return predicted;
    }

    private static double ShareOfNest(ChoiceRows set, double[] shares, int row, int level)
    {
        var sum = 0.0;
        for (var other = 0; other < set.Count; other++)
            sum += set.Key(other, level) == set.Key(row, level) ? shares[other] : 0;
        return sum;
    }
}
