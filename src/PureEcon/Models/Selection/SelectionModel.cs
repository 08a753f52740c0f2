namespace PureEcon.Selection;

/// <summary>What decides whether a row is selected.</summary>
/// <param name="Indicator">A variable that is not zero in the selected rows; null to select those whose outcome is not missing.</param>
/// <param name="Regressors">The regressors. At least one should be absent from the outcome's equation.</param>
public sealed record SelectionEquation(string? Indicator, Terms Regressors)
{
    /// <summary>Whether it has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }
}

/// <summary>A model of an outcome and of its selection. A row needs an equation's variables only if that equation applies in it.</summary>
public abstract record SelectionModel<TFit> : RegressionModel<TFit>
    where TFit : ModelFit
{
    private protected SelectionModel(string outcome, Terms regressors, SelectionEquation selection)
        : base(outcome, regressors) => Selection = selection;

    /// <inheritdoc cref="SelectionEquation"/>
    public SelectionEquation Selection { get; init; }

    /// <summary>Whether the outcome's equation has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term of the outcome's index whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal sealed override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    /// <summary>Whether the names are those of jointly normal errors: <c>athrho</c>, and the indicator's for its equation.</summary>
    private protected virtual bool IsNormal => true;

    private protected virtual Expr? MainOffset => Offset;

    private protected Fin<SelectionRule> RuleFor(VariableNode outcome, Dataset data) =>
        Selection.Indicator is null
            ? new SelectionRule(EquationNamed(Selected.Index), !Expr.IsMissing(outcome), null)
            : Design
                .Outcome(Selection.Indicator, data)
                .Map(indicator => new SelectionRule(
                    EquationNamed(IsNormal && indicator != outcome ? $"{indicator}" : Selected.Index),
                    indicator,
                    indicator
                ));

    private protected Equation OutcomeEquation(string name, VariableNode outcome, Terms regressors) =>
        new(name, regressors)
        {
            Constant = Constant,
            Offset = MainOffset,
            Outcome = outcome,
        };

    private Equation EquationNamed(string name) =>
        new(name, Selection.Regressors) { Constant = Selection.Constant, Offset = Selection.Offset };
}

/// <summary>A selection model that is fitted by maximum likelihood. A named model only says which family.</summary>
public abstract record SelectionLikelihood : SelectionModel<SelectionFit>
{
    private protected SelectionLikelihood(string outcome, Terms regressors, SelectionEquation selection)
        : base(outcome, regressors, selection) { }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    private protected abstract Selected Distribution { get; }

    private protected override Fin<SelectionFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate()
        from outcome in OutcomeOf(data)
        from rule in RuleFor(outcome, data)
        let main = OutcomeEquation($"{outcome}", outcome, Regressors)
        let regime = new Regime(Distribution, rule, IsSelected: true, main, IsNormal)
        from solved in new SelectionEstimator(this, [regime], new(data)).Fit(Constraints, Optimization, execution)
        select new SelectionFit(solved);
}
