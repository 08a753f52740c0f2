namespace PureEcon;

/// <summary>One linear index of a model with several. With no regressors it is a single parameter.</summary>
/// <param name="Name">The index that it gives, such as <c>lnalpha</c>.</param>
/// <param name="Regressors">Its regressors.</param>
public sealed record Equation(string Name, Terms Regressors)
{
    /// <summary>Whether it has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <summary>The rows in which it applies; null for all. A model sets it while fitting.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    internal EquationScope? Scope { get; init; }

    /// <summary>What it explains, if not the model's outcome, which may then be one of its regressors.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    internal VariableNode? Outcome { get; init; }

    internal bool IsScalar => Regressors.IsEmpty && Constant;

    /// <summary>A regressor, which is zero out of scope: it may be missing there, and a score of zero times that would not be zero.</summary>
    internal Expr Read(DesignColumn column) =>
        Scope is null ? column.Formula : Expr.If(Scope.Rows, column.Formula, 0);
}
