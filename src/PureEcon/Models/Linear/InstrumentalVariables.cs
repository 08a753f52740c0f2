namespace PureEcon.Linear;

/// <summary>A linear equation with endogenous regressors: Stata's <c>ivregress</c>.</summary>
/// <param name="Outcome">The dependent variable.</param>
/// <param name="Regressors">The exogenous regressors, which are their own instruments.</param>
/// <param name="Endogenous">The regressors that may be correlated with the error.</param>
/// <param name="Instruments">The instruments that are excluded from the equation.</param>
public sealed record InstrumentalVariables(string Outcome, Terms Regressors, Terms Endogenous, Terms Instruments)
    : RegressionModel<InstrumentalVariablesFit>(Outcome, Regressors)
{
    /// <summary>The estimator; by default two-stage least squares.</summary>
    public InstrumentMethod Method { get; init; } = InstrumentMethod.TwoStage;

    /// <inheritdoc cref="LinearRegression.Constant"/>
    public bool Constant { get; init; } = true;

    /// <summary>Factors whose effects are removed and not reported. They imply <see cref="SmallSample"/>.</summary>
    public Terms Absorb { get; init; } = Terms.None;

    /// <summary>Gives the variance the factors of least squares, with t and F tests in place of z and chi-squared.</summary>
    public bool SmallSample { get; init; }

    internal override string Title => $"Instrumental-variables regression ({Method})";

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    internal override Vce EffectiveVce =>
        Vce == Vce.Conventional && WeightMatrix != Vce.Conventional ? WeightMatrix : base.EffectiveVce;

    /// <summary>The number of absorbed effects can grow with the sample, so no limit excuses leaving them uncounted.</summary>
    internal bool CountsParameters => SmallSample || !Absorb.IsEmpty;

    private Vce WeightMatrix => (Method as InstrumentMethod.Weighted)?.WeightMatrix ?? Vce.Conventional;

    private protected override Fin<InstrumentalVariablesFit> Fit(Dataset data, Execution execution) =>
        from _ in Method.Validate()
        from __ in Check.That(
            Constant || Absorb.IsEmpty,
            () =>
                new InvalidOption(
                    nameof(Constant),
                    "Absorbed effects include a constant.",
                    "Keep the constant, or absorb nothing."
                )
        )
        from absorbed in Absorption.Names(Absorb, data)
        let needs = new FrameNeeds
        {
            Constant = Constant,
            Endogenous = Endogenous,
            Instruments = Instruments,
            Groups = [.. absorbed, .. WeightMatrix.VariablesIn(data)],
        }
        from frame in WithoutWeightScale().BuildFrame(data, needs, execution)
        from fit in Inference.Run(this, frame, rows => Solve(rows, absorbed))
        select new InstrumentalVariablesFit(fit.Inference, fit.Solved, absorbed);

    /// <summary>As in least squares, importance weights count as observations only under the conventional variance.</summary>
    private InstrumentalVariables WithoutWeightScale() =>
        Weights?.Kind == WeightKind.Importance && EffectiveVce != Vce.Conventional
            ? this with
            {
                Weights = Weights.Analytic(Weights.Value),
            }
            : this;

    private Fin<Solved> Solve(Frame frame, string[] absorbed) =>
        from equation in InstrumentedEquation.Of(frame, absorbed)
        from estimate in Method.Solve(equation.Space, equation.Counting)
        select new Solved(equation, estimate, CountsParameters);

    internal sealed record Solved(InstrumentedEquation Equation, InstrumentedSolution Estimate, bool SmallSample)
        : ISolved
    {
        public Solution Solution =>
            field ??= Estimate.Linear.ToSolution(() => Estimate.Sandwich(Equation.Counting, SmallSample));
    }
}
