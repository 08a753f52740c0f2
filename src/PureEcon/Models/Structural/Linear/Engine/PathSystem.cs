namespace PureEcon.Structural;

/// <summary>
/// The model v = A v + e with Var(e) = S, for variables measured from their sample means. A working intercept includes
/// its free slopes times those means, which leaves it nearly uncorrelated with them.
/// </summary>
internal sealed class PathSystem
{
    private readonly double[] heldPaths;
    private readonly double[] heldCovariances;

    public PathSystem(PathLayout layout, ObservedMoments moments)
    {
        (Layout, Moments, Size) = (layout, moments, layout.Size);
        Origins = [.. moments.Means, .. new double[Size - moments.Means.Length]];
        Free = [.. layout.Cells.Where(cell => cell.Fixed is null)];
        Labels = [.. Free.Select(layout.LabelOf)];
        var hasIntercept = Free.Where(cell => cell.Kind == ArrowKind.Mean).Select(cell => cell.To).ToHashSet();
        Sources = Matrix.Create(
            Free.Length,
            Size,
            (k, j) =>
                !Free[k].IsDirected ? 0
                : j == Free[k].From ? 1
                : j == 0 && !hasIntercept.Contains(Free[k].To) ? Origins[Free[k].From]
                : 0
        );
        double Shift(int i, int k) =>
            Free[i].Kind == ArrowKind.Mean && Free[k].Kind == ArrowKind.Path && Free[k].To == Free[i].To
                ? Origins[Free[k].From]
                : 0;
        Basis = Matrix.Create(Free.Length, Free.Length, (i, k) => i == k ? 1 : -Shift(i, k));
        InverseBasis = Matrix.Create(Free.Length, Free.Length, (i, k) => i == k ? 1 : Shift(i, k));
        (heldPaths, heldCovariances) = Held();
    }

    public PathLayout Layout { get; }

    public ObservedMoments Moments { get; }

    public int Size { get; }

    public double[] Origins { get; }

    /// <summary>The cells that are parameters.</summary>
    public PathCell[] Free { get; }

    public ValueList<Label> Labels { get; }

    /// <summary>For each parameter, what it adds to its outcome's row of A; zeros for a covariance.</summary>
    public Matrix Sources { get; }

    public Matrix Basis { get; }

    public Matrix InverseBasis { get; }

    /// <summary>The value of a cell that is no parameter.</summary>
    public double HeldValue(PathCell cell) =>
        cell.Kind == ArrowKind.Reliability
            ? (1 - cell.Fixed!.Value) * Moments.Covariance(cell.To, cell.To)
            : cell.Fixed!.Value;

    /// <summary>That cells with one name are equal, to one another or to the one that is fixed.</summary>
    public LinearConstraints Equalities()
    {
        var pairs = Layout
            .Cells.Where(cell => cell.Shared is not null)
            .GroupBy(cell => cell.Shared)
            .SelectMany(same => same.Skip(1).Select(cell => (One: same.First(), Other: cell)))
            .ToArray();
        double Known(PathCell cell) => cell.Fixed is null ? 0 : HeldValue(cell);
        var rows = Matrix.Create(
            pairs.Length,
            Free.Length,
            (i, k) => (Free[k] == pairs[i].One ? 1 : 0) - (Free[k] == pairs[i].Other ? 1 : 0)
        );
        return new(rows.Times(Basis), [.. pairs.Select(pair => Known(pair.Other) - Known(pair.One))]);
    }

    public ImpliedMoments At(double[] point)
    {
        var (paths, covariances) = ((double[])heldPaths.Clone(), (double[])heldCovariances.Clone());
        foreach (var (k, cell) in Free.Index())
            if (cell.IsDirected)
                Sums.AddScaled(paths.AsSpan(cell.To * Size, Size), Sources.Row(k), point[k]);
            else
                covariances[cell.To * Size + cell.From] = covariances[cell.From * Size + cell.To] = point[k];
        return new(this, new(Size, Size, paths), new(Size, Size, covariances));
    }

    private (double[] Paths, double[] Covariances) Held()
    {
        var (paths, covariances) = (new double[Size * Size], new double[Size * Size]);
        var given = Layout.IsConditional ? Layout.ExogenousCount : 0;
        covariances[0] = 1;
        for (var i = 1; i <= given; i++)
        for (var j = 1; j <= given; j++)
            covariances[i * Size + j] = Moments.Covariance(i, j);
        for (var i = given + 1; i < Size; i++)
            paths[i * Size] = -Origins[i];
        foreach (var cell in Layout.Cells.Where(cell => cell.Fixed is not null))
            if (cell.IsDirected)
            {
                paths[cell.To * Size + cell.From] += HeldValue(cell);
                paths[cell.To * Size] += HeldValue(cell) * Origins[cell.From];
            }
            else
                covariances[cell.To * Size + cell.From] = covariances[cell.From * Size + cell.To] = HeldValue(cell);
        return (paths, covariances);
    }
}
