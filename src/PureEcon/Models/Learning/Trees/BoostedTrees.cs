namespace PureEcon.Learning;

/// <summary>A sum of small trees, each fitted to the residuals of those before it (Friedman 2001, 2002).</summary>
public sealed record BoostedTrees(string Outcome, Terms Regressors) : Learner<BoostedTreesFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="BoostingLoss"/>
    public BoostingLoss Loss { get; init; }

    /// <summary>The most trees.</summary>
    public int Trees { get; init; } = 2000;

    /// <summary>The splits in each tree, best first. One makes the sum additive in the regressors.</summary>
    public int Splits { get; init; } = 5;

    /// <inheritdoc cref="DecisionTree.LeafSize"/>
    public int LeafSize { get; init; } = 10;

    /// <summary>The share of its full step that each tree takes.</summary>
    public double Shrinkage { get; init; } = 0.05;

    /// <summary>The share of the training rows that is drawn for each tree, without replacement.</summary>
    public double Subsample { get; init; } = 0.5;

    /// <summary>The share of the rows that is fitted. The others, drawn at random, choose the number of trees. At one, all trees are kept.</summary>
    public double TrainingShare { get; init; } = 0.8;

    /// <summary>The seed of the rows that are drawn.</summary>
    public long Seed { get; init; }

    internal override string Title => "Boosted trees";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Analytic, WeightKind.Sampling];

    private protected override Fin<BoostedTreesFit> Learn(TrainingSet training, Execution execution) =>
        from _ in Require.All(
            Require.AtLeast(nameof(Trees), Trees, 1),
            Require.AtLeast(nameof(Splits), Splits, 1),
            Require.AtLeast(nameof(LeafSize), LeafSize, 1),
            Require.Share(nameof(Shrinkage), Shrinkage),
            Require.Share(nameof(Subsample), Subsample),
            Require.Share(nameof(TrainingShare), TrainingShare)
        )
        from rows in TrainingRows.Of(training, LearningTask.Regression)
        from __ in Loss.CheckOutcome(Outcome, rows.Outcomes)
        from fit in new Booster(this, rows, execution).Run(training)
        select fit;
}

/// <summary>A fitted <see cref="BoostedTrees"/>.</summary>
public sealed record BoostedTreesFit : TreesFit
{
    internal BoostedTreesFit(
        BoostedTrees model,
        TrainingSet training,
        TreeRule rule,
        double[] gains,
        double deviance,
        double[] validated
    )
        : base(model, training, rule, gains)
    {
        (TrainingDeviance, ValidationDeviances) = (deviance, new(validated));
        if (validated.Length > 0 && Trees == model.Trees)
            Notes =
            [
                .. Notes,
                new(
                    NoteKind.Boundary,
                    nameof(Trees),
                    "The held-out deviance was still falling at the last tree. Allow more trees."
                ),
            ];
    }

    /// <summary>The mean deviance of the rows that were fitted. For squared error it is the mean squared error.</summary>
    public double TrainingDeviance { get; }

    /// <summary>The mean deviance of the held-out rows after no tree, one tree and so on; empty if none were held out.</summary>
    public ValueList<double> ValidationDeviances { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Trees", Cell.Count(Trees)),
            new("Training deviance", TrainingDeviance),
            .. ValidationDeviances
                .Skip(Trees)
                .Take(1)
                .Select(deviance => new Figure("Held-out deviance", deviance)),
        ];
}
