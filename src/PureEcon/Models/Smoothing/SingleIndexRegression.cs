namespace PureEcon.Smoothing;

/// <summary>
/// y = m(x'β) + u with m unknown, by Ichimura's (1993) least squares on a leave-one-out Gaussian kernel mean: Stata's
/// <c>sls</c>. The index has no constant. The conventional variance is a sandwich.
/// </summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Regressors">Two or more. The first must be continuous and matter, and has a coefficient of one.</param>
public sealed record SingleIndexRegression(string Outcome, Terms Regressors)
    : RegressionModel<SingleIndexRegressionFit>(Outcome, Regressors)
{
    /// <summary>In units of the index; by default the best from half to twice a pilot value.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>A row with a regressor outside these percentiles leaves the sum of squares, but is still a neighbour.</summary>
    public (double Low, double High) Trim { get; init; } = (1, 99);

    internal override string Title => "Single-index regression";

    private protected override Fin<SingleIndexRegressionFit> Fit(Dataset data, Execution execution) =>
        from _ in LocalChecks.All(
            LocalChecks.Positive(nameof(Bandwidth), Bandwidth),
            Check.That(
                Trim.Low >= 0 && Trim.Low < Trim.High && Trim.High <= 100,
                () =>
                    new InvalidOption(
                        nameof(Trim),
                        Invariant($"The percentiles {Trim.Low} and {Trim.High} do not ascend within 0 to 100."),
                        "Give the lower one first."
                    )
            )
        )
        from frame in BuildFrame(data, new(), execution)
        from __ in Check.That(
            frame.Design.Columns.Count > 1,
            () =>
                new InvalidOption(
                    nameof(Regressors),
                    "An index needs at least two regressors.",
                    "Add one, or use a kernel regression."
                )
        )
        from fit in Ichimura.Run(this, frame)
        select fit;
}

/// <summary>The result of <see cref="SingleIndexRegression"/>. The first regressor's coefficient of one is not among its estimates.</summary>
public sealed record SingleIndexRegressionFit : SmoothFit
{
    private readonly Ichimura ichimura;

    internal SingleIndexRegressionFit(Inference inference, Ichimura ichimura, double squares, double rSquared)
        : base(inference) => (this.ichimura, ResidualSumOfSquares, RSquared) = (ichimura, squares, rSquared);

    /// <summary>The bandwidth, in units of the index.</summary>
    public double Bandwidth => ichimura.Bandwidth;

    /// <summary>The sum of squared leave-one-out residuals over the rows that are not trimmed.</summary>
    public double ResidualSumOfSquares { get; }

    /// <summary>The root of that sum over the number of all rows.</summary>
    public double RootMeanSquaredError => Math.Sqrt(ResidualSumOfSquares / Observations);

    /// <summary>The squared correlation of the outcome with its leave-one-out mean.</summary>
    public override double RSquared { get; }

    internal override GroupPredictor Predictor => ichimura;

    internal override Expr Index => Design.Columns[0].Formula + base.Index;

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Coefficient of one", Design.Columns[0].Name),
            new("Bandwidth", Bandwidth),
            new("R-squared", RSquared),
            new("Root MSE", RootMeanSquaredError),
        ];

    internal override Fin<CurveInScatter> CurveOf(string? variable, Execution execution) =>
        variable is null
            ? Smoothed(
                "Index",
                Outcome,
                Ichimura.AlongIndex(ichimura.Rows, [.. Coefficients.Values]),
                0,
                Bandwidth,
                execution
            )
            : new InvalidVariable(
                variable,
                $"The fit's curve is in its index, and not in '{variable}'.",
                "Name no variable."
            );

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        base.Formulas(index).Take(2);
}
