namespace PureEcon.Linear;

/// <summary>A fitted <see cref="InstrumentalVariables"/> model.</summary>
public sealed record InstrumentalVariablesFit : ModelFit, IHasErrorVariance
{
    private readonly Expr? absorbedEffects;
    private readonly ValueList<string> absorbed;

    internal InstrumentalVariablesFit(Inference inference, InstrumentalVariables.Solved solved, string[] absorbed)
        : base(inference)
    {
        var (frame, estimate, counting) = (inference.Frame, solved.Estimate, solved.Equation.Counting);
        var (space, absorption) = (estimate.Space, solved.Equation.Absorbed.Absorption);
        var squares = SumsOfSquares.Of(estimate.Linear, counting) with
        {
            Total = solved.Equation.Absorbed.TotalSquares[frame.OutcomeColumn],
        };
        (Observations, AbsorbedDegreesOfFreedom) = (counting.Observations, counting.Absorbed);
        (ResidualSumOfSquares, TotalSumOfSquares, AdjustedRSquared) = (
            squares.Residual,
            squares.Total,
            squares.AdjustedRSquared
        );
        RootMeanSquaredError = solved.SmallSample
            ? squares.RootMeanSquaredError
            : Math.Sqrt(squares.Residual / Observations);
        Endogenous = [.. space.Endogenous.Select(frame.NameOf)];
        Instruments = [.. space.Instruments.Skip(space.IncludedCount).Select(frame.NameOf)];
        Kappa =
            Model.Method == InstrumentMethod.LimitedInformation ? 1 + estimate.KappaExcess : Option<double>.None;
        Criterion = Model.Method is InstrumentMethod.Weighted ? estimate.Criterion : Option<double>.None;
        Steps = estimate.Steps;
        (Instrumentation, this.absorbed) = (frame.Instrumentation, [.. absorbed]);
        absorbedEffects = absorption?.Formula(absorbed, estimate.Mixed);
        Notes = [.. Notes, .. space.Notes, .. absorption?.Notes ?? [], .. squares.NotesOn(Outcome)];
    }

    /// <summary>The endogenous regressors that have a coefficient.</summary>
    public ValueList<string> Endogenous { get; }

    /// <summary>The excluded instruments that count: those that earlier ones, the regressors and the effects do not span.</summary>
    public ValueList<string> Instruments { get; }

    /// <summary>Of the residuals from the regressors themselves, and not from their projections.</summary>
    public double ResidualSumOfSquares { get; }

    /// <summary>The outcome's sum of squares, about its mean unless the model has no constant.</summary>
    public double TotalSumOfSquares { get; }

    /// <summary>One less the residuals' share of the total. It can be negative. Absorbed effects count as explained.</summary>
    public double RSquared => 1 - ResidualSumOfSquares / TotalSumOfSquares;

    /// <summary>The same, adjusted for degrees of freedom.</summary>
    public double AdjustedRSquared { get; }

    /// <summary>The estimated standard deviation of the errors: over N, or in a small sample over N - K.</summary>
    public double RootMeanSquaredError { get; }

    /// <inheritdoc cref="LinearRegressionFit.AbsorbedDegreesOfFreedom"/>
    public int AbsorbedDegreesOfFreedom { get; }

    /// <summary>The least variance ratio, after LIML.</summary>
    public Option<double> Kappa { get; }

    /// <summary>The minimum of the criterion, Hansen's J, after GMM.</summary>
    public Option<double> Criterion { get; }

    /// <summary>How many times the coefficients were estimated: two or more for GMM, and otherwise one.</summary>
    public int Steps { get; }

    double IHasErrorVariance.ErrorVariance => RootMeanSquaredError * RootMeanSquaredError;

    internal InstrumentalVariables Model => (InstrumentalVariables)Specification;

    internal Instrumentation Instrumentation { get; }

    /// <summary>The variance of the diagnostics, which allows for the dependence that the fit's does.</summary>
    internal Vce TestVce => Variance.Vce.Analytic;

    internal Fin<InstrumentedEquation> Equation(Execution? execution) =>
        InstrumentedEquation.Of(this, Design, Instrumentation, [.. absorbed], execution ?? Execution.Default);

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index)
    {
        yield return (Prediction.Linear, index);
        yield return (Prediction.StandardError, Expr.Sqrt(IndexVariance));
        yield return (Prediction.Residual, OutcomeFormula - index - (absorbedEffects ?? 0));
        if (absorbedEffects is null)
            yield break;
        yield return (Prediction.AbsorbedEffects, absorbedEffects);
        yield return (Prediction.LinearWithAbsorbedEffects, index + absorbedEffects);
    }

    private protected override IEnumerable<Figure> SampleFigures =>
        absorbed.Count == 0 ? [] : [new("Absorbed effects", Cell.Count(AbsorbedDegreesOfFreedom))];

    private protected override IEnumerable<Figure> FitFigures =>
        [
            .. Model.Method is InstrumentMethod.Weighted gmm
                ? [new Figure("Weight matrix", $"{gmm.WeightMatrix}")]
                : Array.Empty<Figure>(),
            .. Kappa.Map(kappa => new Figure("Kappa", kappa)),
            .. Criterion.Map(minimum => new Figure("Hansen's J", Cell.Fixed(minimum, 4))),
            new("R-squared", Cell.Fixed(RSquared, 4)),
            new("Root mean squared error", RootMeanSquaredError),
        ];

    private protected override IEnumerable<Figure> FooterFigures =>
        [
            new("Endogenous", Spelling.Shorten(string.Join(' ', Endogenous))),
            new("Excluded instruments", Spelling.Shorten(string.Join(' ', Instruments))),
        ];
}
