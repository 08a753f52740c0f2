namespace PureEcon.Binary;

/// <summary>How an <see cref="InstrumentalProbit"/> is estimated.</summary>
public enum ProbitMethod
{
    /// <summary>The joint likelihood of the outcome and the endogenous regressors. The outcome's error has variance one.</summary>
    MaximumLikelihood,

    /// <summary>
    /// Newey's (1987) minimum chi-squared estimator, on the scale of <see cref="ControlFunction"/>. Its variance is
    /// conventional or resampled.
    /// </summary>
    TwoStep,

    /// <summary>
    /// A probit with the first-stage residuals added (Rivers and Vuong 1988), whose coefficients are <c>/c_name</c>. The
    /// outcome's error has standard deviation <c>/sigma_u</c>. The variance is robust by default, and allows for the first stage.
    /// </summary>
    ControlFunction,
}

/// <summary>A probit with continuous endogenous regressors: Stata's <c>ivprobit</c>, and <c>eprobit, endogenous()</c>.</summary>
public sealed record InstrumentalProbit : RegressionModel<InstrumentalProbitFit>
{
    /// <summary>A model of a binary outcome.</summary>
    /// <param name="outcome">The outcome. Any value but zero is a success.</param>
    /// <param name="regressors">The exogenous regressors.</param>
    /// <param name="endogenous">The endogenous ones, as plain variables.</param>
    /// <param name="instruments">The excluded instruments.</param>
    public InstrumentalProbit(string outcome, Terms regressors, Terms endogenous, Terms instruments)
        : base(outcome, regressors) => (Endogenous, Instruments) = (endogenous, instruments);

    /// <summary>The endogenous regressors.</summary>
    public Terms Endogenous { get; init; }

    /// <summary>The instruments that are not regressors.</summary>
    public Terms Instruments { get; init; }

    /// <inheritdoc cref="ProbitMethod"/>
    public ProbitMethod Method { get; init; }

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

    internal override string Title =>
        Method switch
        {
            ProbitMethod.TwoStep => "Two-step probit with endogenous regressors",
            ProbitMethod.ControlFunction => "Control-function probit with endogenous regressors",
            _ => "Probit with endogenous regressors",
        };

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    /// <summary>A probit's scores have no common variance, so stacked moments have no conventional one.</summary>
    internal override Vce EffectiveVce =>
        Method == ProbitMethod.ControlFunction && Vce == Vce.Conventional ? Vce.Robust : base.EffectiveVce;

    private protected override Fin<InstrumentalProbitFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => CheckMethod())
        from outcome in OutcomeOf(data)
        from equations in ProbitEquations.Of(this, outcome, data)
        from fit in Method switch
        {
            ProbitMethod.TwoStep => new NeweyProbit(this, equations).Fit(data, execution),
            ProbitMethod.ControlFunction => new ControlFunctionProbit(this, equations).Fit(data, execution),
            _ => new JointProbit(this, equations).Fit(data, execution),
        }
        select fit;

    private Fin<Unit> CheckMethod()
    {
        var hasLikelihoodOptions = FirstStages.Count + Constraints.Count + Optimization.Start.Count > 0;
        if (Method != ProbitMethod.MaximumLikelihood && hasLikelihoodOptions)
            return new InvalidOption(
                nameof(Method),
                "Constraints, starting values and first stages with their own regressors need the joint likelihood.",
                "Leave them out, or use maximum likelihood."
            );
        return Check.That(
            Method != ProbitMethod.TwoStep || EffectiveVce is Vce.ModelBased or Vce.Bootstrapped or Vce.Jackknifed,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    "The two-step estimator has no robust or clustered variance, which sampling weights need too.",
                    "Resample it, or use maximum likelihood or the control function."
                )
        );
    }
}
