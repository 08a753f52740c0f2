namespace PureEcon.Panel;

/// <summary>
/// Poisson regression with an effect for each panel, which conditioning on the panel's total removes: Stata's <c>xtpoisson, fe</c>.
/// With a robust variance it needs only the exponential mean (Wooldridge 1999).
/// </summary>
public sealed record FixedEffectsPoisson(string Outcome, Terms Regressors)
    : FixedEffectsCount<FixedEffectsLikelihoodFit>(Outcome, Regressors)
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
            () =>
                new InvalidOption(
                    nameof(Constraints),
                    "Constraints cannot be combined with absorbed factors.",
                    "Write them into the regressors and the offset."
                )
        )
        from prepared in Prepare(data, new(IsPanel: true, absorbed), execution)
        from fit in Infer(prepared.Frame, frame => Solve(frame, new(prepared.Screen, Optimization)))
        select new FixedEffectsLikelihoodFit(fit.Inference, fit.Solved, prepared);

    /// <summary>As in Stata, sandwiches have no G / (G - 1).</summary>
    private Fin<ConditionalSolved> Solve(Frame frame, PoissonEffects effects) =>
        from solved in effects.Screen.Layout.Absorbed.Length > 0
            ? effects.Absorbing(frame)
            : Conditional(frame, effects)
        select solved with
        {
            Sandwich = () => solved.Sandwich() with { IsBare = true },
        };

    /// <summary>Separation may be why there is no maximum, and only the fit with estimated effects can find its rows.</summary>
    private Fin<ConditionalSolved> Conditional(Frame frame, PoissonEffects effects)
    {
        var attempt = effects.Conditional(frame, Constraints);
        return
            attempt.Failed(out _, out var error)
            && error is NoFiniteMaximum or NotConverged or InsufficientData
            && Constraints.Count == 0
            && effects.Absorbing(frame) is var narrowed
            && narrowed.Exists(solved => solved.Design.Frame.Sample.Count < frame.Sample.Count)
            ? narrowed
            : attempt;
    }
}
