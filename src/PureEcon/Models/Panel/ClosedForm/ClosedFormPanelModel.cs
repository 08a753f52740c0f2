namespace PureEcon.Panel;

/// <summary>A random-effects model whose effect integrates out exactly, by maximum likelihood. Weights belong to whole panels.</summary>
public abstract record ClosedFormPanelModel<TFit> : RegressionModel<TFit>
    where TFit : ClosedFormPanelFit
{
    private protected ClosedFormPanelModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constant"/>
    public bool Constant { get; init; } = true;

    /// <inheritdoc cref="LikelihoodModel{TFit}.Offset"/>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal sealed override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    private protected virtual Expr? MainOffset => Offset;

    private protected abstract Fin<ClosedFormFamily> FamilyOn(Sample sample);

    private protected abstract Fin<TFit> Describe(ClosedFormSolved solved);

    private protected sealed override Fin<TFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate()
        from frame in BuildFrame(
            data,
            new()
            {
                Panel = true,
                PanelWeights = true,
                Constant = Constant,
                Offset = MainOffset,
            },
            execution
        )
        from family in FamilyOn(frame.Sample)
        from estimator in ClosedFormEstimator.Of(frame, Regressors, MainOffset, family)
        from solved in estimator.Fit(this, family, Constraints, Optimization)
        from fit in Describe(solved)
        select fit;
}

/// <summary>A fitted <see cref="ClosedFormPanelModel{TFit}"/>. As in Stata, its default prediction is the linear index.</summary>
public abstract record ClosedFormPanelFit : LikelihoodFit
{
    private protected ClosedFormPanelFit(ClosedFormSolved solved, (Label, Expr)[] naturalScales)
        : base(
            solved.Inference,
            solved.Full.System.Indexes.Select(index => index.Equation),
            solved.Full.Peak,
            Rebinding(solved.Family, solved.Full.System, solved.Inference.Frame.Outcome),
            default
        )
    {
        Distribution = solved.Family;
        Panels = PanelShape.Of(solved.Full.System.Sample, frequenciesRepeatPanels: true);
        Derived = Coefficients.Derive(naturalScales).ToOption();
        PooledLogLikelihood = solved.Pooled.Map(peak => peak.Value);
        Notes = [.. Notes, .. solved.Notes];
    }

    /// <summary>The number and sizes of the panels.</summary>
    public PanelShape Panels { get; }

    /// <summary>The log likelihood with no effects; absent under constraints.</summary>
    public Option<double> PooledLogLikelihood { get; }

    /// <summary>The parameters of the effect's distribution on their own scales.</summary>
    public sealed override Option<Estimates> Derived { get; }

    internal sealed override string LikelihoodKind => Specification.Title;

    private protected Family Distribution { get; }

    private protected sealed override IEnumerable<Figure> SampleFigures => Panels.Figures;

    private protected Indexes<Expr> IndexesAt(Expr index) =>
        FamilyEstimator.IndexesOf(Distribution, MainIndex(index), name => FullIndex(name, index));

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [.. base.Formulas(index), (Prediction.Mean, Distribution.Mean(IndexesAt(index)))];

    /// <summary>A formula of a panel's sums at the estimates, as one that gives each row its panel's value.</summary>
    private protected static Fin<Expr> ByPanel(
        ClosedFormSolved solved,
        string label,
        Func<Expr, Indexes<Expr>, Func<Expr, Expr>, Expr> formula
    )
    {
        var system = solved.Full.System;
        var at = ClosedFormEstimator.PlaceholdersOf(solved.Family, system);
        return PanelSumsObjective
            .Of(system, new(system.Sample.Data), sum => formula(solved.Inference.Frame.Outcome, at, sum))
            .Map(panels => system.Sample.PanelLookup()(label, panels.Terms(solved.Full.Peak.Point)));
    }

    /// <summary>Binding anew on each call spares the fit the columns that the objective computed.</summary>
    private static Func<Sample, ValueList<double>, Fin<ObjectiveValue>> Rebinding(
        Family family,
        IndexSystem system,
        Expr outcome
    ) =>
        (sample, coefficients) =>
            ClosedFormEstimator
                .ObjectiveOf(family, system with { Sample = sample }, outcome, new(sample.Data))
                .Bind(objective => objective.At(system.InverseBasis, coefficients));
}
