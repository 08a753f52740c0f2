namespace PureEcon;

/// <summary>
/// Maximizes the sum over rows of a formula: Stata's <c>mlexp</c>. If it is no log density, as for other m-estimators,
/// only a robust or resampled variance is valid.
/// </summary>
public sealed record MaximumLikelihood(Expr LogDensity) : FormulaModel<LikelihoodFit>
{
    internal override string Title => "Maximum likelihood";

    private protected override Fin<LikelihoodFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from declared in Declarations.Of([LogDensity], Equations)
            let options = declared.Starting(Optimization)
            from _ in options.Validate()
            from system in IndexSystem.Build(this, binder, declared.Equations, null, [LogDensity], execution)
            from objective in IndexObjective.Of(
                system,
                binder,
                declared.Substitute(LogDensity, index => IndexedFormulas.Placeholder(system, index))
            )
            from starts in Starts.Of(system, options, [])
            from solved in IndexSolved.Maximize(
                objective,
                Constraints,
                options,
                starts,
                hasAncillaries: false,
                KeepsStart
            )
            from inference in solved.Infer(this, solved.Peak.Point)
            select new LikelihoodFit(inference, solved, default);
    }
}
