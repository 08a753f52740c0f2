namespace PureEcon.Structural;

/// <summary>
/// Starting values and scales. A latent variable is taken for half the variance of its marker, the observed variable that
/// its fixed loadings lead to, and paths from observed variables come from least squares, in two stages where they may be endogenous.
/// </summary>
internal sealed class PathStarts
{
    private readonly PathSystem system;
    private readonly PathLayout layout;
    private readonly (int Variable, double Loading)[] markers;
    private readonly Matrix covariance;

    public PathStarts(PathSystem system)
    {
        (this.system, layout) = (system, system.Layout);
        markers = [.. Enumerable.Range(0, layout.Size).Select(variable => MarkerOf(variable, layout.Size))];
        covariance = Matrix.Create(
            layout.Size,
            layout.Size,
            (i, j) =>
                system.Moments.Covariance(markers[i].Variable, markers[j].Variable)
                / (markers[i].Loading * markers[j].Loading)
        );
    }

    /// <inheritdoc cref="IObjective.Units"/>
    public double[] Units =>
        Array.ConvertAll(
            system.Free,
            cell => (cell.IsDirected ? Deviation(cell.From) : 1 / Deviation(cell.From)) / Deviation(cell.To)
        );

    /// <summary>The reported coefficients.</summary>
    public double[] Values()
    {
        var slopes = layout.Outcomes.SelectMany(SlopesOf).ToLookup(slope => slope.Path.To);
        double[] means =
        [
            .. markers.Select(
                (marker, variable) =>
                    layout.Cells.FirstOrDefault(cell => cell.Place == (true, variable, 0))?.Fixed is { } held
                    && layout.IsLatent(variable)
                        ? held + slopes[variable].Sum(slope => slope.Value * system.Origins[slope.Path.From])
                        : system.Origins[marker.Variable] / marker.Loading
            ),
        ];
        double Unexplained(int variable)
        {
            var weights = new double[layout.Size];
            foreach (var (path, value) in slopes[variable].Where(slope => !layout.IsLatent(slope.Path.From)))
                weights[path.From] = -value;
            weights[variable] = 1;
            var isShared =
                layout.IsLatent(variable) || slopes[variable].Any(slope => layout.IsLatent(slope.Path.From));
            return Math.Max(covariance.Between(weights, weights), 1e-9 * covariance[variable, variable])
                / (isShared ? 2 : 1);
        }
        return Array.ConvertAll(
            system.Free,
            cell =>
                cell.Kind switch
                {
                    ArrowKind.Path => slopes[cell.To].First(slope => slope.Path == cell).Value,
                    ArrowKind.Mean => means[cell.To]
                        - slopes[cell.To].Sum(slope => slope.Value * means[slope.Path.From]),
                    ArrowKind.Variance => Unexplained(cell.To),
                    _ => cell.To <= layout.ExogenousCount ? covariance[cell.To, cell.From] : 0,
                }
        );
    }

    private double Deviation(int variable) => variable == 0 ? 1 : Math.Sqrt(covariance[variable, variable]);

    private (int Variable, double Loading) MarkerOf(int variable, int depth)
    {
        if (!layout.IsLatent(variable) || depth == 0)
            return (Math.Min(variable, layout.ObservedCount), 1);
        var path = layout
            .Paths.Where(path => path.From == variable)
            .MinBy(path => (path.Fixed is null or 0, layout.IsLatent(path.To)))!;
        var (marker, loading) = MarkerOf(path.To, depth - 1);
        if (path.Fixed is { } held and not 0)
            return (marker, loading * held);
        var variance = layout.Cells.First(cell => cell.Place == (false, variable, variable)).Fixed;
        return (
            marker,
            Math.Sqrt(system.Moments.Covariance(marker, marker) / (2 * (variance is > 0 ? variance.Value : 1)))
        );
    }

    private IEnumerable<(PathCell Path, double Value)> SlopesOf(int outcome)
    {
        PathCell[] paths = [.. layout.Paths.Where(path => path.To == outcome)];
        int[] observed =
        [
            .. paths.Where(path => path.Fixed is null && !layout.IsLatent(path.From)).Select(path => path.From),
        ];
        var mayBeEndogenous =
            layout.Descendants(outcome).Contains(outcome)
            || layout.Cells.Any(cell =>
                cell.Kind == ArrowKind.Covariance && (cell.To == outcome || cell.From == outcome)
            );
        var fitted =
            (mayBeEndogenous ? Regress(Projected(), outcome, observed) : null)
            ?? Regress(covariance, outcome, observed)
            ?? new double[observed.Length];
        double Loading(int latent) =>
            Math.CopySign(Deviation(outcome) / Deviation(latent), covariance[outcome, latent])
            / (paths.Count(path => layout.IsLatent(path.From)) * (layout.IsLatent(outcome) ? 2 : 1));
        return paths.Select(path =>
            (
                path,
                path.Fixed
                    ?? (
                        layout.IsLatent(path.From) ? Loading(path.From) : fitted[Array.IndexOf(observed, path.From)]
                    )
            )
        );
    }

    /// <summary>The covariance of the variables' projections on the exogenous ones.</summary>
    private Matrix Projected()
    {
        var instruments = Triangle.OfGram(covariance, Enumerable.Range(1, layout.ExogenousCount), _ => 0);
        return covariance
            .Select([.. Enumerable.Range(0, layout.Size)], instruments.Kept)
            .Around(instruments.Inverse());
    }

    private double[]? Regress(Matrix products, int outcome, int[] sources) =>
        Triangle.OfGram(products, sources, j => CrossProducts.CollinearShare * covariance[j, j]) is var triangle
        && triangle.Rank == sources.Length
            ? triangle.Solve(triangle.SolveTransposed([.. sources.Select(j => products[outcome, j])]))
            : null;
}
