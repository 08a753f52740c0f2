namespace PureEcon.Plots;

/// <summary>One variable against another.</summary>
/// <param name="Y">The variable up the figure.</param>
/// <param name="X">The variable across it.</param>
/// <param name="Mark">How the rows are drawn. A line joins them in the order of <paramref name="X"/>.</param>
public sealed record PlotLayer(string Y, string X, Mark Mark = Mark.Cloud)
{
    /// <summary>The rows of this layer, among those of the figure.</summary>
    public Expr? Where { get; init; }

    /// <summary>Moves each point at random by up to this share of each variable's range, so that ties show.</summary>
    public double Jitter { get; init; }

    /// <summary>Draws the two ends of the rows' least-squares line, in place of the rows.</summary>
    public bool AsRegressionLine { get; init; }
}

/// <summary>Points and lines over one another, such as fitted curves over their outcomes: Stata's <c>twoway</c>.</summary>
/// <param name="Layers">What is drawn, from the back to the front.</param>
public sealed record LayeredPlot(ValueList<PlotLayer> Layers) : DataPlot
{
    private const int MaxLayers = 12;

    /// <summary>The same seed gives the same jitter.</summary>
    public long Seed { get; init; }

    private protected override Fin<Chart> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from _ in CheckCount(nameof(Layers), Layers.Count, 1, MaxLayers)
        from __ in Check.That(
            Weights is null,
            () =>
                new InvalidOption(
                    nameof(Weights),
                    "Points and lines take no weights.",
                    "Leave them out, or bin the points with BinnedScatter."
                )
        )
        from drawn in Layers.Index().Each(each => Draw(each.Item, data, new(Seed, each.Index), execution))
        let points = drawn.SelectMany(layer => layer.Series.Points).ToArray()
        select new Chart(
            AxisOf(data, drawn[0].X, points.Select(point => point.X)),
            AxisOf(data, drawn[0].Y, points.Select(point => point.Y)),
            [.. drawn.Select(layer => layer.Series)]
        );

    private Fin<(Column X, Column Y, Series Series)> Draw(
        PlotLayer layer,
        Dataset data,
        Draws draws,
        Execution execution
    ) =>
        from _ in Check.That(
            layer is { Jitter: >= 0 and <= 1, Mark: not (Mark.Bars or Mark.Regions) },
            () =>
                new InvalidOption(
                    nameof(Layers),
                    $"The layer of '{layer.Y}' must be points or a line, with a jitter from 0 to 1.",
                    "Correct it."
                )
        )
        from rows in WeightedRows.Select(
            new(data),
            Where is null || layer.Where is null ? Where ?? layer.Where : Where & layer.Where,
            null,
            execution
        )
        from x in Plottable(data, layer.X, rows, execution)
        from y in Plottable(data, layer.Y, rows, execution)
        let both = rows.Complete(x, y)
        from __ in Check.That(
            both.Count > 0,
            () =>
                new EmptySample(
                    $"No row has both '{layer.Y}' and '{layer.X}'.",
                    "Check the condition and the missing values."
                )
        )
        let points = Jittered(both.Gather(x.Values), layer.Jitter, draws)
            .Zip(Jittered(both.Gather(y.Values), layer.Jitter, draws), (across, up) => new ChartPoint(across, up))
        let sorted = points.OrderBy(point => point.X).ToValueList()
        let name = new TermLabels(data).Variable(y.Name) + (layer.AsRegressionLine ? ", fitted" : "")
        select (
            x,
            y,
            new Series(
                Layers.Count == 1 ? "" : name,
                layer.Mark,
                layer.AsRegressionLine ? LineThrough(sorted) : sorted
            )
        );

    private static ValueList<ChartPoint> LineThrough(ValueList<ChartPoint> sorted)
    {
        var (across, up) = (sorted.Average(point => point.X), sorted.Average(point => point.Y));
        var spread = sorted.Sum(point => (point.X - across) * (point.X - across));
        var slope =
            sorted[0].X < sorted[^1].X ? sorted.Sum(point => (point.X - across) * (point.Y - up)) / spread : 0;
        return
        [
            .. new[] { sorted[0].X, sorted[^1].X }.Select(end => new ChartPoint(end, up + slope * (end - across))),
        ];
    }

    private static double[] Jittered(double[] values, double share, Draws draws)
    {
        var reach = share * (values.Max() - values.Min());
        return Array.ConvertAll(values, value => value + reach * (2 * draws.Uniform() - 1));
    }
}
