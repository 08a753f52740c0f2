namespace PureEcon;

/// <summary>The covariance of a group's random effects.</summary>
public enum EffectCovariance
{
    /// <summary>A variance for each, and no correlation.</summary>
    Independent,

    /// <summary>Any variances and correlations.</summary>
    Unstructured,

    /// <summary>One variance and one correlation.</summary>
    Exchangeable,

    /// <summary>One variance, and no correlation.</summary>
    Identity,
}

/// <summary>Normal effects of the groups of a variable. Two of these in a row with one variable are independent blocks of one level.</summary>
/// <param name="Group">The variable that names the groups, within those of the levels before it.</param>
public sealed record RandomTerms(string Group)
{
    /// <summary>Regressors whose slopes differ among the groups.</summary>
    public Terms Slopes { get; init; } = Terms.None;

    /// <summary>Whether the groups' intercepts differ.</summary>
    public bool Intercept { get; init; } = true;

    /// <inheritdoc cref="EffectCovariance"/>
    public EffectCovariance Covariance { get; init; }

    /// <summary>The equations that each get these effects; empty for those of the outcome.</summary>
    public ValueList<string> Equations { get; init; } = [];
}
