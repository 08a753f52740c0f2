namespace PureEcon.Linear;

/// <summary>A fitted <see cref="LinearRegression"/>.</summary>
public sealed record LinearRegressionFit : ModelFit, ILikelihoodFit, IHasErrorVariance
{
    // A leverage this close to one is one, and the row's residual is rounding error.
    private const double Saturated = 1e-10;

    private readonly Expr? absorbedEffects;

    internal LinearRegressionFit(Inference inference, LinearRegression.Solved solved, string[] absorbed)
        : base(inference)
    {
        var outcome = inference.Frame.OutcomeColumn;
        var transformed = SumsOfSquares.Of(solved.Linear, solved.Counting);
        Squares = solved.Absorption is null
            ? transformed
            : transformed with
            {
                Total = solved.Problem.TotalSquares[outcome],
            };
        (Observations, AbsorbedDegreesOfFreedom) = (Squares.Observations, solved.Counting.Absorbed);
        absorbedEffects = solved.Absorption?.Formula(absorbed, solved.Linear.Regression);
        Precision = PrecisionOf(inference.Frame.Sample, Specification.Weights);
        Notes = [.. Notes, .. solved.Absorption?.Notes ?? [], .. Squares.NotesOn(Outcome)];
    }

    /// <summary>The sums of squares, R-squared and the root mean squared error. Absorbed effects count as explained.</summary>
    public SumsOfSquares Squares { get; }

    /// <summary>The number of independent absorbed effects, beyond the constant.</summary>
    public int AbsorbedDegreesOfFreedom { get; }

    /// <inheritdoc/>
    public double LogLikelihood => Squares.LogLikelihood;

    /// <inheritdoc/>
    public Option<double> NullLogLikelihood => Squares.NullLogLikelihood;

    double IHasErrorVariance.ErrorVariance => Math.Pow(Squares.RootMeanSquaredError, 2);

    int ILikelihoodFit.ParameterCount => Coefficients.Count + AbsorbedDegreesOfFreedom;

    /// <summary>The error variance over that of a row's own error: its analytic weight as the fit scaled it, or one.</summary>
    internal Expr Precision { get; }

    internal bool Absorbs => absorbedEffects is not null;

    internal override Error? WhyWithheld(Prediction kind) =>
        Diagnostics(0).Any(each => each.Kind == kind) && ObstacleToDiagnostics is var (cause, remedy)
            ? new NotApplicable($"The prediction {kind} is not available {cause}.", remedy)
            : null;

    private (string Cause, string Remedy)? ObstacleToDiagnostics =>
        Absorbs ? ("with absorbed factors", "Enter them as i.name.")
        : Specification.Weights?.Kind is WeightKind.Sampling or WeightKind.Importance
            ? ("with sampling or importance weights", "Use analytic or frequency weights.")
        : Variance.Vce != Vce.Conventional
            ? ($"after a {Variance.Vce} variance", "Fit the model with the conventional variance.")
        : null;

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index) =>
        absorbedEffects is null
            ? [.. base.Formulas(index), .. ObstacleToDiagnostics is null ? Diagnostics(index) : []]
            :
            [
                .. base.Formulas(index).Where(each => each.Kind != Prediction.Residual),
                (Prediction.Residual, OutcomeFormula - index - absorbedEffects),
                (Prediction.AbsorbedEffects, absorbedEffects),
                (Prediction.LinearWithAbsorbedEffects, index + absorbedEffects),
            ];

    private protected override IEnumerable<Figure> SampleFigures =>
        absorbedEffects is null ? [] : [new("Absorbed effects", Cell.Count(AbsorbedDegreesOfFreedom))];

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("R-squared", Cell.Fixed(Squares.RSquared, 4)),
            new("Adjusted R-squared", Cell.Fixed(Squares.AdjustedRSquared, 4)),
            new("Root mean squared error", Squares.RootMeanSquaredError),
        ];

    /// <summary>The measures of Belsley, Kuh and Welsch (1980). A row with a frequency gets those of one of its copies.</summary>
    private (Prediction Kind, Expr Formula)[] Diagnostics(Expr index)
    {
        var df = Squares.ResidualDegreesOfFreedom;
        var errorVariance = Squares.Residual / df / Precision;
        var leverage = IndexVariance / errorVariance;
        var unexplained = Expr.If(1 - leverage > Saturated, 1 - leverage, Missing.Value);
        var residualError = Expr.Sqrt(errorVariance * unexplained);
        var standardized = (OutcomeFormula - index) / residualError;
        var squared = standardized * standardized;
        return
        [
            (Prediction.ForecastStandardError, Expr.Sqrt(errorVariance + IndexVariance)),
            (Prediction.ResidualStandardError, residualError),
            (Prediction.Leverage, leverage),
            (Prediction.StandardizedResidual, standardized),
            (Prediction.StudentizedResidual, standardized * Expr.Sqrt((df - 1) / (df - squared))),
            (Prediction.CooksDistance, squared * leverage / unexplained / Coefficients.Count),
        ];
    }

    /// <summary>The sample scaled every weight by one factor, which its first row reveals.</summary>
    private static Expr PrecisionOf(Sample sample, Weights? weights) =>
        weights is not { Kind: WeightKind.Analytic }
            ? 1
            : new Binder(sample.Data)
                .Bind([weights.Value], Arithmetic.Data)
                .Map(bound => bound.Evaluate(sample.Rows.At([0]), sample.Execution)[0][0])
                .Match(
                    Succ: first => weights.Value / first * sample.Weights![0],
                    Fail: error => new MalformedNode(error)
                );
}
