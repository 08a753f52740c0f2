namespace PureEcon;

/// <summary>That a residual, a formula of parameters and indexes, is uncorrelated with each of some instruments.</summary>
public sealed record Moment(Expr Residual, Terms Instruments)
{
    /// <summary>Whether a constant is among the instruments.</summary>
    public bool Constant { get; init; } = true;
}

/// <summary>The generalized method of moments for any residuals: Stata's <c>gmm</c>. Its variance is robust by default.</summary>
public sealed record MethodOfMoments : FormulaModel<MomentFit>
{
    /// <summary>A model of one or more residuals.</summary>
    public MethodOfMoments(params ValueList<Moment> moments) => (Moments, Vce) = (moments, Vce.Robust);

    /// <summary>The moment conditions.</summary>
    public ValueList<Moment> Moments { get; init; }

    /// <inheritdoc cref="WeightSteps"/>
    public WeightSteps Steps { get; init; }

    internal override string Title => "Generalized method of moments";

    private protected override Fin<MomentFit> Fit(Dataset data, Execution execution) =>
        from declared in Declarations.Of([.. Moments.Select(moment => moment.Residual)], Equations)
        from fit in new MomentEstimator(this, Steps, Constraints, declared.Starting(Optimization)).Fit(
            data,
            declared.Equations,
            [
                .. Moments.Select(
                    (moment, i) =>
                        new Equation(Invariant($"instruments {i + 1}"), moment.Instruments)
                        {
                            Constant = moment.Constant,
                        }
                ),
            ],
            index => [.. Moments.Select(moment => declared.Substitute(moment.Residual, index))],
            outcome: null,
            suggest: null,
            execution
        )
        select new MomentFit(fit.Inference, fit.Solved, Steps);
}
