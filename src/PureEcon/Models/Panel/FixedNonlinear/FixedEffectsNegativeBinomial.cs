namespace PureEcon.Panel;

/// <summary>
/// The negative binomial with a dispersion for each panel, which conditioning on the panel's total removes (Hausman, Hall and
/// Griliches 1984): Stata's <c>xtnbreg, fe</c>. It keeps a constant, and so does not control for all that is constant within panels.
/// </summary>
public sealed record FixedEffectsNegativeBinomial(string Outcome, Terms Regressors)
    : FixedEffectsCount<FixedEffectsLikelihoodFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    internal override string Title => "Conditional fixed-effects negative binomial regression";

    private protected override Fin<FixedEffectsLikelihoodFit> Fit(Dataset data, Execution execution) =>
        from prepared in Prepare(data, new(IsPanel: true, []), execution)
        from fit in Infer(prepared.Frame, frame => Solve(frame, prepared.Screen))
        select new FixedEffectsLikelihoodFit(fit.Inference, fit.Solved, prepared);

    private Fin<ConditionalSolved> Solve(Frame frame, InformativeRows screen)
    {
        var counts = screen.OutcomesIn(frame.Sample);
        var (constant, areIntegers) = ConditionalCountObjective.Arrangements(frame.Sample, counts);
        // The start has a variance of twice the mean.
        var level =
            Math.Log(Moments.Mean(counts)) - frame.Rows.Sum().Skip(frame.OutcomeColumn + 1).Sum() / counts.Length;
        return from design in EffectsDesign.Pooled(frame)
            let objective = new ConditionalCountObjective(design, ConditionalCountLaw.NegativeBinomial, constant)
            from peak in design
                .Maximize(objective, Optimization, Constraints, [level, .. new double[design.Kept.Length - 1]])
                .BiMap(peak => peak, Reworded)
            select ConditionalSolved.Of(design, objective, peak).OfCounts(areIntegers);
    }

    /// <summary>The model tends to the Poisson as its constant grows.</summary>
    private Error Reworded(Error error) =>
        error is NoFiniteMaximum { Terms: [Label.Constant], Drift.Direction: [> 0, ..] }
            ? new InsufficientData(
                $"'{Outcome}' varies no more within panels than a Poisson count does, so the constant has no finite estimate.",
                "Use FixedEffectsPoisson (xtpoisson, fe), which is the limit."
            )
            : error;
}
