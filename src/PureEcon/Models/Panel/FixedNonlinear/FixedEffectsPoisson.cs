namespace PureEcon.Panel;

/// <summary>
/// Poisson regression with an effect for each panel, which conditioning on the panel's total removes: Stata's <c>xtpoisson, fe</c>.
/// With a robust variance it needs only the exponential mean (Wooldridge 1999).
/// </summary>
public sealed record FixedEffectsPoisson(string Outcome, Terms Regressors) : FixedEffectsCount<FixedEffectsLikelihoodFit>(Outcome, Regressors)
{
    /// <summary>Further factors with an effect for each level, such as years or firms.</summary>
    public Terms Absorb { get; init; } = Terms.None;

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    internal override string Title => "Conditional fixed-effects Poisson regression";

    private protected override Fin<FixedEffectsLikelihoodFit> Fit(Dataset data, Execution execution) =>
        from listed in Absorption.Names(Absorb, data)
        let absorbed = listed.Where(name => !data.Panel.Exists(key => key.Id == name)).ToArray()
        from _ in absorbed.Length == 0 ? Check.Passed : CheckAbsorbing()
        from __ in Check.That(
            absorbed.Length == 0 || Constraints.Count == 0,
            () => new InvalidOption(nameof(Constraints), "Constraints cannot be combined with absorbed factors.", "Write them into the regressors and the offset.")
        )
        from prepared in Prepare(data, new(IsPanel: true, absorbed), execution)
        from fit in Infer(prepared.Frame, frame => Solve(frame, new(prepared.Screen, Optimization)))
        select new FixedEffectsLikelihoodFit(fit.Inference, fit.Solved, prepared);

    /// <summary>Only the fit with estimated effects can find separated rows. As in Stata, sandwiches have no G / (G - 1).</summary>
    private Fin<ConditionalSolved> Solve(Frame frame, PoissonEffects effects)
    {
        var attempt = effects.Screen.Layout.Absorbed.Length > 0 ? effects.Absorbing(frame) : effects.Conditional(frame, Constraints);
        if (effects.Screen.Layout.Absorbed.Length == 0 && Constraints.Count == 0 && attempt.Failed(out _, out var error) && error is NoFiniteMaximum or InsufficientData)
            attempt = effects.Absorbing(frame).BiMap(solved => solved, later => later is Cancelled ? later : error);
        return attempt.Map(solved => solved with { Sandwich = () => solved.Sandwich() with { IsBare = true } });
    }
}
