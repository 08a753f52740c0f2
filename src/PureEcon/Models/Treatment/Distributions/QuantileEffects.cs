namespace PureEcon.Treatment;

/// <summary>
/// Differences between the quantiles of the two potential outcomes: for everyone if the treatment is as good as random given
/// the regressors (Firpo 2007), and for compliers if an instrument is (Frölich and Melly 2013). Stata's unconditional <c>ivqte</c>.
/// </summary>
public sealed record QuantileEffects(string Outcome, string Treatment, Terms Regressors)
    : ScoreWeightedModel<QuantileEffectsFit>(Outcome, Treatment, Regressors)
{
    /// <summary>An instrument coded 0 and 1, or null.</summary>
    public string? Instrument { get; init; }

    /// <summary>The quantiles, between 0 and 1; by default the deciles.</summary>
    public ValueList<double> Quantiles { get; init; } = QuantileGrid.Deciles;

    /// <summary>Adds the term that estimating the score takes off the variance, as the published <c>ivqte</c> results do.</summary>
    public bool ConservativeVariance { get; init; }

    internal override string Title =>
        Instrument is null ? "Quantile treatment effects" : "Quantile treatment effects for compliers";

    private protected override Fin<QuantileEffectsFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileGrid.Validate(Quantiles)
        from __ in Check.That(
            Vce is not Vce.Clustered { Names.Count: > 0 },
            () =>
                new InvalidOption(
                    nameof(Vce),
                    "Unconditional quantile effects have no clustered sandwich.",
                    "Bootstrap the clusters."
                )
        )
        from frame in FrameWith(Instrument ?? Treatment, data, execution)
        from fit in Inference.Run(this, frame, Solve)
        select new QuantileEffectsFit(fit.Inference, fit.Solved);

    private Fin<Solved> Solve(Frame frame) =>
        from rows in Score(frame, Instrument ?? Treatment)
        let potential = new PotentialDistributions(rows, Instrument is not null)
        from _ in ScoredRows.CheckCompliers(potential.Compliers, Treatment, Instrument)
        let arms = new[] { potential.QuantilesOf(0, Quantiles), potential.QuantilesOf(1, Quantiles) }
        let solution = QuantileGrid.SolutionOf(
            [.. Quantiles.Select(quantile => new Label($"{frame.Outcome}", QuantileGrid.NameOf(quantile)))],
            [.. arms[1].Select((treated, i) => treated - arms[0][i])],
            () =>
                Vce is Vce.Bootstrapped
                    ? QuantileGrid.Unknown(Quantiles.Count)
                    : QuantileEffectsVariance.Of(this, rows, potential, arms),
            frame.Execution
        )
        select new Solved(solution with { Notes = [.. rows.Notes] }, rows, potential.Compliers, arms);

    internal sealed record Solved(Solution Solution, ScoredRows Rows, double Compliers, double[][] Arms) : ISolved;
}

/// <summary>Fitted <see cref="QuantileEffects"/>. The effect at the lower quartile is named <c>q25</c>.</summary>
public sealed record QuantileEffectsFit : EffectFit, IScoreWeightedFit
{
    internal QuantileEffectsFit(Inference inference, QuantileEffects.Solved solved)
        : base(inference)
    {
        (Observations, Compliers, Scores) = (solved.Rows.Count, solved.Compliers, solved.Rows.ScoreColumn());
        (Untreated, Treated) = (solved.Arms[0].ToValueList(), solved.Arms[1].ToValueList());
    }

    /// <inheritdoc/>
    public double Compliers { get; }

    /// <inheritdoc/>
    public Column Scores { get; }

    /// <summary>The quantiles of the outcome without treatment.</summary>
    public ValueList<double> Untreated { get; }

    /// <summary>The quantiles of the outcome with it.</summary>
    public ValueList<double> Treated { get; }

    internal override Error? WhyWithheld(Prediction kind) => QuantileGrid.NoPredictions(Specification);

    private protected override IEnumerable<Figure> SampleFigures =>
        Specification is QuantileEffects { Instrument: not null }
            ? [new("Share of compliers", Cell.Fixed(Compliers, 4))]
            : [];
}
