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

/// <summary>A probit with continuous endogenous regressors: Stata's <c>ivprobit</c>.</summary>
public sealed record InstrumentalProbit : EndogenousRegressorModel<InstrumentalProbitFit>
{
    /// <summary>A model of a binary outcome.</summary>
    /// <param name="Outcome">The outcome. Any value but zero is a success.</param>
    /// <param name="Regressors">The exogenous regressors.</param>
    /// <param name="Endogenous">The endogenous ones, as plain variables.</param>
    /// <param name="Instruments">The excluded instruments.</param>
    public InstrumentalProbit(string Outcome, Terms Regressors, Terms Endogenous, Terms Instruments)
        : base(Outcome, Regressors, Endogenous, Instruments) { }

    /// <inheritdoc cref="ProbitMethod"/>
    public ProbitMethod Method { get; init; }

    internal override string Title =>
        Method switch
        {
            ProbitMethod.TwoStep => "Two-step probit with endogenous regressors",
            ProbitMethod.ControlFunction => "Control-function probit with endogenous regressors",
            _ => "Probit with endogenous regressors",
        };

    /// <summary>A probit's scores have no common variance, so stacked moments have no conventional one.</summary>
    internal override Vce EffectiveVce =>
        Method == ProbitMethod.ControlFunction && Vce == Vce.Conventional ? Vce.Robust : base.EffectiveVce;

    private protected override Fin<InstrumentalProbitFit> Fit(Dataset data, Execution execution) =>
        from equations in EquationsOf(new BernoulliFamily(Link.Probit), data)
        from fit in Method switch
        {
            ProbitMethod.TwoStep => FitInTwoSteps(equations, data, execution)
                .Map(solved => new InstrumentalProbitFit(solved)),
            ProbitMethod.ControlFunction => RefuseLikelihoodOptions()
                .Bind(_ => new ControlFunctionProbit(this, equations).Fit(data, execution)),
            _ => FitJointly(equations, data, execution)
                .Map<InstrumentalProbitFit>(solved => new JointProbitFit(solved)),
        }
        select fit;
}
