namespace PureEcon;

public sealed partial record Prediction
{
    /// <summary>The expected outcome at the estimated fixed effects. They have no variance, so it has no margins.</summary>
    public static Prediction MeanWithEffects { get; } = new(nameof(MeanWithEffects));
}
