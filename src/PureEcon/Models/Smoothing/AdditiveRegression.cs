namespace PureEcon.Smoothing;

/// <summary>
/// A sum of cubic smoothing splines, one in each continuous regressor (Hastie and Tibshirani 1990): Stata's <c>gam</c>.
/// A coefficient is the linear part of its regressor's curve, and the constant is the outcome's mean.
/// </summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Regressors">The regressors. Factors, interactions and variables of two values enter linearly.</param>
public sealed record AdditiveRegression(string Outcome, Terms Regressors)
    : RegressionModel<AdditiveRegressionFit>(Outcome, Regressors)
{
    /// <summary>The trace of each curve's smoother, less one. One gives a straight line.</summary>
    public double DegreesOfFreedom { get; init; } = 4;

    /// <summary>Other degrees of freedom for some regressors.</summary>
    public ValueList<(string Regressor, double DegreesOfFreedom)> DegreesOfFreedomOf { get; init; } = [];

    internal override string Title => "Additive regression";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Analytic, WeightKind.Sampling];

    private protected override Fin<AdditiveRegressionFit> Fit(Dataset data, Execution execution) =>
        BuildFrame(data, new(), execution).Bind(frame => AdditiveEstimator.Run(this, frame));
}

/// <summary>One regressor's curve in an additive model.</summary>
/// <param name="Regressor">The regressor.</param>
/// <param name="DegreesOfFreedom">The curve's degrees of freedom.</param>
/// <param name="Gain">The rise in the deviance, over the dispersion, when the curve is made straight.</param>
/// <param name="PValue">That of the gain, as chi-squared with one degree of freedom less than the curve. It assumes a constant error variance.</param>
public sealed record AdditiveCurve(string Regressor, double DegreesOfFreedom, double Gain, double PValue);

/// <summary>The result of <see cref="AdditiveRegression"/>.</summary>
public sealed record AdditiveRegressionFit : BasisFit
{
    private readonly AdditiveColumn[] parts;

    internal AdditiveRegressionFit(
        Inference inference,
        AdditiveColumn[] parts,
        SumsOfSquares squares,
        ValueList<AdditiveCurve> curves
    )
        : base(inference) =>
        (this.parts, Squares, Curves, ShownCount) = (parts, squares, curves, Design.Columns.Count + 1);

    /// <summary>The analysis of variance. Its residual sum of squares is the deviance.</summary>
    public SumsOfSquares Squares { get; }

    /// <summary>The deviance over its degrees of freedom.</summary>
    public double Dispersion => Squares.Residual / Squares.ResidualDegreesOfFreedom;

    /// <summary>The regressors that have more than one degree of freedom, with their tests of linearity.</summary>
    public ValueList<AdditiveCurve> Curves { get; }

    /// <inheritdoc/>
    public override double RSquared => Squares.RSquared;

    internal override Expr Index => Part(_ => true);

    private IEnumerable<string> Plain =>
        Design.Columns.Where(column => column.Atoms is [VariableNode]).Select(column => column.Name);

    private protected override IEnumerable<Figure> FitFigures =>
        [new("Deviance", Squares.Residual), new("Dispersion", Dispersion), new("R-squared", RSquared)];

    private protected override IEnumerable<Figure> FooterFigures =>
        Curves.Select(curve => new Figure(
            $"Nonlinearity of {curve.Regressor}",
            Invariant($"chi2({curve.DegreesOfFreedom - 1:0.###}) = {curve.Gain:0.000}, p = {curve.PValue:0.0000}")
        ));

    internal override Fin<CurveInScatter> CurveOf(string? variable, Execution execution)
    {
        if ((variable ?? (Curves is [var only] ? only.Regressor : null)) is not { } name || !Plain.Contains(name))
            return NoCurve(variable, Plain);
        var (x, curve) = (
            Design.Columns.First(column => column.Name == name).Formula,
            Part(owner => owner == name)
        );
        var critical = Tails.Critical(Coefficients.Df, 1 - Specification.ConfidenceLevel);
        return from bound in new Binder(Sample.Data).Bind(
                [x, curve + OutcomeFormula - Index],
                Arithmetic.Model,
                withParameters: true
            )
            let scatter = bound.Evaluate(Sample.Rows, execution, Coefficients.ValueOf())
            let ends = (Low: scatter[0].Min(), High: scatter[0].Max())
            let places = Column.Create(
                "x",
                CurveInScatter.Points,
                i => double.Lerp(ends.Low, ends.High, i / (CurveInScatter.Points - 1.0))
            )
            from grid in Dataset.Of(places)
            from along in new Binder(grid).Bind(
                Calculus.Gradient(
                    curve.Rewrite(node => node == x ? Expr.Variable("x") : node),
                    Coefficients.Parameters()
                ),
                Arithmetic.Model
            )
            let gradients = along.Stream(RowSet.All(grid.RowCount), Partition.OfRows(grid.RowCount), execution)
            let errors = Array.ConvertAll(Coefficients.VariancesOf(gradients), Math.Sqrt)
            let points = gradients
                .Times([.. Coefficients.Values])
                .Select(
                    (value, i) =>
                        new SmoothPoint(
                            places[i],
                            value,
                            errors[i],
                            value - critical * errors[i],
                            value + critical * errors[i]
                        )
                )
            select new CurveInScatter(name, $"Component of {Outcome}", [.. points], scatter[0], scatter[1]);
    }

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. base.Formulas(index),
            .. Plain.Select(name => (Prediction.Component(name), Part(owner => owner == name))),
            .. Plain.Select(name =>
                (Prediction.PartialResidual(name), Part(owner => owner == name) + OutcomeFormula - index)
            ),
        ];

    private Expr Part(Func<string, bool> isWanted) =>
        Expr.Sum(
            parts
                .Index()
                .Where(each => isWanted(each.Item.Owner))
                .Select(each => Coefficient(each.Index) * each.Item.Formula)
        );
}
