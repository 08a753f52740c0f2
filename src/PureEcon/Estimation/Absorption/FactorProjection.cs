namespace PureEcon;

/// <summary>The weighted least-squares projection of some columns on the effects of some factors.</summary>
/// <param name="Factors">The factors.</param>
/// <param name="Effects">For each factor, a row of effects on the columns for each of its levels.</param>
/// <param name="Totals">Each column's weighted sum.</param>
/// <param name="System">The normal equations.</param>
internal sealed record FactorProjection(
    Grouping[] Factors,
    RowTable[] Effects,
    double[] Totals,
    FactorSystem System
)
{
    // The squared residual is to fall to this share of the effects' own sum of squares.
    private const double Tolerance = 1e-24;

    // A well-connected system is solved in this many steps; past them it pays to build a better preconditioner.
    private const int PlainIterations = 60;
    private const int MaxIterations = 50_000;

    /// <summary>Projects every column but the first, which is the constant's.</summary>
    public static Fin<FactorProjection> Of(RowStream rows, Grouping[] factors, double[]? weights)
    {
        var execution = rows.Execution;
        int[] bySize = [.. Enumerable.Range(0, factors.Length).OrderByDescending(f => factors[f].Count)];
        var system = new FactorSystem([.. bySize.Select(f => factors[f])], weights, execution);
        var sums = rows.Scale(weights).SumBy(system.Factors);
        var totals = RowStream.Of(sums[^1], execution).Sum();
        foreach (var table in sums)
            for (var level = 0; level < table.Rows; level++)
                table[level, 0] = 0;
        return from solved in Solve(system, sums, execution)
            select new FactorProjection(
                factors,
                [.. Enumerable.Range(0, factors.Length).Select(f => solved[Array.IndexOf(bySize, f)])],
                totals,
                system
            );
    }

    /// <summary>What the effects leave of the columns that were projected.</summary>
    public RowStream Residuals(RowStream rows) =>
        Enumerable.Range(0, Factors.Length).Aggregate(rows, (left, f) => left.Subtract(Effects[f], Factors[f]));

    /// <summary>Turns each factor's sums of the columns into its effects on them, in place.</summary>
    private static Fin<RowTable[]> Solve(FactorSystem system, RowTable[] sums, Execution execution)
    {
        var (first, width) = (sums[0], sums[0].Width);
        var targets = new double[width];
        foreach (var (table, counts) in sums.Zip(system.Counts))
            Sums.AddScaled(
                targets,
                RowStream.Of(table, execution).Weigh([.. counts.Select(count => 1 / count)]).Gram().Diagonal(),
                Tolerance
            );

        var right = new RowTable(system.Unknowns, width);
        for (var f = 1; f < sums.Length; f++)
            sums[f].Values.CopyTo(right.Range(system.Offsets[f], sums[f].Rows));
        RowKernels.Scale(first, system.InverseCounts);
        system.SubtractFirst(first, right);

        var inverseDiagonal = system.InverseDiagonal();
        void Jacobi(RowTable input, RowTable output)
        {
            input.Values.CopyTo(output.Values, 0);
            RowKernels.Scale(output, inverseDiagonal);
        }
        var solver = new ConjugateGradients(system.Operator(width), right, targets);
        var solved = system.Reduced is { } matrix
            ? solver.Run(Jacobi, PlainIterations, execution)
                || solver.Run(new PartialElimination(matrix, system.Floors).Apply, MaxIterations, execution)
            : solver.Run(Jacobi, MaxIterations, execution);
        if (!solved)
            return execution.IsCancelled
                ? new Cancelled()
                : new NotConverged(
                    "Absorbing the effects",
                    solver.Iterations,
                    [],
                    "Keep the best-connected part of the data, or absorb fewer factors."
                );

        RowKernels.Scale(first, system.Counts[0]);
        system.Tables[0].AddProduct(solver.Solution, -1, first, execution);
        RowKernels.Scale(first, system.InverseCounts);
        for (var f = 1; f < sums.Length; f++)
            solver.Solution.Range(system.Offsets[f], sums[f].Rows).CopyTo(sums[f].Values);
        return sums;
    }
}
