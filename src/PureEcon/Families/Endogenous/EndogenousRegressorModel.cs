namespace PureEcon;

/// <summary>A model of a latent normal outcome, some of whose regressors are continuous and endogenous.</summary>
public abstract record EndogenousRegressorModel<TFit> : RegressionModel<TFit>
    where TFit : EndogenousRegressorFit
{
    private protected EndogenousRegressorModel(
        string outcome,
        Terms regressors,
        Terms endogenous,
        Terms instruments
    )
        : base(outcome, regressors) => (Endogenous, Instruments) = (endogenous, instruments);

    /// <summary>The endogenous regressors.</summary>
    public Terms Endogenous { get; init; }

    /// <summary>The instruments that are not regressors.</summary>
    public Terms Instruments { get; init; }

    /// <summary>
    /// For maximum likelihood, first stages with regressors of their own, each named after its endogenous regressor and
    /// free to use those listed before it. Any other first stage has all exogenous regressors and instruments.
    /// </summary>
    public ValueList<Equation> FirstStages { get; init; } = [];

    /// <summary>Whether the outcome's equation and the usual first stages have constants.</summary>
    public bool Constant { get; init; } = true;

    /// <inheritdoc cref="LikelihoodModel{TFit}.Offset"/>
    public Expr? Offset { get; init; }

    /// <summary>For maximum likelihood, linear equations that the coefficients must satisfy.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal sealed override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    private protected Fin<EndogenousEquations> EquationsOf(Family family, Dataset data) =>
        from _ in Optimization.Validate().Bind(_ => family.Validate())
        from outcome in OutcomeOf(data)
        from equations in EndogenousEquations.Of(this, outcome, family, data)
        select equations;

    private protected Fin<JointSolved> FitJointly(
        EndogenousEquations equations,
        Dataset data,
        Execution execution
    ) => new JointLikelihood(this, equations, Constraints, Optimization).Fit(data, execution);

    private protected Fin<EndogenousSolved> FitInTwoSteps(
        EndogenousEquations equations,
        Dataset data,
        Execution execution
    ) =>
        from _ in RefuseLikelihoodOptions()
        from __ in Check.That(
            EffectiveVce is Vce.ModelBased or Vce.Bootstrapped or Vce.Jackknifed,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    "The two-step estimator has no robust or clustered variance, which sampling weights need too.",
                    "Resample it, or use another method."
                )
        )
        from solved in new NeweyTwoStep(this, equations, Optimization).Fit(data, execution)
        select solved;

    private protected Fin<Unit> RefuseLikelihoodOptions() =>
        Check.That(
            FirstStages.Count + Constraints.Count + Optimization.Start.Count == 0,
            () =>
                new InvalidOption(
                    "Method",
                    "Constraints, starting values and first stages with their own regressors need the joint likelihood.",
                    "Leave them out, or use maximum likelihood."
                )
        );
}
