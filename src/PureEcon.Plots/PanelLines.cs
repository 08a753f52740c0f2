namespace PureEcon.Plots;

/// <summary>
/// A variable over time, with a line for each panel that breaks where a period is missing. Panels too many to name
/// are drawn in grey, behind their mean.
/// </summary>
/// <param name="Variable">The variable.</param>
public sealed record PanelLines(string Variable) : DataPlot
{
    private const int MostNamed = 12;
    private const int MaxPanels = 5000;
    private const string Name = "A plot of panel lines";

    private protected override Fin<Chart> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from index in UnweightedPanel(data, Name)
        from _ in Check.That(index.Key.Time is not null, () => new PanelNotDeclared(Name, "a time variable"))
        from column in Plottable(data, Variable, rows, execution)
        let time = data[index.Key.Time!]
        let id = index.Key.Id is null ? null : data[index.Key.Id!]
        let used = index.Order.Where([
            .. rows.Included.Select((included, row) => included && !column.IsMissing(row)),
        ])
        from __ in Check.That(
            used.Count > 0,
            () => new EmptySample($"No row with '{Variable}' has a panel and a time.", "Check the panel's key.")
        )
        let panels = Enumerable.Range(0, used.Count).Select(i => used[i]).GroupBy(row => id?[row] ?? 0).ToArray()
        from ___ in Check.That(
            panels.Length <= MaxPanels,
            () => new LimitExceeded("The number of panels in a figure", MaxPanels, "Choose some with a condition.")
        )
        let lines = panels
            .Select(panel => new Series(
                id?.Display(panel.First()) ?? "",
                Mark.Line,
                [.. Points(panel, time, column, index.Key.Delta)]
            ))
            .ToValueList()
        select new Chart(
            AxisOf(data, time, used.Gather(time.Values)),
            AxisOf(data, column, used.Gather(column.Values)),
            lines.Count <= MostNamed ? lines : BehindMean(lines)
        );

    private static IEnumerable<ChartPoint> Points(IEnumerable<int> panel, Column time, Column column, double period)
    {
        var previous = double.PositiveInfinity;
        foreach (var row in panel)
        {
            if (time[row] - previous > 1.5 * period)
                yield return new(previous + period, Missing.Value);
            yield return new(previous = time[row], column[row]);
        }
    }

    private static ValueList<Series> BehindMean(ValueList<Series> lines)
    {
        var means = lines
            .SelectMany(line => line.Points)
            .Where(point => point.IsPresent)
            .GroupBy(point => point.X, (time, points) => new ChartPoint(time, points.Average(point => point.Y)))
            .OrderBy(point => point.X);
        return
        [
            .. lines.Select(line => line with { Name = "", Mark = Mark.FaintLine }),
            new("Mean", Mark.Line, [.. means]),
        ];
    }
}
