namespace PureEcon.Panel;

/// <summary>Which of a panel's two dimensions have an effect for each level.</summary>
public enum EffectDimensions
{
    /// <summary>Each panel has an intercept.</summary>
    Panels,

    /// <summary>Each panel and each period has one.</summary>
    PanelsAndPeriods,

    /// <summary>Each period has one.</summary>
    Periods,
}

/// <summary>
/// A logit or probit whose effects are estimated with the slopes, with a correction of the bias that this causes, and
/// average partial effects: Stata's <c>logitfe</c> and <c>probitfe</c>. Any outcome but zero is a success.
/// </summary>
public sealed record FixedEffectsBinary(string Outcome, Terms Regressors)
    : NonlinearFixedEffects<FixedEffectsBinaryFit>(Outcome, Regressors)
{
    /// <summary>The logit or the probit.</summary>
    public Link Link { get; init; } = Link.Logit;

    /// <inheritdoc cref="EffectDimensions"/>
    public EffectDimensions Effects { get; init; }

    /// <inheritdoc cref="BiasCorrection"/>
    public BiasCorrection Correction { get; init; } = BiasCorrection.Analytical();

    internal override string Title => $"Fixed-effects {Link} regression";

    /// <summary>The bias depends on how many rows stand behind each effect, which only a frequency tells.</summary>
    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency];

    private protected override Fin<FixedEffectsBinaryFit> Fit(Dataset data, Execution execution) =>
        from layout in CheckAbsorbing().Bind(_ => LayoutIn(data))
        from prepared in Prepare(data, layout, execution)
        let estimator = new BinaryEffects(this, prepared.Screen)
        from fit in Infer(
            prepared.Frame,
            frame =>
                estimator.Solve(frame, ReferenceEquals(frame, prepared.Frame) ? prepared.Offered : frame.Sample)
        )
        from partial in fit.Solved.PartialEffects()
        select new FixedEffectsBinaryFit(fit.Inference, fit.Solved, prepared, partial);

    private Fin<EffectsLayout> LayoutIn(Dataset data)
    {
        if (Link != Link.Logit && Link != Link.Probit)
            return new InvalidOption(
                nameof(Link),
                $"The {Link} link is not offered with fixed effects.",
                "Use the logit or the probit."
            );
        if (Correction is BiasCorrection.ByFormula { Lags: < 0 } || !Enum.IsDefined(Effects))
            return new InvalidOption(
                nameof(Correction),
                "The number of lags is negative, or the effects are of no known kind.",
                "Correct them."
            );
        var time = data.Panel.MatchUnsafe(key => key.Time, () => null);
        if (
            time is null
            && (
                Effects != EffectDimensions.Panels
                || Correction is BiasCorrection.SplitPanel or BiasCorrection.ByFormula { Lags: > 0 }
            )
        )
            return new PanelNotDeclared(
                $"{Title} with time effects, lags or the jackknife",
                "a panel and a time variable"
            );
        return new EffectsLayout(IsPanel: true, Effects == EffectDimensions.Panels ? [] : [time!])
        {
            HasPanelEffects = Effects != EffectDimensions.Periods,
            IsBinary = true,
        };
    }
}
