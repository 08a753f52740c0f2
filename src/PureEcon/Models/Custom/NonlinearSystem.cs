namespace PureEcon;

/// <summary>
/// Nonlinear means of several outcomes whose errors are correlated, by feasible generalized least squares: Stata's
/// <c>nlsur</c>. A parameter may appear in several equations.
/// </summary>
public sealed record NonlinearSystem(params ValueList<(string Outcome, Expr Mean)> Means)
    : FormulaModel<NonlinearSystemFit>
{
    /// <summary>One step is unweighted (nls), a second weights by the inverse of the residuals' covariance (fgnls), and iterating gives maximum likelihood for normal errors (ifgnls).</summary>
    public WeightSteps Steps { get; init; }

    internal override string Title => "Nonlinear seemingly unrelated regression";

    private protected override Fin<NonlinearSystemFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        Expr[] means = [.. Means.Select(each => each.Mean)];
        return from outcomes in Means.Each(each => Design.Outcome(each.Outcome, data))
            from _ in CheckDistinct(outcomes)
            from declared in Declarations.Of(means, Equations)
            let options = declared.Starting(Optimization)
            from __ in options.Validate()
            from system in IndexSystem.Build(
                this,
                binder,
                declared.Equations,
                null,
                [.. outcomes, .. means],
                execution
            )
            from surveys in outcomes.Each(outcome =>
                OutcomeSurvey.Of(new NormalFamily(), outcome, null, system.Sample, binder)
            )
            let estimator = new SystemLeastSquares(
                outcomes,
                [
                    .. means.Select(mean =>
                        declared.Substitute(mean, index => IndexedFormulas.Placeholder(system, index))
                    ),
                ],
                [.. surveys.Select(survey => survey.Moments)],
                Steps,
                Constraints,
                options
            )
            from starts in Starts.Of(system, options, [])
            from solved in estimator.Solve(system, starts)
            from fit in Inference.Run(
                this,
                system.Indexes[0].Frame,
                rows =>
                    ReferenceEquals(rows.Sample, system.Sample)
                        ? solved
                        : estimator.Solve(system with { Sample = rows.Sample }, [solved.Minimum.Peak.Point])
            )
            select NonlinearSystemFit.Of(fit.Inference with { Design = system.Design }, solved, declared, outcomes);
    }

    private static Fin<Unit> CheckDistinct(VariableNode[] outcomes) =>
        outcomes.CountBy(outcome => outcome).FirstOrDefault(uses => uses.Value > 1).Key is { } repeated
            ? new InvalidVariable(
                $"{repeated}",
                $"'{repeated}' is the outcome of two equations.",
                "Give each equation its own."
            )
            : Check.Passed;
}
