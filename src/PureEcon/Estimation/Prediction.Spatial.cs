namespace PureEcon;

// The predictions of spatial autoregressions.
public sealed partial record Prediction
{
    /// <summary>The part of a unit's mean that is due to its own regressors, feedback through others included (direct).</summary>
    public static Prediction DirectMean { get; } = new(nameof(DirectMean), isResponse: true);

    /// <summary>The part that is due to the regressors of other units (indirect).</summary>
    public static Prediction IndirectMean { get; } = new(nameof(IndirectMean), isResponse: true);

    /// <summary>The linear index plus the spatial lags of the observed outcome (naive).</summary>
    public static Prediction LinearWithOutcomeLags { get; } = new(nameof(LinearWithOutcomeLags));
}
