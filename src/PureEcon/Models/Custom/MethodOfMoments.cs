namespace PureEcon;

/// <summary>That a residual, a formula of parameters and indexes, is uncorrelated with each of some instruments.</summary>
public sealed record Moment(Expr Residual, Terms Instruments)
{
    /// <summary>Whether a constant is among the instruments.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>Further instruments for a panel, with a column for each period and lag.</summary>
    public ValueList<LaggedInstruments> Lagged { get; init; } = [];
}

/// <summary>The generalized method of moments for any residuals: Stata's <c>gmm</c>. Its variance is robust by default.</summary>
public sealed record MethodOfMoments : FormulaModel<MomentFit>
{
    /// <summary>A model of one or more residuals.</summary>
    public MethodOfMoments(params ValueList<Moment> Moments) => (this.Moments, Vce) = (Moments, Vce.Robust);

    /// <summary>The moment conditions.</summary>
    public ValueList<Moment> Moments { get; init; }

    /// <inheritdoc cref="WeightSteps"/>
    public WeightSteps Steps { get; init; }

    internal override string Title => "Generalized method of moments";

    private protected override Fin<MomentFit> Fit(Dataset data, Execution execution) =>
        from declared in Declarations.Of([.. Moments.Select(moment => moment.Residual)], Equations)
        from fit in new MomentEstimator(this, Steps, Constraints, declared.Starting(Optimization))
        {
            Complete = WithLagged,
        }.Fit(
            data,
            declared.Equations,
            [
                .. Moments.Select(
                    (moment, i) =>
                        new Equation(Invariant($"instruments {i + 1}"), moment.Instruments)
                        {
                            // Lagged instruments join later, and until then the list must not be empty.
                            Constant = moment.Constant || moment.Lagged.Count > 0,
                        }
                ),
            ],
            index => [.. Moments.Select(moment => declared.Substitute(moment.Residual, index))],
            outcome: null,
            suggest: null,
            execution
        )
        select new MomentFit(fit.Inference, fit.Solved, Steps);

    private Fin<IndexSystem> WithLagged(IndexSystem system, Binder binder)
    {
        var first = system.Indexes.Length - Moments.Count;
        return from instruments in Moments
                .Zip(system.Indexes[first..], (moment, stated) => (moment, stated))
                .Each(each => LaggedInstruments.Join(each.stated, each.moment.Lagged, each.moment.Constant, binder))
            select system with
            {
                Indexes = [.. system.Indexes[..first], .. instruments],
            };
    }
}
