namespace PureEcon;

/// <summary>
/// Minimizes Powell's objective, which is not convex. Buchinsky's (1994) iteration refits the quantile to the rows whose
/// fit is inside the limits. It can cycle, and can stop short of a minimum, so its best point is only the start of a
/// descent along edges. Both run from several sets of rows, and the lowest end is kept.
/// </summary>
internal sealed class CensoredQuantileSearch(CensoredRows rows, Execution execution)
{
    private const int MaxRefits = 50;

    public Fin<CensoredMinimum> Run()
    {
        if (Refit([.. Enumerable.Range(0, rows.Count)]).Failed(out var ofAll, out var error))
            return error;
        // The fit to all rows is too flat, and under heavy censoring lies on a limit. That to the uncensored ones lies inside.
        CensoredMinimum[] starts = [ofAll, .. Refit(rows.Inside(rows.Outcome)).ToOption()];
        var best = starts
            .Select(Iterate)
            .DistinctBy(point => point.Loss)
            .Select(point => new CensoredEdges(rows).Descend(point, execution))
            .MinBy(point => point.Loss)!;
        return execution.IsCancelled ? new Cancelled() : best;
    }

    /// <summary>The best point that the iteration visits before it repeats one, or keeps too few rows.</summary>
    private CensoredMinimum Iterate(CensoredMinimum start)
    {
        var visited = new List<CensoredMinimum> { start };
        while (
            visited.Count <= MaxRefits
            && !visited.SkipLast(1).Any(earlier => earlier.Inside.AsSpan().SequenceEqual(visited[^1].Inside))
            && !Refit(visited[^1].Inside).Failed(out var next, out _)
        )
            visited.Add(next);
        return visited.MinBy(point => point.Loss)!;
    }

    private Fin<CensoredMinimum> Refit(int[] kept) =>
        kept.Length < rows.Size
            ? new InsufficientData("Too few rows are fitted inside the limits.", "Use fewer regressors.")
            : new QuantileProblem(
                rows.Rows(kept, execution),
                rows.Weights is { } weights ? RowSet.Of(kept).Gather(weights) : null
            )
                .Solve(rows.Quantile)
                .Map(solution => rows.At(solution.Coefficients));
}
