namespace PureEcon.Structural;

/// <summary>A fitted <see cref="LinearStructural"/>. Unless it is distribution-free, it is an <see cref="ILikelihoodFit"/>.</summary>
public record LinearStructuralFit : IndexFit, IHasObjective
{
    private LinearStructuralFit(Inference inference, PathSolved solved)
        : base(inference, [], solved.Peak.Log)
    {
        (Solved, SaturatedTest) = (solved, solved.Test("Test of the model against the saturated one"));
        PathCell[] held = [.. Layout.Cells.Where(cell => cell.Fixed is not (null or 0))];
        Derived =
            held.Length == 0
                ? Option<Estimates>.None
                : Coefficients.Derive(
                    [.. held.Select(cell => Layout.LabelOf(cell) with { Scale = IntervalScale.Linear })],
                    Array.ConvertAll(held, solved.System.HeldValue),
                    Matrix.Zero(held.Length, Coefficients.Count)
                );
    }

    /// <summary>That of all observed variables, the exogenous ones included; absent for a distribution-free fit.</summary>
    public Option<double> LogLikelihood => this is ILikelihoodFit ? Solved.Peak.Value : Option<double>.None;

    /// <summary>The weighted sum of squares that a distribution-free fit minimizes.</summary>
    public Option<double> Criterion =>
        this is ILikelihoodFit ? Option<double>.None : -2 * Solved.Peak.Value / Solved.System.Moments.Weight;

    /// <summary>The number of moments less the number of parameters.</summary>
    public int SpareMoments => Solved.SpareMoments;

    /// <summary>The test of the model's restrictions; absent if it has none, or the variance is robust, clustered or resampled.</summary>
    public Option<TestResult> SaturatedTest { get; }

    /// <summary>The variables with paths into them, latent or not.</summary>
    public ValueList<string> Outcomes => [.. Layout.Outcomes.Select(variable => Layout.Names[variable])];

    /// <summary>The parameters that are held at values other than zero.</summary>
    public override Option<Estimates> Derived { get; }

    internal PathSolved Solved { get; }

    internal PathLayout Layout => Solved.System.Layout;

    internal override Expr Index => ObservedPart(FirstOutcome);

    internal override Expr OmittedTerms => 0;

    internal override string LikelihoodKind =>
        $"structural equations of {string.Join(' ', Layout.Observed.Order(StringComparer.Ordinal))}";

    private protected override IEnumerable<Figure> SampleFigures =>
        Solved.System.Moments is { Codes.Count: var patterns }
            ? [new("Patterns of missing values", Cell.Count(patterns))]
            : [];

    private protected override IEnumerable<Figure> FitFigures =>
        [
            .. LogLikelihood.Map(value => new Figure(
                Solved.Model.HasFitTests ? "Log likelihood" : "Log pseudolikelihood",
                Cell.Fixed(value, 4)
            )),
            .. Criterion.Map(value => new Figure("Discrepancy", Cell.Fixed(value, 6))),
            new("Spare moments", Cell.Count(SpareMoments)),
        ];

    private protected override IEnumerable<Figure> FooterFigures =>
        SaturatedTest.AsEnumerable().SelectMany(test => test.Figures("Against the saturated model"));

    private int FirstOutcome => Layout.Outcomes.First(variable => !Layout.IsLatent(variable));

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) =>
        Solved.Objective.At(Solved.System.InverseBasis, coefficients);

    internal static LinearStructuralFit Of(Inference inference, PathSolved solved) =>
        solved.Objective is NormalDiscrepancy
            ? new WithLikelihood(inference, solved)
            : new LinearStructuralFit(inference, solved);

    /// <summary>Functions of the estimates, each given by its value and its derivative in a working parameter.</summary>
    internal Estimates Derive(
        string title,
        IReadOnlyList<(Label Label, double Value, Func<int, double> Slope)> functions
    ) =>
        Coefficients.Derive(
            [.. functions.Select(function => function.Label)],
            [.. functions.Select(function => function.Value)],
            Matrix
                .Create(functions.Count, Coefficients.Count, (i, k) => functions[i].Slope(k))
                .Times(Solved.System.InverseBasis)
        ) with
        {
            Title = title,
        };

    /// <summary>An equation with latent sources is predicted at their scores. Those have no variance, and so it has no margins.</summary>
    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var scores = FactorScores();
        (Prediction, Expr) Linear(Prediction kind, int outcome)
        {
            Expr[] latent =
            [
                .. Layout
                    .Paths.Where(path => path.To == outcome && Layout.IsLatent(path.From))
                    .Select(path => ValueOf(path) * scores[path.From]),
            ];
            var observed = outcome == FirstOutcome ? index : ObservedPart(outcome);
            return latent.Length == 0
                ? (kind, observed)
                : (kind.Given(EffectsAt.PosteriorMean), observed + Expr.Sum(latent));
        }
        return
        [
            Linear(Prediction.Linear, FirstOutcome),
            .. Layout.Outcomes.Select(outcome => Linear(Prediction.Linear.For(Layout.Names[outcome]), outcome)),
            .. Layout.LatentVariables.Select(latent =>
                (Prediction.RandomEffect(Layout.Names[latent]), scores[latent])
            ),
        ];
    }

    private protected override Expr? FormulaOf(Prediction kind, Expr index) => null;

    private Expr VariableAt(int variable) => variable == 0 ? 1 : Design.Columns[variable - 1].Formula;

    private Expr ValueOf(PathCell cell) =>
        cell.Fixed is { } held ? held : Coefficient(Array.IndexOf(Solved.System.Free, cell));

    private Expr ObservedPart(int outcome) =>
        Expr.Sum(
            Layout
                .Cells.Where(cell => cell.IsDirected && cell.To == outcome && !Layout.IsLatent(cell.From))
                .Select(cell => ValueOf(cell) * VariableAt(cell.From))
        );

    /// <summary>Each latent variable's linear projection on the observed ones, under the fitted moments.</summary>
    private Dictionary<int, Expr> FactorScores()
    {
        var (implied, origins) = (Solved.Implied, Solved.System.Origins);
        var triangle = Triangle.OfGram(implied.Observed, 0);
        return Layout.LatentVariables.ToDictionary(
            latent => latent,
            latent =>
                Expr.Sum(
                    triangle
                        .Solve(triangle.SolveTransposed([.. triangle.Kept.Select(j => implied.All[latent, j])]))
                        .Zip(triangle.Kept, (weight, j) => weight * (VariableAt(j) - origins[j]))
                )
        );
    }

    private sealed record WithLikelihood : LinearStructuralFit, ILikelihoodFit
    {
        public WithLikelihood(Inference inference, PathSolved solved)
            : base(inference, solved) { }

        public Option<double> NullLogLikelihood => default;

        public int ParameterCount => Solved.Peak.Free;

        double ILikelihoodFit.LogLikelihood => Solved.Peak.Value;
    }
}
