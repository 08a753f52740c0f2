namespace PureEcon.Learning;

/// <summary>Which subsets of the regressors are tried.</summary>
public enum SubsetSearch
{
    /// <summary>The best of each size.</summary>
    Best,

    /// <summary>From none, adding the best column for as long as the criterion improves.</summary>
    Forward,

    /// <summary>From all, dropping the worst column for as long as the criterion improves.</summary>
    Backward,
}

/// <summary>What decides among subsets of different sizes.</summary>
public enum SubsetCriterion
{
    /// <summary>Schwarz's criterion.</summary>
    Bic,

    /// <summary>Akaike's criterion.</summary>
    Aic,

    /// <summary>Akaike's, corrected for small samples.</summary>
    CorrectedAic,

    /// <summary>Mallows's Cp.</summary>
    Cp,

    /// <summary>The adjusted R-squared.</summary>
    AdjustedRSquared,
}

/// <summary>Least squares on the subset of the regressors that a criterion prefers. A factor's levels, less its base, are chosen one by one.</summary>
public sealed record SubsetSelection(string Outcome, Terms Regressors)
    : Learner<SubsetSelectionFit>(Outcome, Regressors)
{
    private const int MaxExhaustive = 100;

    /// <inheritdoc cref="SubsetSearch"/>
    public SubsetSearch Search { get; init; }

    /// <inheritdoc cref="SubsetCriterion"/>
    public SubsetCriterion Criterion { get; init; }

    /// <summary>Terms that are in every subset.</summary>
    public Terms AlwaysIncluded { get; init; } = Terms.None;

    internal override string Title => $"{Search} subset selection";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency, WeightKind.Analytic];

    private protected override Terms Candidates => AlwaysIncluded + Regressors;

    private protected override Fin<SubsetSelectionFit> Learn(TrainingSet training, Execution execution) =>
        from always in Design.Expand(AlwaysIncluded, training.Sample.Data)
        from terms in Design.Expand(Candidates, training.Sample.Data)
        from design in Design.Build(
            terms,
            training.Binder,
            training.Sample.Rows,
            training.Sample.Frequencies,
            execution
        )
        from scatter in Scatter.Of(
            training.Binder,
            [.. design.Columns.Select(column => column.Formula), training.Outcome],
            training.Sample
        )
        from fit in Select(training with { Design = design }, scatter, always, execution)
        select fit;

    private Fin<SubsetSelectionFit> Select(
        TrainingSet training,
        Scatter scatter,
        Term[] always,
        Execution execution
    )
    {
        var (columns, observations) = (training.Design.Columns, training.Sample.Observations);
        var isForced = Enumerable.Range(0, columns.Count).ToLookup(j => always.Any(columns[j].BelongsTo));
        var full = scatter.Regress([.. isForced[true], .. isForced[false]]);
        int[] independent = [.. full.Kept.Skip(1).Select(j => j - 1)];
        int[] forced = [.. independent.Intersect(isForced[true])];
        // A forward search never needs all the columns together, so they may outnumber the rows.
        int[] free = [.. Search == SubsetSearch.Forward ? isForced[false] : independent.Except(forced)];
        var total = scatter.Centered[columns.Count, columns.Count];
        var measure = new SubsetMeasure(
            observations,
            total,
            full.Rank < observations ? full.ResidualSumOfSquares / (observations - full.Rank) : Missing.Value
        );
        CandidateSubset Judged(ColumnSubset subset) =>
            measure.Of([.. forced.Concat(subset.Columns.Order()).Select(j => columns[j].Name)], subset.Residual);

        var searcher = new SubsetSearcher(scatter, forced, free, execution);
        return from _ in Check.That(
                total > scatter.Noise(columns.Count),
                () => new InvalidVariable(Outcome, $"'{Outcome}' does not vary in the sample.", "Check the sample.")
            )
            from __ in CheckSize(
                Search == SubsetSearch.Forward && Criterion != SubsetCriterion.Cp
                    ? forced.Length
                    : independent.Length,
                free.Length,
                observations
            )
            from tried in Search == SubsetSearch.Best
                ? searcher.Best().Map(best => Array.ConvertAll(best, Judged))
                : WhileImproving(
                        (Search == SubsetSearch.Forward ? searcher.Forward() : searcher.Backward()).Select(Judged),
                        observations
                    )
                    .ToArray()
            from ___ in Check.That(!execution.IsCancelled, () => new Cancelled())
            let chosen = tried.MinBy(Badness)!
            select new SubsetSelectionFit(this, training, Refitted(scatter, columns, chosen), tried, chosen)
            {
                Notes =
                [
                    .. training.Sample.Notes,
                    .. Spanned.Notes(columns.Where((_, j) => !forced.Contains(j) && !free.Contains(j))),
                ],
            };
    }

    private Fin<Unit> CheckSize(int needed, int free, double observations) =>
        needed + 3 >= observations
            ? new InsufficientData(
                Invariant(
                    $"There are {observations} rows, too few to judge a fit of {Spelling.Count(needed, "regressor")}."
                ),
                "Search forward with a criterion other than Cp, or use the lasso."
            )
            : Check.That(
                Search != SubsetSearch.Best || free <= MaxExhaustive,
                () =>
                    new LimitExceeded(
                        "The number of regressors in a search for the best subsets",
                        MaxExhaustive,
                        "Search forward or backward, or use the lasso."
                    )
            );

    /// <summary>The steps up to the first that does not improve, which is listed too.</summary>
    private IEnumerable<CandidateSubset> WhileImproving(IEnumerable<CandidateSubset> steps, double observations)
    {
        var least = double.PositiveInfinity;
        foreach (var step in steps.TakeWhile(each => each.Regressors.Count + 3 < observations))
        {
            yield return step;
            if (Badness(step) >= least)
                yield break;
            least = Badness(step);
        }
    }

    private double Badness(CandidateSubset subset) =>
        Criterion switch
        {
            SubsetCriterion.Aic => subset.Aic,
            SubsetCriterion.CorrectedAic => subset.CorrectedAic,
            SubsetCriterion.Cp => subset.Cp.IfNone(0),
            SubsetCriterion.AdjustedRSquared => -subset.AdjustedRSquared,
            _ => subset.Bic,
        };

    private static (DesignColumn, double)[] Refitted(
        Scatter scatter,
        ValueList<DesignColumn> columns,
        CandidateSubset chosen
    )
    {
        int[] used =
        [
            .. Enumerable.Range(0, columns.Count).Where(j => chosen.Regressors.Contains(columns[j].Name)),
        ];
        var weights = scatter.Regress(used).FittedWeights;
        var constant = scatter.Origins[^1] + weights[0] - Sums.Dot(scatter.Origins, weights);
        return [.. used.Select(j => (columns[j], weights[j + 1])), (new("_cons", []), constant)];
    }
}
