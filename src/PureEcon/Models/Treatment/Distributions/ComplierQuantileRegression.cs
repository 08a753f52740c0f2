namespace PureEcon.Treatment;

/// <summary>
/// A conditional quantile among compliers, linear in the treatment and the regressors (Abadie, Angrist and Imbens 2002):
/// Stata's <c>ivqte, aai</c>. Its conventional variance is the robust one.
/// </summary>
/// <param name="Outcome">The outcome variable.</param>
/// <param name="Treatment">The treatment, coded 0 and 1.</param>
/// <param name="Instrument">The instrument, coded 0 and 1.</param>
/// <param name="Regressors">The controls.</param>
public sealed record ComplierQuantileRegression(
    string Outcome,
    string Treatment,
    string Instrument,
    Terms Regressors
) : ScoreWeightedModel<ComplierQuantileFit>(Outcome, Treatment, Regressors)
{
    /// <summary>The quantile, between 0 and 1.</summary>
    public double Quantile { get; init; } = 0.5;

    internal override string Title => Invariant($"Quantile regression for compliers at {Quantile}");

    private protected override Fin<ComplierQuantileFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile)
        from frame in FrameWith(Instrument, data, execution)
        from fit in Inference.Run(this, frame, Solve)
        select new ComplierQuantileFit(fit.Inference, fit.Solved);

    private Fin<Solved> Solve(Frame frame) =>
        from rows in Score(frame, Instrument)
        let kappa = new ComplierWeights(rows)
        from _ in ScoredRows.CheckCompliers(kappa.Share, Treatment, Instrument)
        from prepared in QuantileFrame.Of(frame with { Sample = kappa.Sample })
        from __ in Check.That(
            prepared.Linear.Regression.Kept.Contains(1),
            () =>
                new InsufficientData(
                    $"No row in one arm of '{Treatment}' is likely to be a complier.",
                    "Use a stronger instrument."
                )
        )
        from vertex in new QuantileProblem(prepared.Rows, prepared.Sample.Weights).Solve(Quantile)
        let solution = prepared.ToSolution(
            vertex.Coefficients,
            () => kappa.Sandwich(prepared, vertex.Coefficients, Quantile, Vce is Vce.Bootstrapped)
        )
        select new Solved(solution with { Notes = [.. rows.Notes, .. kappa.Notes] }, rows, kappa.Share);

    internal sealed record Solved(Solution Solution, ScoredRows Rows, double Compliers) : ISolved;
}

/// <summary>A fitted <see cref="ComplierQuantileRegression"/>.</summary>
public sealed record ComplierQuantileFit : ModelFit, IScoreWeightedFit
{
    internal ComplierQuantileFit(Inference inference, ComplierQuantileRegression.Solved solved)
        : base(inference) =>
        (Observations, Compliers, Scores) = (solved.Rows.Count, solved.Compliers, solved.Rows.ScoreColumn());

    /// <inheritdoc/>
    public double Compliers { get; }

    /// <inheritdoc/>
    public Column Scores { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        [new("Share of compliers", Cell.Fixed(Compliers, 4))];
}
