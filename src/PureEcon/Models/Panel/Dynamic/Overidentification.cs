namespace PureEcon.Panel;

/// <summary>
/// Sargan's test that the overidentifying restrictions hold. After one step it needs homoskedastic errors; after two
/// it is <see cref="HansenTest"/>. Stata's <c>estat sargan</c>.
/// </summary>
public sealed record SarganTest : IStep<DynamicPanelFit, TestResult>
{
    private const string Name = "Sargan test of the overidentifying restrictions";

    /// <inheritdoc/>
    public Fin<TestResult> Run(DynamicPanelFit input, Execution? execution = null)
    {
        var (solved, model) = (input.Solved, input.Solved.System.Model);
        if (model.TwoStep)
            return HansenTest.Of(input, Name);
        Note[] doubts =
            model.EffectiveVce == Vce.Conventional && !model.IsSystem
                ? []
                :
                [
                    new(
                        NoteKind.Caution,
                        nameof(SarganTest),
                        "The one-step statistic is chi-squared only for homoskedastic errors and, in a system, no panel effect. Hansen's test needs neither."
                    ),
                ];
        return from _ in HansenTest.CheckRestrictions(input)
            from __ in solved.CheckResiduals()
            let statistic = solved.First.Criterion / solved.TransformedVariance
            select TestResult.ChiSquared(Name, statistic, input.Restrictions) with
            {
                Notes = [.. doubts],
            };
    }
}

/// <summary>
/// Hansen's J test that the overidentifying restrictions hold: the minimum of the two-step criterion, however many
/// steps the fit took. It allows for heteroskedasticity, and loses power as instruments multiply.
/// </summary>
public sealed record HansenTest : IStep<DynamicPanelFit, TestResult>
{
    /// <inheritdoc/>
    public Fin<TestResult> Run(DynamicPanelFit input, Execution? execution = null) =>
        Of(input, "Hansen test of the overidentifying restrictions");

    internal static Fin<TestResult> Of(DynamicPanelFit fit, string name) =>
        from _ in CheckRestrictions(fit)
        from second in fit.Solved.Second
        select TestResult.ChiSquared(name, second.Criterion, fit.Restrictions) with
        {
            Notes = [.. fit.Solved.Cautions(second), .. fit.ClusterCaution],
        };

    internal static Fin<Unit> CheckRestrictions(DynamicPanelFit fit) =>
        Check.That(
            fit.Restrictions > 0,
            () =>
                new NotApplicable(
                    "The model is exactly identified, so the statistic is zero and there is nothing to test.",
                    "Add instruments."
                )
        );
}
