namespace PureEcon.Panel;

/// <summary>
/// Least squares on changes from one period to the next, which removes the panel effect. A gap in time is never
/// bridged. There is no constant: for a common drift, list the time variable among the regressors.
/// </summary>
public sealed record FirstDifferences(string Outcome, Terms Regressors)
    : RegressionModel<FirstDifferencesFit>(Outcome, Regressors)
{
    internal override string Title => "First-difference regression";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Analytic, WeightKind.Sampling];

    private protected override Fin<FirstDifferencesFit> Fit(Dataset data, Execution execution) =>
        from frame in BuildFrame(
            data,
            new()
            {
                Panel = true,
                Differenced = true,
                Constant = false,
            },
            execution
        )
        from fit in Inference.Run(this, frame, Solve)
        select new FirstDifferencesFit(fit.Inference, fit.Solved);

    private static Fin<Solved> Solve(Frame frame) =>
        from linear in (
            LeastSquares.Of(frame, frame.Rows.Weigh(frame.Sample.Weights)) with
            {
                ZeroBecause = "it never changes from one period to the next",
            }
        ).Solve()
        select new Solved(linear, new(frame.Sample.Observations));

    internal sealed record Solved(LinearSolution Linear, Counting Counting) : ISolved
    {
        public Solution Solution => field ??= Linear.ToSolution(() => Counting);
    }
}

/// <summary>A fitted <see cref="FirstDifferences"/> model. Its linear prediction is in levels, up to the panel effect.</summary>
public sealed record FirstDifferencesFit : PanelFit, IHasErrorVariance
{
    internal FirstDifferencesFit(Inference inference, FirstDifferences.Solved solved)
        : base(inference)
    {
        Squares = SumsOfSquares.Of(solved.Linear, solved.Counting);
        Notes = [.. Notes, .. Squares.NotesOn(Outcome)];
    }

    /// <summary>The sums of squares of the differences, about zero.</summary>
    public SumsOfSquares Squares { get; }

    double IHasErrorVariance.ErrorVariance => Math.Pow(Squares.RootMeanSquaredError, 2);

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index) =>
        [
            .. base.Formulas(index),
            (Prediction.LinearDifference, index - index.Lag()),
            (Prediction.ResidualDifference, OutcomeFormula.Difference() - (index - index.Lag())),
        ];

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("R-squared (uncentred)", Cell.Fixed(Squares.RSquared, 4)),
            new("Root mean squared error", Squares.RootMeanSquaredError),
        ];
}
