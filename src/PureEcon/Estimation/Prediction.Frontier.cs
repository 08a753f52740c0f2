namespace PureEcon;

// The predictions of a stochastic frontier, each given all the residuals of the row's panel.
public sealed partial record Prediction
{
    /// <summary>The expected distance from the frontier (u).</summary>
    public static Prediction Inefficiency { get; } = new(nameof(Inefficiency));

    /// <summary>The most likely distance from the frontier (m).</summary>
    public static Prediction ModalInefficiency { get; } = new(nameof(ModalInefficiency));

    /// <summary>For an outcome in logs, the expected ratio of its level to the frontier's: below one for production, above for cost (te).</summary>
    public static Prediction Efficiency { get; } = new(nameof(Efficiency));
}
