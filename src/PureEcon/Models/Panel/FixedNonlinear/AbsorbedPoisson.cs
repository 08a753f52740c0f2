namespace PureEcon.Panel;

/// <summary>
/// Poisson pseudo-maximum likelihood with the effects of any number of factors, as in a gravity equation: Stata's <c>ppmlhdfe</c>.
/// It needs no panel, its independent units are rows, and its variance is robust by default.
/// </summary>
public sealed record AbsorbedPoisson : FixedEffectsCount<FixedEffectsLikelihoodFit>
{
    /// <summary>A model of an outcome from zero up.</summary>
    public AbsorbedPoisson(string Outcome, Terms Regressors, Terms Absorb)
        : base(Outcome, Regressors) => (this.Absorb, Vce) = (Absorb, Vce.Robust);

    /// <summary>The factors with an effect for each level.</summary>
    public Terms Absorb { get; init; }

    internal override string Title => "Poisson regression with absorbed effects";

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    private protected override Fin<FixedEffectsLikelihoodFit> Fit(Dataset data, Execution execution) =>
        from absorbed in Absorption.Names(Absorb, data)
        from _ in absorbed.Length > 0
            ? CheckAbsorbing()
            : new InvalidOption(
                nameof(Absorb),
                "There is no factor to absorb.",
                "Name one, or use Poisson (poisson)."
            )
        from prepared in Prepare(data, new(IsPanel: false, absorbed), execution)
        from fit in Infer(prepared.Frame, new PoissonEffects(prepared.Screen, Optimization).Absorbing)
        select new FixedEffectsLikelihoodFit(fit.Inference, fit.Solved, prepared);
}
