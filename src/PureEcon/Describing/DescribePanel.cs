namespace PureEcon;

/// <summary>The sizes of the panels and the patterns of periods in which they appear: Stata's <c>xtdescribe</c>.</summary>
public sealed record DescribePanel : Description<PanelDescription>
{
    private const int MaxPeriods = 10_000;

    /// <summary>How many of the most frequent patterns to list.</summary>
    public int Patterns { get; init; } = 9;

    private protected override Fin<PanelDescription> Describe(Dataset data, WeightedRows rows, Execution execution)
    {
        if (UnweightedPanel(data, "A panel description").Failed(out var index, out var error))
            return error;
        if (index.Key.Time is null)
            return new PanelNotDeclared("A panel description", "a time variable");
        var used = index.Order.Where(rows.Included);
        if (used.Count == 0)
            return new EmptySample("No row with a panel and a time is left to describe.", "Check the condition.");

        var (time, starts) = (
            data[index.Key.Time].Take(used),
            PanelIndex.RunsOf(index.Key.Id is { } id ? data[id] : null, used)
        );
        var (first, last) = (time.Values.Min(), time.Values.Max());
        var periods = Math.Floor((last - first) / index.Key.Delta) + 1;
        if (periods > MaxPeriods)
            return new LimitExceeded(
                $"The number of periods that '{time.Name}' spans",
                MaxPeriods,
                "Declare the panel with a longer period (Delta)."
            );

        string PatternOf(int panel)
        {
            var marks = new string('.', (int)periods).ToCharArray();
            for (var position = starts[panel]; position < starts[panel + 1]; position++)
                marks[(int)((time[position] - first) / index.Key.Delta)] = '1';
            return new(marks);
        }
        var panels = Enumerable.Range(0, starts.Length - 1);
        double[] sizes = [.. panels.Select(panel => (double)starts[panel + 1] - starts[panel]).Order()];
        var patterns = panels
            .CountBy(PatternOf)
            .OrderByDescending(each => each.Value)
            .ThenByDescending(each => each.Key, StringComparer.Ordinal);
        return new PanelDescription(
            sizes.Length,
            time.DisplayValue(first),
            time.DisplayValue(last),
            (int)periods,
            [
                .. Enumerable.Select<double, (double, double)>(
                    [0, 5, 25, 50, 75, 95, 100],
                    percent => (percent, Moments.Percentile(sizes, percent))
                ),
            ],
            [.. patterns.Take(Patterns).Select(each => (each.Key, each.Value))]
        );
    }
}

/// <summary>The result of <see cref="DescribePanel"/>.</summary>
/// <param name="Panels">The number of panels.</param>
/// <param name="FirstPeriod">The earliest time, as it is displayed.</param>
/// <param name="LastPeriod">The latest time.</param>
/// <param name="Periods">The number of periods from the first to the last.</param>
/// <param name="Sizes">Percentiles of the number of rows in a panel.</param>
/// <param name="Patterns">The most frequent patterns, with 1 for a period that is present and a dot for one that is not.</param>
public sealed record PanelDescription(
    int Panels,
    string FirstPeriod,
    string LastPeriod,
    int Periods,
    ValueList<(double Percent, double Rows)> Sizes,
    ValueList<(string Pattern, int Panels)> Patterns
) : Reportable
{
    private protected override Report Describe()
    {
        var others = Panels - Patterns.Sum(each => each.Panels);
        (string Pattern, int Panels)[] lines =
            others > 0 ? [.. Patterns, ("(other patterns)", others)] : [.. Patterns];
        return new("Panel patterns")
        {
            Header =
            [
                new("Panels", Cell.Count(Panels)),
                new("First period", FirstPeriod),
                new("Last period", LastPeriod),
                new("Periods spanned", Cell.Count(Periods)),
            ],
            Tables =
            [
                new(
                    ["Pattern", "Panels", "Percent"],
                    [
                        .. lines.Select(each =>
                            ValueList.Create(
                                each.Pattern,
                                Cell.Count(each.Panels),
                                Cell.Fixed(100.0 * each.Panels / Panels, 2)
                            )
                        ),
                    ]
                ),
                new(
                    ["Percentile", .. Sizes.Select(each => Invariant($"{each.Percent}%"))],
                    [
                        ["Rows in a panel", .. Sizes.Select(each => (Cell)each.Rows)],
                    ]
                ),
            ],
        };
    }
}
