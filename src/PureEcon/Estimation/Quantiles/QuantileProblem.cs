namespace PureEcon;

/// <summary>Coefficients that fit as many rows exactly as there are regressors, and minimize the check function.</summary>
/// <param name="Coefficients">One for each regressor, in the order of the columns.</param>
/// <param name="IsUnique">False if the objective is flat along an edge from this vertex, so that others may be as good.</param>
internal sealed record QuantileSolution(double[] Coefficients, bool IsUnique);

/// <summary>
/// The quantile regression engine. It takes any rows that hold regressors of full rank and then the outcome, and
/// solves them at any number of quantiles, from any number of threads.
/// </summary>
internal sealed class QuantileProblem
{
    private const double GapTolerance = 1e-10;

    private readonly RowStream rows;
    private readonly double[] magnitudes;
    private readonly double[]? leastSquares;
    private readonly Lazy<RowTable> stored;
    private readonly Lazy<Preprocessing>? preprocessing;

    /// <param name="unweighted">The regressors, and then the outcome.</param>
    /// <param name="weights">A weight of at least zero for each row, or null.</param>
    public QuantileProblem(RowStream unweighted, double[]? weights = null)
    {
        // The check function is homogeneous, so a weight simply multiplies its row.
        rows = unweighted.Scale(weights);
        var gram = rows.Gram();
        var factor = QuantileRows.FactorRegressors(gram);
        magnitudes = [.. gram.Diagonal().SkipLast(1).Select(squares => Math.Sqrt(squares * rows.Rows))];
        if (factor.Rank == magnitudes.Length && gram.IsFinite)
            leastSquares = factor.Solve(factor.SolveTransposed(gram.Row(factor.Rank)[..^1]));
        stored = new(rows.Store);
        preprocessing = Preprocessing.Pays(rows) ? new(() => new(rows, factor)) : null;
    }

    /// <summary>Whether a large sample is first reduced to the rows near the fit, which changes only the speed.</summary>
    public bool Preprocess { get; init; } = true;

    public Fin<QuantileSolution> Solve(double quantile)
    {
        if (leastSquares is null)
            return new InsufficientData(
                "The weighted regressors of a quantile regression are collinear, or too large to compute with.",
                "Drop or rescale a regressor, or trim extreme weights."
            );
        QuantileSolution? Exactly(RowTable table, double[] start) =>
            new VertexSearch(table, quantile, magnitudes).From(
                FrischNewton.Approach(table, quantile, start, GapTolerance, rows.Execution),
                rows.Execution
            );
        var solution = Preprocess ? preprocessing?.Value.Solve(quantile, leastSquares, Exactly) : null;
        if (!rows.Execution.IsCancelled)
            solution ??= Exactly(stored.Value, leastSquares);
        if (rows.Execution.IsCancelled)
            return new Cancelled();
        return solution is not null
            ? solution
            : new NotConverged(
                "The quantile regression's simplex search",
                VertexSearch.MaxPivots(magnitudes.Length),
                [],
                "Drop a regressor that is nearly collinear with others."
            );
    }

    /// <summary>The solutions at several quantiles, found side by side.</summary>
    public Fin<QuantileSolution[]> Solve(double[] quantiles)
    {
        var solutions = new Fin<QuantileSolution>[quantiles.Length];
        // The shared pilot sample is drawn first, while every thread is free to help.
        if (Preprocess && leastSquares is not null)
            _ = preprocessing?.Value;
        rows.Execution.ForEach(quantiles.Length, i => solutions[i] = Solve(quantiles[i]));
        return solutions.Each(solution => solution);
    }
}
