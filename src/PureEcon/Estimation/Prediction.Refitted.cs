namespace PureEcon;

// The predictions of penalized models.
public sealed partial record Prediction
{
    /// <summary>The expected outcome from the unpenalized fit on the selected terms (postselection).</summary>
    public static Prediction RefittedMean { get; } = new(nameof(RefittedMean), isResponse: true);

    /// <summary>That fit's linear index (xb postselection).</summary>
    public static Prediction RefittedLinear { get; } = new(nameof(RefittedLinear), isResponse: true);
}
