namespace PureEcon.Quantiles;

/// <summary>
/// Quantiles of a count by jittering (Machado and Santos Silva 2005): Stata's <c>qcount</c>. The count plus uniform
/// noise has the quantile <c>q + exp(xb)</c>, and the estimates are averaged over many draws of the noise.
/// </summary>
public sealed record CountQuantileRegression(string Outcome, Terms Regressors)
    : RegressionModel<CountQuantileFit>(Outcome, Regressors)
{
    private const int MaxReplications = 100_000;

    /// <summary>The quantile, between 0 and 1.</summary>
    public double Quantile { get; init; } = 0.5;

    /// <summary>The number of jittered samples.</summary>
    public int Replications { get; init; } = 1000;

    /// <summary>The seed of the noise. The same seed gives the same fit, in any order of the rows.</summary>
    public long Seed { get; init; }

    internal override string Title => Invariant($"Count quantile regression at {Quantile}");

    internal override WeightKind[] WeightsAllowed => [WeightKind.Sampling];

    private protected override Fin<CountQuantileFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile).Bind(_ => QuantileRegression.CheckVariance(this))
        from __ in Check.That(
            Replications is >= 1 and <= MaxReplications,
            () =>
                new InvalidOption(
                    nameof(Replications),
                    Invariant(
                        $"The number of jittered samples, {Replications}, is not from 1 to {MaxReplications:N0}."
                    ),
                    "A few hundred are usually enough."
                )
        )
        from frame in BuildFrame(data, new(), execution)
        from fit in Inference.Run(this, frame.WithRawOutcome(), rows => Jittering.Solve(this, rows))
        select new CountQuantileFit(fit.Inference, this);
}

/// <summary>A fitted <see cref="CountQuantileRegression"/>.</summary>
public sealed record CountQuantileFit : ModelFit
{
    internal CountQuantileFit(Inference inference, CountQuantileRegression model)
        : base(inference) => (Quantile, Replications) = (model.Quantile, model.Replications);

    /// <summary>The quantile that was fitted.</summary>
    public double Quantile { get; }

    /// <summary>The number of jittered samples.</summary>
    public int Replications { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        [new("Jittered samples", Cell.Count(Replications))];

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index) =>
        [
            (Prediction.JitteredQuantile, Quantile + Expr.Exp(index)),
            (Prediction.CountQuantile, -1 - Expr.Floor(-Quantile - Expr.Exp(index))),
            .. base.Formulas(index).Where(each => each.Kind != Prediction.Residual),
        ];
}
