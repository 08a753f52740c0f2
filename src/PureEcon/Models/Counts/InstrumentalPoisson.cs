namespace PureEcon.Counts;

/// <summary>What is taken to be uncorrelated with the instruments, given the exponential mean μ.</summary>
public enum CountResidual
{
    /// <summary>y - μ.</summary>
    Additive,

    /// <summary>y / μ - 1.</summary>
    Multiplicative,

    /// <summary>
    /// y / (μ exp(c v)) - 1, with the regressors and v as instruments, where v is each endogenous regressor's linear
    /// first-stage residual. The coefficients c, named <c>c_name</c>, test exogeneity.
    /// </summary>
    ControlFunction,
}

/// <summary>An exponential mean with endogenous regressors, by GMM: Stata's <c>ivpoisson</c>. Its variance is robust by default.</summary>
public sealed record InstrumentalPoisson : RegressionModel<InstrumentalPoissonFit>
{
    /// <summary>A model of an outcome from zero up.</summary>
    /// <param name="Outcome">The outcome.</param>
    /// <param name="Regressors">The exogenous regressors.</param>
    /// <param name="Endogenous">The endogenous ones.</param>
    /// <param name="Instruments">The excluded instruments.</param>
    public InstrumentalPoisson(string Outcome, Terms Regressors, Terms Endogenous, Terms Instruments)
        : base(Outcome, Regressors) =>
        (this.Endogenous, this.Instruments, Vce) = (Endogenous, Instruments, Vce.Robust);

    /// <summary>The endogenous regressors.</summary>
    public Terms Endogenous { get; init; }

    /// <summary>The instruments that are not regressors.</summary>
    public Terms Instruments { get; init; }

    /// <inheritdoc cref="CountResidual"/>
    public CountResidual Residual { get; init; }

    /// <inheritdoc cref="WeightSteps"/>
    public WeightSteps Steps { get; init; }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constant"/>
    public bool Constant { get; init; } = true;

    /// <inheritdoc cref="LikelihoodModel{TFit}.Offset"/>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="CountModel.Exposure"/>
    public Expr? Exposure { get; init; }

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal override string Title => "Exponential mean with endogenous regressors";

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    private protected override Fin<InstrumentalPoissonFit> Fit(Dataset data, Execution execution) =>
        from outcome in OutcomeOf(data)
        from roles in EquationTerms
            .Expand(Regressors, Endogenous, Instruments, data)
            .Bind(terms => terms.CheckRoles(outcome))
        from controlled in Residual == CountResidual.ControlFunction
            ? data.Resolve(Endogenous)
            : ValueList.Create<Column>()
        from _ in Check.That(
            Residual != CountResidual.ControlFunction || Steps == WeightSteps.Two,
            () =>
                new InvalidOption(
                    nameof(Steps),
                    "The control function is exactly identified, so it has no weight matrix to choose.",
                    "Leave Steps out."
                )
        )
        from excluded in Design.Expand(Instruments, data)
        from __ in Check.That(
            controlled.Count <= excluded.Length || excluded.Any(term => term.Parts.Any(part => part.IsFactor)),
            () =>
                new InsufficientData(
                    "The model is underidentified: it has fewer excluded instruments than endogenous regressors.",
                    "Add instruments."
                )
        )
        let main = new Equation($"{outcome}", Endogenous + Regressors)
        {
            Constant = Constant,
            Offset = CountModel.WithExposure(Offset, Exposure),
        }
        let system = controlled.Count > 0
            ? WithControls(main, outcome, [.. controlled.Select(column => column.Name)])
            : Direct(main, outcome)
        from fit in new MomentEstimator(this, Steps, [], Optimization).Fit(
            data,
            system.Indexes,
            system.Instruments,
            system.Residuals,
            outcome,
            (parameters, binder) => Start(parameters, outcome, binder),
            execution
        )
        select new InstrumentalPoissonFit(
            fit.Inference,
            fit.Solved,
            Steps,
            [.. controlled.Select(column => column.Name)]
        );

    private Equation Exogenous(string name) => new(name, Regressors + Instruments) { Constant = Constant };

    private Conditions Direct(Equation main, Expr y) =>
        new(
            [main],
            [Exogenous("instruments")],
            index => [Residual == CountResidual.Additive ? y - Expr.Exp(index(0)) : y * Expr.Exp(-index(0)) - 1]
        );

    /// <summary>As in Stata, the first-stage residual is held fixed where it serves as an instrument, and not inside the mean.</summary>
    private Conditions WithControls(Equation main, Expr y, string[] names)
    {
        Expr[] Residuals(Func<int, Expr> index)
        {
            Expr[] controls = [.. names.Select((name, i) => Expr.Variable(name) - index(1 + i))];
            var error =
                y
                    * Expr.Exp(
                        -index(0) - Expr.Sum(controls.Select((control, i) => index(1 + names.Length + i) * control))
                    )
                - 1;
            return [error, .. controls, .. controls.Select(control => error * Operations.Held.Of(control))];
        }
        Equation[] stages = [.. names.Select(Exogenous)];
        Equation[] coefficients = [.. names.Select(name => new Equation($"c_{name}", Terms.None))];
        return new(
            [main, .. stages, .. coefficients],
            [main with { Offset = null }, .. stages, .. coefficients],
            Residuals
        );
    }

    /// <summary>The constant that fits the mean, and each first stage by least squares.</summary>
    private static Fin<double[]> Start(IndexSystem system, VariableNode outcome, Binder binder) =>
        from survey in OutcomeSurvey.Of(
            new PoissonFamily(),
            outcome,
            system.Indexes[0].Equation.Offset,
            system.Sample,
            binder
        )
        from stages in system
            .Indexes.Skip(1)
            .Each(index =>
                index.Equation.IsScalar
                    ? new double[1]
                    : index.LeastSquaresOf(Expr.Variable(index.Equation.Name), binder)
            )
        select (double[])
            [
                .. system.PointOfConstants(_ => Math.Log(survey.Moments.Mean) - survey.MeanOffset)[
                    ..system.Indexes[0].Size
                ],
                .. stages.SelectMany(stage => stage),
            ];

    private sealed record Conditions(
        Equation[] Indexes,
        Equation[] Instruments,
        Func<Func<int, Expr>, Expr[]> Residuals
    );
}

/// <summary>A fitted <see cref="InstrumentalPoisson"/> model. Under a control function its mean includes the first-stage residuals.</summary>
public sealed record InstrumentalPoissonFit : MomentFit
{
    private readonly ValueList<string> controlled;

    internal InstrumentalPoissonFit(
        Inference inference,
        MomentSolved solved,
        WeightSteps steps,
        ValueList<string> controlled
    )
        : base(inference, solved, steps) => this.controlled = controlled;

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var controls = Expr.Sum(
            controlled.Select(name =>
                FullIndex($"c_{name}", index) * (Expr.Variable(name) - FullIndex(name, index))
            )
        );
        var mean = Expr.Exp(MainIndex(index) + controls);
        return
        [
            (Prediction.Mean, mean),
            (Prediction.Rate, Expr.Exp(index + controls)),
            (Prediction.Residual, OutcomeFormula - mean),
            .. base.Formulas(index),
        ];
    }
}
