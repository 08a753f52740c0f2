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

    internal bool IsScalar => Regressors.IsEmpty && Constant;
}
