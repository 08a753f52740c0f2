using PureEcon.Imputation;

namespace PureEcon.Plots;

/// <summary>A scatter of the rows in which two variables are observed and of those that an imputation fills, each with its least-squares line.</summary>
/// <param name="Y">The vertical variable.</param>
/// <param name="X">The horizontal variable.</param>
public sealed record ImputationPlot(string Y, string X) : IStep<ImputedData, Chart>
{
    /// <summary>The imputation, numbered from one.</summary>
    public int Number { get; init; } = 1;

    /// <inheritdoc/>
    public Fin<Chart> Run(ImputedData input, Execution? execution = null) =>
        from data in input.Completed(Number)
        from x in data.Column(X).Bind(column => column.Numeric("a plotted variable"))
        from y in data.Column(Y).Bind(column => column.Numeric("a plotted variable"))
        let rows = Enumerable
            .Range(0, data.RowCount)
            .Where(row => double.IsFinite(x[row] + y[row]))
            .ToLookup(
                row => input.Original[X].IsMissing(row) || input.Original[Y].IsMissing(row),
                row => new ChartPoint(x[row], y[row])
            )
        from _ in Check.That(
            rows.Contains(true),
            () =>
                new EmptySample(
                    Invariant($"Imputation {Number} fills no value of '{Y}' or '{X}'."),
                    "Name an imputed variable."
                )
        )
        let clouds = new Series[]
        {
            new("Observed", Mark.Cloud, [.. rows[false]]),
            new("Imputed", Mark.Cloud, [.. rows[true]]),
        }
        select new Chart(
            DataPlot.AxisOf(data, x, x.Values.Where(double.IsFinite)),
            DataPlot.AxisOf(data, y, y.Values.Where(double.IsFinite)),
            [.. clouds, .. clouds.SelectMany(LineThrough)]
        );

    private static IEnumerable<Series> LineThrough(Series cloud)
    {
        var (name, _, points) = cloud;
        double[] across = [.. points.Select(point => point.X)],
            up = [.. points.Select(point => point.Y)];
        if (across.All(x => x == across[0]))
            yield break;
        var (squares, products, _) = Moments.Products(across, up);
        ChartPoint At(double x) => new(x, Moments.Mean(up) + products / squares * (x - Moments.Mean(across)));
        yield return new($"{name}, fitted", Mark.Line, [At(across.Min()), At(across.Max())]);
    }
}
