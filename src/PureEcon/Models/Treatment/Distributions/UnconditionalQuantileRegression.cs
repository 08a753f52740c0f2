namespace PureEcon.Treatment;

/// <summary>
/// Least squares of a quantile's recentred influence function (Firpo, Fortin and Lemieux 2009): Stata's <c>rifreg</c>.
/// A slope is the change in the outcome's own quantile when a regressor shifts in every row. The variance is robust by default.
/// </summary>
public sealed record UnconditionalQuantileRegression(string Outcome, Terms Regressors)
    : RegressionModel<UnconditionalQuantileFit>(Outcome, Regressors)
{
    /// <summary>The quantile, between 0 and 1.</summary>
    public double Quantile { get; init; } = 0.5;

    /// <summary>The width of the density's normal kernel; null for Silverman's rule.</summary>
    public double? Bandwidth { get; init; }

    internal override string Title => Invariant($"Unconditional quantile regression at {Quantile}");

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Analytic, WeightKind.Sampling];

    internal override Vce EffectiveVce => Vce == Vce.Conventional ? Vce.Robust : Vce;

    private protected override Fin<UnconditionalQuantileFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile).Bind(_ => Quantiles.QuantileRegression.CheckVariance(this))
        from __ in Check.That(
            Bandwidth is null or (> 0 and < double.PositiveInfinity),
            () =>
                new InvalidOption(
                    nameof(Bandwidth),
                    "The bandwidth is not a positive number.",
                    "Give one, or leave it out."
                )
        )
        from frame in BuildFrame(data, new(), execution)
        from fit in Inference.Run(this, frame.WithRawOutcome(), Solve)
        select new UnconditionalQuantileFit(fit.Inference, fit.Solved, Quantile);

    private Fin<Solved> Solve(Frame frame)
    {
        var (sample, column) = (frame.Sample, frame.OutcomeColumn);
        var outcomes = new EmpiricalDistribution(
            frame.Rows.Times(Matrix.Identity(frame.Width).Column(column)),
            sample.Weights,
            sample.Observations
        );
        var (value, width) = (outcomes.Quantile(Quantile), Bandwidth ?? outcomes.UsualWidth);
        var density = outcomes.Density(value, width, Special.NormalDensity);
        if (!(density > 0 && double.IsFinite(density)))
            return QuantileGrid.NoDensity(
                frame.Outcome,
                "Give a bandwidth, or model a probability in place of a quantile."
            );
        var influences = frame.Rows.Modify(
            (rows, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                    rows[row, column] = (Quantile - (rows[row, column] < value ? 1 : 0)) / density;
            }
        );
        var problem = LeastSquares.Of(frame, influences.Weigh(sample.Weights)) with
        {
            Origins = [.. frame.Origins[..column], value],
        };
        return problem.Solve().Map(linear => new Solved(linear, new(sample.Observations), value, density, width));
    }

    internal sealed record Solved(
        LinearSolution Linear,
        Counting Counting,
        double Value,
        double Density,
        double Width
    ) : ISolved
    {
        public Solution Solution => field ??= Linear.ToSolution(() => Counting);
    }
}

/// <summary>A fitted <see cref="UnconditionalQuantileRegression"/>.</summary>
public sealed record UnconditionalQuantileFit : ModelFit
{
    internal UnconditionalQuantileFit(
        Inference inference,
        UnconditionalQuantileRegression.Solved solved,
        double quantile
    )
        : base(inference)
    {
        (RawQuantile, Density, Bandwidth) = (solved.Value, solved.Density, solved.Width);
        Squares = SumsOfSquares.Of(solved.Linear, solved.Counting);
        Influence = Expr.If(
            Expr.IsMissing(OutcomeFormula),
            Missing.Value,
            RawQuantile + (quantile - (OutcomeFormula < RawQuantile)) / Density
        );
        Notes = [.. Notes, .. Squares.NotesOn($"the influence function of {Outcome}")];
    }

    /// <summary>The outcome's own quantile.</summary>
    public double RawQuantile { get; }

    /// <summary>Its density there.</summary>
    public double Density { get; }

    /// <summary>The width of the density's kernel.</summary>
    public double Bandwidth { get; }

    /// <summary>The recentred influence function, as a formula of the outcome.</summary>
    public Expr Influence { get; }

    /// <summary>The sums of squares of that function.</summary>
    public SumsOfSquares Squares { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Raw quantile", RawQuantile),
            new("Density", Density),
            new("R-squared", Cell.Fixed(Squares.RSquared, 4)),
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. base.Formulas(index).Where(each => each.Kind != Prediction.Residual),
            (Prediction.Residual, Influence - index),
        ];
}
