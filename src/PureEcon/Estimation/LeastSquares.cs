namespace PureEcon;

/// <summary>
/// The least-squares engine. A model transforms its frame's rows (weights, demeaning, whitening) and says how
/// to count degrees of freedom; this solves, names the coefficients and supplies the variance layer.
/// </summary>
/// <param name="Frame">The model's frame.</param>
/// <param name="Rows">The transformed rows, weights included.</param>
/// <param name="Products">Their cross-products.</param>
internal sealed record LeastSquares(Frame Frame, RowStream Rows, CrossProducts Products)
{
    // A transformation has removed a column when it leaves less than this share of its sum of squares.
    private const double RemovedShare = 1e-13;

    /// <summary>The point from which the rows are measured, in the units of the data.</summary>
    public double[] Origins { get; init; } = Frame.Origins;

    /// <summary>Each column's sum of squares before the transformation, against which to judge what is left.</summary>
    public double[]? OriginalSquares { get; init; }

    /// <summary>Why a column that the transformation removed has no coefficient.</summary>
    public string RemovedBecause { get; init; } = "it does not vary";

    /// <summary>Why a column of zeros has none.</summary>
    public string ZeroBecause { get; init; } = "it is zero in every row";

    /// <summary>The transformation made the constant's column zero, and only the cross-products have it back.</summary>
    public bool RowsLackConstant { get; init; }

    public static LeastSquares Of(Frame frame, RowStream rows) => new(frame, rows, CrossProducts.Of(rows));

    public Fin<LinearSolution> Solve() =>
        from _ in Frame.CheckFinite(Products.Gram)
        let regression = Products.Regress(Frame.OutcomeColumn, Frame.Regressors, Noise)
        from __ in CheckRank(regression)
        select new LinearSolution(this, regression);

    public Fin<Unit> CheckRank(Regression regression) =>
        Check.That(
            regression.Rank > 0,
            () =>
                new InsufficientData(
                    $"Nothing is left to estimate: every regressor was omitted ({Spelling.Quoted(Frame.Design.Columns.Take(5).Select(column => column.Name))}).",
                    "Use a regressor that varies in the sample."
                )
        );

    public double Noise(int column) => RemovedShare * (OriginalSquares?[column] ?? 0);

    /// <summary>Each unit's sum of its rows times their residuals, which are their products with some weights.</summary>
    public RowStream Scores(double[] residualWeights) =>
        Rows.TimesProductWith(residualWeights) is var scores && scores.Blocks.Groups > 0
            ? scores.SumGroups()
            : scores;

    /// <summary>The sandwich on those scores, with no small-sample factor.</summary>
    public Sandwich BareSandwich(Matrix modelBased, Matrix bread, double[] residualWeights) =>
        new(modelBased, bread, Scores(residualWeights))
        {
            IsBare = true,
            UnitFrequencies = Frame.Sample.IsPanel ? null : Frame.Sample.Frequencies,
            WithinPanels = Rows.Blocks.Groups > 0 ? (WholeRows.TimesProductWith(residualWeights), 1) : null,
        };

    private RowStream WholeRows =>
        !RowsLackConstant
            ? Rows
            : Rows.Modify(
                (rows, block) =>
                {
                    for (var row = 0; row < block.Count; row++)
                        rows[row, 0] = Math.Sqrt(Frame.Sample.Weights?[block.Start + row] ?? 1);
                }
            );
}
