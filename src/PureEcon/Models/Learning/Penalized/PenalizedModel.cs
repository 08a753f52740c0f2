namespace PureEcon.Learning;

/// <summary>
/// Minimizes half the mean deviance plus a penalty on the standardized slopes. The regressors are those to choose among,
/// and may be more than the rows.
/// </summary>
public abstract record PenalizedModel : Learner<PenalizedFit>
{
    private protected PenalizedModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>Normal for least squares, Bernoulli for a logit or probit, or Poisson.</summary>
    public Family Family { get; init; } = new NormalFamily();

    /// <summary>How the penalty is chosen; by default by ten-fold cross-validation.</summary>
    public PenaltyChoice Penalty { get; init; } = PenaltyChoice.CrossValidated();

    /// <summary>Regressors that are not penalized.</summary>
    public Terms AlwaysIncluded { get; init; } = Terms.None;

    /// <summary>Makes the clusters of a variable the units: each counts alike, and stays in one fold.</summary>
    public string? Cluster { get; init; }

    /// <summary>Makes the coefficients those of the unpenalized fit on the selected terms.</summary>
    public bool Refit { get; init; }

    /// <summary>The number of the path's step to take, in place of the one that <see cref="Penalty"/> chooses.</summary>
    public int? Step { get; init; }

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    private protected abstract ValueList<double> Mixings { get; }

    private protected override Terms Candidates => AlwaysIncluded + Regressors;

    private protected override IEnumerable<string> Groups =>
        Penalty.Variables.Concat(Cluster is null ? [] : [Cluster]);

    private protected override Fin<PenalizedFit> Learn(TrainingSet training, Execution execution) =>
        from family in RowLikelihood.Of(Family)
        let sample = training.Sample
        from survey in OutcomeSurvey.Of(Family, training.Outcome, null, sample, training.Binder)
        from selector in Selector.Of(Penalty, sample, Cluster, Mixings)
        from always in Design.Expand(AlwaysIncluded, sample.Data)
        from outcome in Candidate.OfOutcome(training.Outcome, family, training.Binder, sample)
        from columns in Candidate.Of(training.Design.Columns, training.Binder, sample)
        let isForced = columns.ToLookup(column => always.Any(column.Column.BelongsTo))
        from found in selector.Choose(
            new(
                outcome,
                family,
                [Candidate.Constant(sample.Count), .. isForced[true]],
                [.. isForced[false]],
                RowShares.Of(sample, Cluster),
                execution
            )
        )
        from chosen in AtStep(found)
        let refitted = chosen.Refit()
        from rule in Refit ? refitted : chosen.Penalized
        select new PenalizedFit(
            this,
            training,
            chosen with
            {
                Notes = [.. survey.Notes, .. chosen.Notes],
            },
            rule,
            refitted
        );

    private Fin<Chosen> AtStep(Chosen path) =>
        Step is not { } step ? path
        : step > path.Earlier && step <= path.Earlier + path.Points.Length
            ? path with
            {
                Position = step - path.Earlier - 1,
                Notes = [],
            }
        : new InvalidOption(
            nameof(Step),
            Invariant($"The path has no step {step}."),
            Invariant($"Choose from {path.Earlier + 1} to {path.Earlier + path.Points.Length}.")
        );
}

/// <summary>Penalizes the slopes' absolute values, which sets some to zero (Tibshirani 1996).</summary>
public sealed record Lasso(string Outcome, Terms Regressors) : PenalizedModel(Outcome, Regressors)
{
    internal override string Title => "Lasso";

    private protected override ValueList<double> Mixings => [1];
}

/// <summary>Penalizes the slopes' squares, which shrinks them all.</summary>
public sealed record Ridge(string Outcome, Terms Regressors) : PenalizedModel(Outcome, Regressors)
{
    internal override string Title => "Ridge regression";

    private protected override ValueList<double> Mixings => [0];
}

/// <summary>Mixes the penalties of the lasso and of ridge (Zou and Hastie 2005).</summary>
public sealed record ElasticNet(string Outcome, Terms Regressors) : PenalizedModel(Outcome, Regressors)
{
    /// <summary>The lasso's share of the penalty. Cross-validation chooses among several.</summary>
    public ValueList<double> Mixing { get; init; } = [1, 0.75, 0.5];

    internal override string Title => "Elastic net";

    private protected override ValueList<double> Mixings => Mixing;
}
