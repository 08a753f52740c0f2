namespace PureEcon.Extended;

/// <summary>How a treatment enters the outcome's equation.</summary>
public enum TreatmentEntry
{
    /// <summary>Each level has its own slopes, and its own intercept or cut points.</summary>
    Interacted,

    /// <summary>Each level has its own slopes and shifts the index, but an ordered outcome has one set of cut points.</summary>
    InteractedWithCommonCuts,

    /// <summary>Each level shifts the index.</summary>
    Additive,

    /// <summary>Each level has its own slopes, and all have one intercept.</summary>
    SlopesOnly,

    /// <summary>Only as the regressors name it.</summary>
    AsListed,
}

/// <summary>A treatment with two or more levels, which are integers from zero up. The lowest is the control.</summary>
public abstract record TreatmentAssignment
{
    private protected TreatmentAssignment(string variable) => Variable = variable;

    /// <summary>The variable that holds the level.</summary>
    public string Variable { get; init; }

    /// <inheritdoc cref="TreatmentEntry"/>
    public TreatmentEntry Entry { get; init; }

    /// <summary>Whether each level has its own variance of a linear or interval outcome's error.</summary>
    public bool SeparateVariances { get; init; }

    /// <summary>Whether each level has its own correlations of the outcome's error with the other errors.</summary>
    public bool SeparateCorrelations { get; init; }
}

/// <summary>A treatment that is independent of all the errors.</summary>
public sealed record ExogenousTreatment(string Variable) : TreatmentAssignment(Variable);

/// <summary>A treatment that follows a probit, or with more than two levels an ordered probit.</summary>
/// <param name="Variable">The variable that holds the level.</param>
/// <param name="Regressors">All the regressors of its equation.</param>
public sealed record EndogenousTreatment(string Variable, Terms Regressors) : TreatmentAssignment(Variable)
{
    /// <inheritdoc cref="AuxiliaryEquation.Constant"/>
    public bool Constant { get; init; } = true;

    /// <inheritdoc cref="AuxiliaryEquation.Offset"/>
    public Expr? Offset { get; init; }
}
