namespace PureEcon.Censoring;

/// <summary>A normal regression whose outcome is seen only in part.</summary>
public abstract record LatentNormalModel<TFit> : LikelihoodModel<TFit>
    where TFit : LatentNormalFit
{
    private protected LatentNormalModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>Regressors of <c>lnsigma</c>, the log of the error's standard deviation.</summary>
    public Terms ScaleRegressors { get; init; } = Terms.None;

    private protected sealed override IEnumerable<Equation> AncillaryEquations =>
        [new(NormalFamily.Scale, ScaleRegressors)];

    /// <summary>The equations on the rows that meet a condition and have what the family reads.</summary>
    private protected Fin<IndexSystem> Bind(Family family, Expr? condition, Binder binder, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => family.Validate())
        from outcome in OutcomeOf(binder.Data)
        let equations = EquationsOf(outcome)
        let density = family.LogDensity(outcome, new(new SlotNode(0), _ => 0))
        from system in IndexSystem.Build(
            this with
            {
                Where = condition,
            },
            binder,
            equations,
            outcome,
            [density],
            execution,
            family.StandIn(outcome)
        )
        select system;

    private protected Fin<FamilySolved> Maximize(Family family, IndexSystem system, Binder binder) =>
        from outcome in OutcomeOf(binder.Data)
        from survey in OutcomeSurvey.Of(family, outcome, Offset, system.Sample, binder)
        let scaled = system with
        {
            Indexes = [system.Indexes[0].InUnitsOf(survey.Moments), system.Indexes[1]],
        }
        from solved in new FamilyEstimator(this, family, outcome, Constraints, Optimization, binder).Fit(scaled)
        select solved;
}

/// <summary>A fitted <see cref="LatentNormalModel{TFit}"/>. As in Stata, its default prediction is the latent mean.</summary>
public abstract record LatentNormalFit : FamilyFit
{
    private protected LatentNormalFit(FamilySolved solved)
        : base(solved) { }

    /// <summary>The error's standard deviation to a power, unless regressors move it.</summary>
    private protected Option<Estimates> PowerOfDeviation(Label label, int power) =>
        Coefficients.Labels.Contains(new Label(Label.Ancillary, NormalFamily.Scale))
            ? Coefficients
                .Derive([(label, Expr.Exp(power * Expr.Parameter(Label.Ancillary + NormalFamily.Scale)))])
                .ToOption()
            : default;

    private protected Expr DeviationAt(Expr index) => Expr.Exp(IndexesAt(index)[NormalFamily.Scale]);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. base.Formulas(index).OrderByDescending(each => each.Kind == Prediction.Linear),
            (Prediction.LatentDeviation, DeviationAt(index)),
        ];
}
