namespace PureEcon.Treatment;

/// <summary>How a quantile with endogenous regressors is estimated.</summary>
public enum InstrumentalQuantileMethod
{
    /// <summary>Finds the effect at which the instrument drops out of a quantile regression (Chernozhukov and Hansen 2006).</summary>
    Inverse,

    /// <summary>Solves the moments of a linear location and a linear scale (Machado and Santos Silva 2019).</summary>
    LocationScale,
}

/// <summary>
/// A linear structural quantile with endogenous regressors, each instrumented by its least-squares fit on all that is exogenous.
/// Its conventional variance is the robust one.
/// </summary>
/// <param name="Outcome">The outcome variable.</param>
/// <param name="Regressors">The exogenous regressors.</param>
/// <param name="Endogenous">The endogenous ones; the inverse method takes only one.</param>
/// <param name="Instruments">The excluded instruments.</param>
public sealed record InstrumentalQuantileRegression(
    string Outcome,
    Terms Regressors,
    Terms Endogenous,
    Terms Instruments
) : RegressionModel<InstrumentalQuantileFit>(Outcome, Regressors)
{
    /// <summary>The quantile, between 0 and 1.</summary>
    public double Quantile { get; init; } = 0.5;

    /// <inheritdoc cref="InstrumentalQuantileMethod"/>
    public InstrumentalQuantileMethod Method { get; init; }

    internal override string Title => Invariant($"Instrumental-variables quantile regression at {Quantile}");

    private protected override Fin<InstrumentalQuantileFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile).Bind(_ => Quantiles.QuantileRegression.CheckVariance(this))
        from frame in BuildFrame(data, new() { Endogenous = Endogenous, Instruments = Instruments }, execution)
        from __ in Check.That(
            Method == InstrumentalQuantileMethod.LocationScale
                || (Method == InstrumentalQuantileMethod.Inverse && frame.Endogenous.Length == 1),
            () =>
                new InvalidOption(
                    nameof(Method),
                    $"Inverse quantile regression takes one endogenous regressor, and there are {frame.Endogenous.Length}.",
                    "Use the location-scale method."
                )
        )
        from fit in Inference.Run(this, frame, Solve)
        select new InstrumentalQuantileFit(fit.Inference);

    private Fin<Solved> Solve(Frame frame) =>
        from prepared in QuantileFrame.Of(frame)
        from rows in InstrumentedRows.Of(prepared, Quantile, Vce is Vce.Bootstrapped)
        from solution in Method == InstrumentalQuantileMethod.Inverse
            ? InverseQuantile.Solve(rows)
            : LocationScaleMoments.Solve(rows)
        select new Solved(solution);

    private sealed record Solved(Solution Solution) : ISolved;
}

/// <summary>A fitted <see cref="InstrumentalQuantileRegression"/>.</summary>
public sealed record InstrumentalQuantileFit : ModelFit
{
    internal InstrumentalQuantileFit(Inference inference)
        : base(inference) { }
}
