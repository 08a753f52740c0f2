namespace PureEcon.Spatial;

/// <summary>
/// A fitted spatial autoregression. Under the name of its weights, a lag's coefficient has the name of the regressor or
/// outcome, and ρ that of the outcome behind <c>e.</c>
/// </summary>
public record SpatialFit : ModelFit
{
    internal SpatialFit(Inference inference, SpatialDesign design)
        : base(inference)
    {
        double[] values = [.. Coefficients.Values];
        var rho = values[design.Count..(design.Count + design.Lags.Error.Length)];
        int[] spatial =
        [
            .. Enumerable
                .Range(0, design.Count + rho.Length)
                .Where(j => j >= design.Count || design.Right[j].Column.Equation is not null),
        ];
        SpatialTest = Coefficients.Select(spatial).TestZero("Wald test that all spatial terms are zero");
        Predictor = new SpatialPredictor(
            Design.Columns.Any(column => column.Equation is not null),
            [
                OutcomeVariable!,
                .. FittedSystem.VariablesOf(design.Frame.Instrumentation.Excluded),
                .. Specification.Vce.VariablesIn(Sample.Data).Select(name => new VariableNode(name, default)),
            ]
        );
        var form = ReducedForm.Of(design.Lags, values[design.FirstOutcomeLag..design.Count], design.Execution);
        PseudoRSquared = form.ToOption()
            .Bind(reduced => SquaredCorrelation(reduced.Apply(IndexOf(design, values)), design.Uncentred[^1]));
        Notes =
        [
            .. Notes,
            .. form.Match<Note[]>(
                reduced => reduced.IsStable ? [] : [Unstable("outcome")],
                error =>
                    [
                        new(
                            NoteKind.Unavailable,
                            nameof(PseudoRSquared),
                            $"There is no pseudo R-squared, and no check of stability. {error.Message}"
                        ),
                    ]
            ),
            .. IsStable(design, rho) ? [] : new[] { Unstable("error") },
        ];
    }

    /// <summary>The squared correlation of the outcome with its reduced-form mean; absent if that does not vary.</summary>
    public Option<double> PseudoRSquared { get; }

    /// <summary>The Wald test that every lag's coefficient is zero; absent without lags.</summary>
    public Option<TestResult> SpatialTest { get; }

    /// <summary>The unit's own regressors.</summary>
    internal override Expr Index =>
        Expr.Sum(
            Columns
                .Where(each => each.Column.Equation is null)
                .Select(each => Coefficient(each.Index) * each.Column.Formula)
        );

    internal override GroupPredictor Predictor { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        Sample.IsPanel ? [new("Units", Cell.Count(Sample.Panels))] : [];

    private protected override IEnumerable<Figure> FitFigures =>
        PseudoRSquared.Map(share => new Figure("Pseudo R-squared", Cell.Fixed(share, 4)));

    private protected override IEnumerable<Figure> FooterFigures =>
        SpatialTest.AsEnumerable().SelectMany(test => test.Figures("Spatial terms"));

    internal static Note Unstable(string lagged) =>
        new(
            NoteKind.Caution,
            lagged,
            $"The coefficients of the {lagged} lags are outside their stable range, where spillovers would not die out. Check the weights and the instruments."
        );

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [(Prediction.Linear, index)];

    private static double[] IndexOf(SpatialDesign design, double[] coefficients)
    {
        var index = new double[design.Outcome.Length];
        for (var j = 0; j < design.FirstOutcomeLag; j++)
            Sums.AddScaled(index, design.Uncentred[j], coefficients[j]);
        return index;
    }

    private static bool IsStable(SpatialDesign design, double[] rho) =>
        design.Lags.Error.Select((matrix, r) => Math.Abs(rho[r]) * matrix.EigenvalueBound()).Sum() < 1
        || SparsePencil
            .AroundIdentity(design.Lags.Error, design.Execution)
            .ForAll(pencil => pencil.IsPositive([1, .. rho.Select(each => -each)]));

    private static Option<double> SquaredCorrelation(double[] fitted, double[] outcome)
    {
        static double[] Centred(double[] values, double mean) => Array.ConvertAll(values, value => value - mean);
        var (x, y) = (Centred(fitted, fitted.Average()), Centred(outcome, outcome.Average()));
        return Sums.Dot(x, x) > 1e-24 * Sums.Dot(fitted, fitted)
            ? Math.Pow(Sums.Dot(x, y), 2) / Sums.Dot(x, x) / Sums.Dot(y, y)
            : Option<double>.None;
    }
}

/// <summary>A spatial autoregression fitted by maximum likelihood.</summary>
public sealed record SpatialLikelihoodFit : SpatialFit, ILikelihoodFit
{
    internal SpatialLikelihoodFit(Inference inference, SpatialDesign design, double logLikelihood)
        : base(inference, design) => LogLikelihood = logLikelihood;

    /// <inheritdoc/>
    public double LogLikelihood { get; }

    Option<double> ILikelihoodFit.NullLogLikelihood => default;

    /// <summary>Fixed effects leave a likelihood of contrasts, which compares with no likelihood of the rows.</summary>
    internal override string LikelihoodKind => Specification.Title;

    private protected override IEnumerable<Figure> FitFigures =>
        [new("Log likelihood", Cell.Fixed(LogLikelihood, 4)), .. base.FitFigures];
}
