namespace PureEcon.Censoring;

/// <summary>How an <see cref="InstrumentalTobit"/> is estimated.</summary>
public enum TobitMethod
{
    /// <summary>The joint likelihood of the outcome and the endogenous regressors.</summary>
    MaximumLikelihood,

    /// <summary>Newey's (1987) minimum chi-squared estimator. Its variance is conventional or resampled.</summary>
    TwoStep,
}

/// <summary>A tobit with continuous endogenous regressors: Stata's <c>ivtobit</c>.</summary>
/// <param name="Outcome">The censored outcome.</param>
/// <param name="Regressors">The exogenous regressors.</param>
/// <param name="Endogenous">The endogenous ones, as plain variables.</param>
/// <param name="Instruments">The excluded instruments.</param>
public sealed record InstrumentalTobit(string Outcome, Terms Regressors, Terms Endogenous, Terms Instruments)
    : EndogenousRegressorModel<InstrumentalTobitFit>(Outcome, Regressors, Endogenous, Instruments)
{
    /// <inheritdoc cref="Tobit.Lower"/>
    public Expr? Lower { get; init; }

    /// <inheritdoc cref="Tobit.Upper"/>
    public Expr? Upper { get; init; }

    /// <inheritdoc cref="TobitMethod"/>
    public TobitMethod Method { get; init; }

    internal override string Title =>
        $"{(Method == TobitMethod.TwoStep ? "Two-step tobit" : "Tobit")} with endogenous regressors";

    private protected override Fin<InstrumentalTobitFit> Fit(Dataset data, Execution execution) =>
        from provisional in EquationsOf(Limits.Provisional(Lower, Upper), data)
        from system in provisional.Bind(this, new(data), [], execution)
        from limits in Limits.Of(provisional.Outcome, Lower, Upper, system.Sample, new(data))
        let equations = provisional with
        {
            Family = limits.Family,
        }
        from fit in Method == TobitMethod.TwoStep
            ? FitInTwoSteps(equations, data, execution).Map(solved => new InstrumentalTobitFit(solved, limits))
            : FitJointly(equations, data, execution)
                .Map<InstrumentalTobitFit>(solved => new JointTobitFit(solved, limits))
        select fit;
}

/// <summary>A fitted <see cref="InstrumentalTobit"/>. Its predictions are structural: those if the regressors were set, whatever the first-stage errors.</summary>
public record InstrumentalTobitFit : EndogenousRegressorFit
{
    private readonly Limits limits;

    internal InstrumentalTobitFit(EndogenousSolved solved, Limits limits)
        : base(solved) => (this.limits, Notes) = (limits, [.. Notes, .. limits.NotesOn(Outcome)]);

    /// <inheritdoc cref="TobitFit.Counts"/>
    public CensoringCounts Counts => limits.Counts;

    private protected override IEnumerable<Figure> SampleFigures => Counts.Figures;

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. base.Formulas(index),
            (Prediction.Mean, new NormalWindow(MainIndex(index), Scale, limits.Lower, limits.Upper).CensoredMean),
            (Prediction.LatentDeviation, Scale),
        ];
}

/// <summary>What <see cref="InstrumentalTobit"/> returns under maximum likelihood.</summary>
public sealed record JointTobitFit : InstrumentalTobitFit, ILikelihoodFit, IHasObjective
{
    private readonly LikelihoodFit likelihood;

    internal JointTobitFit(JointSolved solved, Limits limits)
        : base(solved.Common, limits) => (likelihood, Derived) = (solved.Likelihood, solved.Derived);

    /// <summary>The errors' correlations, standard deviations and variances: <c>corr(e.x,e.y)</c>, <c>sd(e.y)</c>, <c>var(e.y)</c>.</summary>
    public override Option<Estimates> Derived { get; }

    /// <inheritdoc/>
    public double LogLikelihood => likelihood.LogLikelihood;

    int ILikelihoodFit.ParameterCount => ((ILikelihoodFit)likelihood).ParameterCount;

    Option<double> ILikelihoodFit.NullLogLikelihood => default;

    private protected override Expr Scale =>
        Expr.Exp(Expr.Parameter(Label.Ancillary + JointLikelihood.DeviationOf(0)));

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) => likelihood.ObjectiveAt(coefficients);
}
