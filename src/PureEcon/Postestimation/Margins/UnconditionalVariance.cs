namespace PureEcon;

/// <summary>
/// The variance of margins when the regressors are sampled too. A unit's influence on a margin is its share of the
/// deviations from the average, plus its influence on the coefficients times the margin's derivatives in them. The
/// variance layer then treats those influences as it treated the fit's scores.
/// </summary>
internal sealed class UnconditionalVariance(ModelFit fit, MarginPopulation population, Margin[] margins)
{
    private Execution Execution => population.Sample.Execution;

    public Fin<Estimates> Replace(Estimates conditional, Matrix jacobian) =>
        from deviations in Deviations()
        from inference in Refit()
        let scores = inference.Sandwich.Scores.Transform(
            jacobian.Times(inference.Solution.Basis).Times(inference.Sandwich.Bread)
        )
        let identity = Matrix.Identity(margins.Length)
        from variance in VarianceLayer.Estimate(
            fit.Variance.Vce,
            inference.Frame.Sample,
            inference.Solution with
            {
                Basis = identity,
            },
            inference.Sandwich with
            {
                ModelBased = conditional.Covariance,
                Bread = identity,
                ExpectedMeat = null,
                Scores = Sum(ByUnit(deviations), ByUnit(scores)),
            },
            _ => inference.Solution
        )
        select new Estimates(
            conditional.Labels,
            [.. conditional.Values],
            variance.Basis,
            variance.Working,
            conditional.Df,
            conditional.ConfidenceLevel
        )
        {
            RankLimit = variance.RankLimit,
            Notes = variance.Notes,
        };

    /// <summary>A fit keeps no scores, so the model is fitted once more. Being pure, it gives the same estimates.</summary>
    private Fin<Inference> Refit() =>
        from _ in Check.That(
            fit.Variance.Vce is Vce.Clustered,
            () =>
                new NotApplicable(
                    $"An unconditional variance extends the robust or cluster variance, and the fit's is {fit.Variance.Vce}.",
                    "Fit the model with one of those."
                )
        )
        from again in (fit.Specification with { KeepsInference = true }).Estimate(fit.Sample.Data, Execution)
        from inference in again.Inference is { } kept && kept.Sandwich.Scores.Rows == fit.Sample.Units
            ? Fin<Inference>.Succ(kept)
            : new NotApplicable(
                $"{fit.Specification.Title} has no score for each unit, which an unconditional variance needs.",
                "Bootstrap the margins instead."
            )
        select inference;

    /// <summary>For each row of the estimation sample, its weighted deviation from each margin of its group.</summary>
    private Fin<RowStream> Deviations()
    {
        Expr[] formulas = [.. margins.Select(margin => margin.Contribution.Formula).Distinct()];
        var columns = formulas.Index().ToDictionary(each => each.Item, each => each.Index);
        var byGroup = margins
            .Select(
                (margin, position) =>
                    (
                        margin.Group,
                        Position: position,
                        Column: columns[margin.Contribution.Formula],
                        margin.Contribution.Mean
                    )
            )
            .GroupBy(each => each.Group)
            .Select(own => own.ToArray())
            .ToArray();
        void Deviate(Membership members, RowTable contributions, Block block, RowTable target)
        {
            target.Range(0, block.Count).Clear();
            for (var row = 0; row < block.Count; row++)
                if (members.Groups[block.Start + row] is >= 0 and var group)
                    foreach (var (_, position, column, mean) in byGroup[group])
                        target[row, position] =
                            members.Shares[block.Start + row] * (contributions[row, column] - mean);
        }
        return from members in Members()
            from bound in population.Binder.Bind(formulas, Arithmetic.Model, withParameters: true)
            select bound
                .Stream(members.Rows, fit.Sample.Blocks, Execution, null, fit.Coefficients.ValueOf())
                .Map(
                    fit.Sample.Blocks,
                    margins.Length,
                    () => (rows, block, target) => Deviate(members, rows, block, target)
                );
    }

    /// <summary>Finds each averaged row in the estimation sample, since its score and its deviation must meet.</summary>
    private Fin<Membership> Members()
    {
        var data = population.Binder.Data;
        var (groupOf, shareOf) = (Enumerable.Repeat(-1, data.RowCount).ToArray(), new double[data.RowCount]);
        foreach (var (index, group) in population.Groups.Index())
        {
            var total = group.TotalWeight;
            for (var i = 0; i < group.Rows.Count; i++)
                (groupOf[group.Rows[i]], shareOf[group.Rows[i]]) = (index, (group.Weights?[i] ?? 1) / total);
        }

        var counterparts = data.Counterparts(fit.Sample.Data, fit.Sample.Rows);
        var (rows, groups) = (new int[counterparts.Count], Enumerable.Repeat(-1, counterparts.Count).ToArray());
        for (var position = 0; position < rows.Length; position++)
            if (counterparts[position] is >= 0 and var row)
                (rows[position], groups[position], groupOf[row]) = (row, groupOf[row], -1);
        return groupOf.Any(unmatched => unmatched >= 0)
            ? new NotApplicable(
                "An unconditional variance needs every averaged row to be a row of the estimation sample, and some are not.",
                "Restrict the data to the sample, or take the regressors as fixed."
            )
            : new Membership(RowSet.Of(rows), groups, RowSet.Of(rows).Gather(shareOf));
    }

    /// <summary>One row for each unit, in blocks that do not depend on how the model formed its scores.</summary>
    private RowStream ByUnit(RowStream rows) =>
        fit.Sample.IsPanel
            ? RowStream.Of((rows.Blocks.Groups > 0 ? rows.SumGroups() : rows).Store(), Execution)
            : rows;

    private static RowStream Sum(RowStream first, RowStream second) =>
        first with
        {
            Open = () =>
            {
                var (readFirst, readSecond) = (first.Open(), second.Open());
                return index =>
                {
                    var (rows, count) = (readFirst(index), first.Blocks[index].Count);
                    Sums.AddScaled(rows.Range(0, count), readSecond(index).Range(0, count), 1);
                    return rows;
                };
            },
        };

    /// <summary>By position in the estimation sample: the averaged row, its group or -1, and its share of the group's weight.</summary>
    private sealed record Membership(RowSet Rows, int[] Groups, double[] Shares);
}
