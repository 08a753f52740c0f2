namespace PureEcon.Linear;

/// <summary>A fitted <see cref="LinearRegression"/>.</summary>
public sealed record LinearRegressionFit : ModelFit, ILikelihoodFit, IHasErrorVariance
{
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
                Total = solved.Raw.Centered()[outcome, outcome],
            };
        (Observations, AbsorbedDegreesOfFreedom) = (Squares.Observations, solved.Counting.Absorbed);
        absorbedEffects = solved.Absorption?.Formula(absorbed, solved.Linear.Regression);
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

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index) =>
        absorbedEffects is null
            ? base.Formulas(index)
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
}
