namespace PureEcon.Selection;

/// <summary>
/// Heckman's (1979) two steps: a probit of selection, and then least squares on the selected rows with the inverse Mills
/// ratio added, whose coefficient is <c>/lambda</c>. Every variance allows for the first step.
/// </summary>
public sealed record HeckmanTwoStep(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionModel<HeckmanTwoStepFit>(Outcome, Regressors, Selection)
{
    internal const string Lambda = "lambda";
    internal const string Sigma = "sigma";

    internal override string Title => "Heckman selection model, in two steps";

    private protected override Fin<HeckmanTwoStepFit> Fit(Dataset data, Execution execution) =>
        from _ in Validate(Optimization)
        from outcome in OutcomeOf(data)
        from rule in RuleFor(outcome, data)
        let main = OutcomeEquation($"{outcome}", outcome, Regressors)
        let regime = new Regime(new(new NormalFamily(), Copula.Gaussian), rule, IsSelected: true, main, IsNormal)
        from sample in SelectionSample.Of(this, [regime], _ => [Lambda, Sigma], new(data), execution)
        let system = sample.System
        from fit in Inference.Run(
            this,
            system.Indexes[0].Frame with
            {
                Sample = system.Sample,
            },
            frame => Solve(system with { Sample = frame.Sample }, regime, sample.Selection, Optimization)
        )
        select new HeckmanTwoStepFit(fit.Inference with { Design = system.Design }, sample, fit.Solved.Log);

    internal static Fin<Unit> Validate(Optimization options) =>
        options.Start.Count == 0
            ? options.Validate()
            : new InvalidOption(nameof(Optimization), "The two steps take no starting values.", "Leave them out.");

    internal static Fin<Solved> Solve(
        IndexSystem system,
        Regime regime,
        OwnLikelihood selection,
        Optimization options,
        int errors = 1
    )
    {
        var binder = new Binder(system.Sample.Data);
        var second = new MillsRegression(system, binder, regime, errors);
        return from probit in selection.Maximize(system, binder, options)
            from free in second.Solve(probit.Peak.Point)
            let pairs = free[^(2 * errors)..^errors]
                .Zip(free[^errors..], (lambda, sigma) => (lambda, sigma))
                .ToArray()
            let point = (double[])
                [.. free[..^errors], .. pairs.Select(pair => Math.Max(pair.sigma, Math.Abs(pair.lambda)))]
            let peak = new Peak(
                point,
                probit.Peak.Value,
                Matrix.Zero(0, 0),
                point.Length,
                [],
                [.. pairs.SelectMany(pair => NotesOn(pair.lambda / pair.sigma))]
            )
            let solution = system.SolutionAt(
                peak,
                () => second.ModelBasedVariance(point).Bind(variance => second.Sandwich(point, variance))
            )
            select new Solved(solution, probit.Peak.Log);
    }

    private static ValueList<Note> NotesOn(double rho) =>
        Math.Abs(rho) <= 1
            ? []
            :
            [
                new(
                    NoteKind.Boundary,
                    "rho",
                    Invariant(
                        $"The two steps imply a rho of {rho:G4}, which is outside its range. It is set to {Math.CopySign(1, rho)}, and sigma to the size of lambda."
                    )
                ),
            ];

    internal sealed record Solved(Solution Solution, ValueList<Iteration> Log) : ISolved;
}

/// <summary>A fitted <see cref="HeckmanTwoStep"/>. Its iterations are the probit's.</summary>
public sealed record HeckmanTwoStepFit : IndexFit, ISelectionFit
{
    private static readonly Expr Lambda = Expr.Parameter(Label.Ancillary + HeckmanTwoStep.Lambda);
    private static readonly Expr Sigma = Expr.Parameter(Label.Ancillary + HeckmanTwoStep.Sigma);

    private readonly string selection;
    private readonly Expr guard;

    internal HeckmanTwoStepFit(Inference inference, SelectionSample sample, ValueList<Iteration> log)
        : base(inference, sample.System.Indexes.Select(index => index.Equation), log)
    {
        var index = sample.System.Indexes[1];
        (selection, guard) = (index.Equation.Name, index.Frame.Design.IndicatorGuard);
        SelectedObservations = sample.SelectedObservations;
        Derived = Coefficients.Derive([(new Label("", "rho", IntervalScale.Atanh), Lambda / Sigma)]).ToOption();
        Notes = [.. Notes, .. sample.Notes];
    }

    /// <inheritdoc/>
    public double SelectedObservations { get; }

    /// <summary>The errors' correlation <c>rho</c>, which is lambda over sigma.</summary>
    public override Option<Estimates> Derived { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        SelectionSample.Figures(Observations, SelectedObservations);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var (main, selecting) = (MainIndex(index), FullIndex(selection, index) + guard);
        var level = Expr.Exp(
            main + Sigma * Sigma / 2 + Expr.LogNormalCdf(selecting + Lambda) - Expr.LogNormalCdf(selecting)
        );
        return
        [
            (Prediction.Mean, main),
            (Prediction.Rate, index),
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula - main),
            (Prediction.LatentDeviation, Sigma),
            .. SelectionPredictions.OfSelection(Link.Probit, selecting),
            .. SelectionPredictions.OfMeans(
                main + Lambda * Expr.InverseMills(selecting),
                level,
                Expr.NormalCdf(selecting)
            ),
        ];
    }
}
