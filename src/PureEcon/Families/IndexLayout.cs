namespace PureEcon;

/// <summary>How a family's indexes stand to the model's regressors. By default only the main one has them, with a constant.</summary>
internal sealed record IndexLayout
{
    public static IndexLayout Plain { get; } = new();

    /// <summary>The name of the main equation, if that is not the outcome's.</summary>
    public string? MainName { get; init; }

    /// <summary>Ancillary indexes that have the main one's regressors, constant and offset. Model tests cover their slopes too.</summary>
    public ValueList<string> Siblings { get; init; } = [];

    /// <summary>Terms whose coefficients are the same in the main index and its siblings.</summary>
    public Terms CommonSlopes { get; init; } = Terms.None;

    /// <summary>
    /// Ancillary indexes that take the place of the main one's constant, as cut points do. The density must not change when
    /// one number is added to the main index and to all of these.
    /// </summary>
    public ValueList<string> Thresholds { get; init; } = [];
}
