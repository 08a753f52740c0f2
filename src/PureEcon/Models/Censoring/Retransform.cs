namespace PureEcon.Censoring;

/// <summary>
/// Adds E(y) and E(y | y &gt; 0) to the data, after a regression, a tobit, a selection model or a two-part model of ln y. For their averages
/// and slopes, give <see cref="Margins"/> the prediction <see cref="Prediction.MeanFromLogs"/>.
/// </summary>
/// <param name="Mean">The new variable for E(y).</param>
/// <param name="PositiveMean">That for E(y | y &gt; 0); null for none.</param>
public sealed record Retransform(string Mean, string? PositiveMean = null) : IStep<ModelFit, Dataset>
{
    /// <inheritdoc cref="Retransformation"/>
    public Retransformation Method { get; init; }

    /// <inheritdoc cref="Predict.Data"/>
    public Dataset? Data { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(ModelFit input, Execution? execution = null) =>
        from data in new Predict(Mean, Prediction.MeanFromLogs(Method)) { Data = Data }.Run(input, execution)
        from both in PositiveMean is null
            ? data
            : new Predict(PositiveMean, Prediction.PositiveMeanFromLogs(Method)) { Data = data }.Run(
                input,
                execution
            )
        select both;
}
