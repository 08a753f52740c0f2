namespace PureEcon.Learning;

/// <summary>How well a penalized fit predicts some rows, each counted once.</summary>
/// <param name="Observations">The rows that have an outcome and a prediction.</param>
/// <param name="MeanSquaredError">Their mean squared error.</param>
/// <param name="RSquared">One less its share of the outcome's variance in those rows.</param>
/// <param name="Deviance">Their mean deviance, which for least squares is the squared error.</param>
/// <param name="DevianceRatio">One less its share of the deviance about their own mean.</param>
public sealed record PredictionQuality(
    int Observations,
    double MeanSquaredError,
    double RSquared,
    double Deviance,
    double DevianceRatio
) : Reportable
{
    private protected override Report Describe() =>
        new("Goodness of fit")
        {
            Header =
            [
                new("Observations", Cell.Count(Observations)),
                new("Mean squared error", MeanSquaredError),
                new("R-squared", RSquared),
                new("Mean deviance", Deviance),
                new("Deviance ratio", DevianceRatio),
            ],
        };
}

/// <summary>Compares a penalized fit's predictions with the outcome, in the rows that were fitted or in others.</summary>
public sealed record JudgePredictions : IStep<PenalizedFit, PredictionQuality>
{
    /// <summary><see cref="Prediction.Mean"/> or <see cref="Prediction.RefittedMean"/>.</summary>
    public Prediction Prediction { get; init; } = Prediction.Mean;

    /// <inheritdoc cref="Predict.Data"/>
    public Dataset? Data { get; init; }

    /// <summary>The rows to judge.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<PredictionQuality> Run(PenalizedFit input, Execution? execution = null)
    {
        var (data, run) = (Data ?? input.Sample.Data, execution ?? Execution.Default);
        return from _ in Check.That(
                Prediction == Prediction.Mean || Prediction == Prediction.RefittedMean,
                () =>
                    new InvalidOption(
                        nameof(Prediction),
                        $"The prediction {Prediction} is not a mean.",
                        "Judge Mean or RefittedMean."
                    )
            )
            from indexes in Predict.Values(
                input,
                Prediction == Prediction.Mean ? Prediction.Linear : Prediction.RefittedLinear,
                data,
                null,
                run
            )
            let binder = new Binder(data)
            from sample in new SampleSelection([input.OutcomeVariable!], Where, null, null)
            {
                Among = RowSet.All(data.RowCount).Where(Array.ConvertAll(indexes, double.IsFinite)),
            }.Run(binder, run)
            from outcome in binder.Evaluate(input.OutcomeVariable!, run)
            select Of(
                input.Family,
                input.Family.Coded(sample.Rows.Gather(outcome.Values)),
                sample.Rows.Gather(indexes)
            ) with
            {
                Notes = sample.Notes,
            };
    }

    private static PredictionQuality Of(RowLikelihood family, double[] outcome, double[] index)
    {
        double Deviance(double[] at) => 2 * family.Derivatives(outcome, at)[0].Average();
        var mean = outcome.Average();
        var (squares, deviance) = (
            family.Residuals(outcome, index).Average(residual => residual * residual),
            Deviance(index)
        );
        var variance = outcome.Average(value => (value - mean) * (value - mean));
        var level = family.Family.Start(new(mean, variance));
        return new(
            outcome.Length,
            squares,
            variance > 0 ? 1 - squares / variance : Missing.Value,
            deviance,
            variance > 0 ? 1 - deviance / Deviance(Array.ConvertAll(index, _ => level)) : Missing.Value
        );
    }
}
