using PureEcon.Linear;

namespace PureEcon.Plots;

/// <summary>The means of two variables within quantile groups of the second, and the least-squares line through all rows.</summary>
/// <param name="Outcome">The vertical variable.</param>
/// <param name="Regressor">The horizontal variable.</param>
public sealed record BinnedScatter(string Outcome, string Regressor) : DataPlot
{
    private const int MaxBins = 1000;

    /// <summary>The number of groups. Equal values share a group, so there may be fewer.</summary>
    public int Bins { get; init; } = 20;

    /// <summary>Terms to partial out of both variables first. Their means are added back.</summary>
    public Terms Covariates { get; init; } = Terms.None;

    /// <summary>Whether the line is drawn.</summary>
    public bool ShowLine { get; init; } = true;

    private protected override Fin<Chart> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from _ in CheckCount(nameof(Bins), Bins, 2, MaxBins)
        from y in Plottable(data, Outcome, rows, execution)
        from x in Plottable(data, Regressor, rows, execution)
        from netY in NetOfControls(y, data, rows.Complete(x, y), rows, execution)
        from netX in NetOfControls(x, data, rows.Complete(x, y), rows, execution)
        let used = rows.Complete(netX, netY)
        let across = rows.Observe(netX, used)
        let up = rows.Observe(netY, used)
        from __ in Check.That(
            used.Count > 1 && across.Values.Min() < across.Values.Max(),
            () =>
                new InsufficientData(
                    $"'{Regressor}' does not vary in the rows that have '{Outcome}'.",
                    "Choose other rows or another variable."
                )
        )
        let means = Means(across, up)
        select new Chart(
            AxisOf(data, x, across.Values),
            AxisOf(data, y, up.Values),
            [new("", Mark.Points, means), .. ShowLine ? [Line(across, up, means)] : Array.Empty<Series>()]
        );

    private Fin<Column> NetOfControls(
        Column column,
        Dataset data,
        RowSet used,
        WeightedRows rows,
        Execution execution
    )
    {
        const string Target = "_binned";
        if (Covariates.IsEmpty)
            return column;
        var values = new double[data.RowCount];
        Array.Fill(values, Missing.Value);
        for (var i = 0; i < used.Count; i++)
            values[used[i]] = column[used[i]];
        return from extended in data.With(new(Target, values))
            from fit in new LinearRegression(Target, Covariates) { Weights = Weights }.Run(extended, execution)
            from __ in Check.That(
                fit.Squares.RSquared < 1 - 1e-12,
                () =>
                    new InsufficientData(
                        $"The controls leave no variation in '{column.Name}'.",
                        "Use fewer controls."
                    )
            )
            from residuals in ResidualPlot.Values(fit, Prediction.Residual, execution)
            let mean = rows.Observe(column, fit.Sample.Rows).Mean
            select new Column(column.Name, Array.ConvertAll(residuals, residual => residual + mean));
    }

    /// <summary>A group runs up to its quantile, and includes it.</summary>
    private ValueList<ChartPoint> Means(Observed x, Observed y)
    {
        double[] cuts = [.. x.Percentiles(Enumerable.Range(1, Bins - 1).Select(k => 100.0 * k / Bins)).Distinct()];
        var sums = new (double X, double Y, double Weight)[cuts.Length + 1];
        for (var i = 0; i < x.Values.Length; i++)
        {
            var found = Array.BinarySearch(cuts, x.Values[i]);
            var weight = x.Kind is null ? 1 : x.Weights[i];
            ref var sum = ref sums[found >= 0 ? found : ~found];
            sum = (sum.X + weight * x.Values[i], sum.Y + weight * y.Values[i], sum.Weight + weight);
        }
        return
        [
            .. sums.Where(sum => sum.Weight > 0)
                .Select(sum => new ChartPoint(sum.X / sum.Weight, sum.Y / sum.Weight)),
        ];
    }

    private static Series Line(Observed x, Observed y, ValueList<ChartPoint> means)
    {
        var (xx, xy, _) = Moments.Products(x.Values, y.Values, x.Weights);
        ChartPoint At(double position) => new(position, y.Mean + xy / xx * (position - x.Mean));
        return new("", Mark.Line, [At(means[0].X), At(means[^1].X)]);
    }
}
