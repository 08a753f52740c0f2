namespace PureEcon;

// The predictions of estimators that model who is treated.
public sealed partial record Prediction
{
    /// <summary>The probability of a level of the treatment: the propensity score (ps).</summary>
    public static Prediction Propensity(double level) =>
        new(Invariant($"{nameof(Propensity)}({level})"), isResponse: true);
}
