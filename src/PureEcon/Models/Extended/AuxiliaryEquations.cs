namespace PureEcon.Extended;

/// <summary>An equation of an <see cref="ExtendedModel"/> besides the outcome's.</summary>
public abstract record AuxiliaryEquation
{
    private protected AuxiliaryEquation(string variable, Terms regressors) =>
        (Variable, Regressors) = (variable, regressors);

    /// <summary>What it explains.</summary>
    public string Variable { get; init; }

    /// <summary>All its regressors. They may include other endogenous variables, as long as none explains itself through them.</summary>
    public Terms Regressors { get; init; }

    /// <summary>Whether it has a constant. An ordered equation has cut points in its place.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }
}

/// <summary>How an endogenous regressor follows from its index and its normal error.</summary>
public enum RegressorKind
{
    /// <summary>It is their sum.</summary>
    Continuous,

    /// <summary>By a probit. It enters the outcome's equation as a factor.</summary>
    Binary,

    /// <summary>By an ordered probit. It enters as a factor too.</summary>
    Ordered,
}

/// <summary>An endogenous regressor and its equation.</summary>
public sealed record EndogenousRegressor(string Variable, Terms Regressors)
    : AuxiliaryEquation(Variable, Regressors)
{
    /// <inheritdoc cref="RegressorKind"/>
    public RegressorKind Kind { get; init; }

    /// <summary>Whether it is added to the outcome's regressors. Those may name it in any case, as in an interaction.</summary>
    public bool InOutcome { get; init; } = true;
}

/// <summary>The equation that decides in which rows the outcome is seen. Only those rows need the outcome's own variables.</summary>
public abstract record OutcomeSelection : AuxiliaryEquation
{
    private protected OutcomeSelection(string variable, Terms regressors)
        : base(variable, regressors) { }
}

/// <summary>The outcome is seen where a variable is not zero, which a probit explains.</summary>
public sealed record ProbitSelection(string Variable, Terms Regressors) : OutcomeSelection(Variable, Regressors);

/// <summary>The outcome is seen where a censored variable lies strictly between its limits, as wages are where hours are positive.</summary>
public sealed record TobitSelection(string Variable, Terms Regressors) : OutcomeSelection(Variable, Regressors)
{
    /// <summary>The lower limit, a number or a variable; null for none.</summary>
    public Expr? Lower { get; init; }

    /// <summary>The upper limit; null for none.</summary>
    public Expr? Upper { get; init; }

    /// <summary>Whether the variable is also added to the outcome's regressors.</summary>
    public bool InOutcome { get; init; }
}
