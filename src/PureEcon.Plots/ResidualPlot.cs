namespace PureEcon.Plots;

/// <summary>Residuals against fitted values, in the estimation sample.</summary>
public sealed record ResidualPlot : IStep<ModelFit, Chart>
{
    /// <summary>The prediction along the horizontal axis; by default the fit's own default.</summary>
    public Prediction? Fitted { get; init; }

    /// <summary>The kind of residual.</summary>
    public Prediction Residual { get; init; } = Prediction.Residual;

    /// <inheritdoc/>
    public Fin<Chart> Run(ModelFit input, Execution? execution = null) =>
        from _ in Check.That(
            input.Sample.Data.RowCount > 0,
            () =>
                new NotApplicable(
                    "A residual plot needs the estimation data, which this fit does not have.",
                    "Fit the model again."
                )
        )
        from fitted in Values(input, Fitted ?? input.Predictions[0], execution ?? Execution.Default)
        from residuals in Values(input, Residual, execution ?? Execution.Default)
        let rows = input.Sample.Rows
        select new Chart(
            new("Fitted value"),
            new("Residual") { Reference = 0 },
            [
                new(
                    "",
                    Mark.Cloud,
                    [.. rows.Gather(fitted).Zip(rows.Gather(residuals), (x, y) => new ChartPoint(x, y))]
                ),
            ]
        );

    /// <summary>A prediction in every row of the fitted data.</summary>
    internal static Fin<double[]> Values(ModelFit fit, Prediction kind, Execution execution) =>
        fit.Expand(kind).Bind(formula => Predict.Evaluate(fit, formula, fit.Sample.Data, execution));
}
