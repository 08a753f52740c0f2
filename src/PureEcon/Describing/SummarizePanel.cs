namespace PureEcon;

/// <summary>Splits each variable's variation into a part between panels and a part within them: Stata's <c>xtsum</c>.</summary>
public sealed record SummarizePanel(Terms Variables) : Description<PanelSummary>
{
    private protected override Fin<PanelSummary> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from index in UnweightedPanel(data, "A panel summary")
        from listed in ColumnsOf(data, Variables, execution)
        from columns in listed
            .Where(column => !(Variables.IsEmpty && column.IsText))
            .Each(column => column.Numeric("a variable to summarize"))
        let id = index.Key.Id is { } name ? data[name] : null
        select new PanelSummary([
            .. columns.Select(column =>
                Of(
                    column,
                    id,
                    index.Order.Where([
                        .. rows.Included.Select((included, row) => included && !column.IsMissing(row)),
                    ])
                )
            ),
        ]);

    private static PanelVariation Of(Column column, Column? id, RowSet rows)
    {
        var (values, starts) = (rows.Gather(column.Values), PanelIndex.RunsOf(id, rows));
        double[] means =
        [
            .. starts.Skip(1).Select((end, panel) => Moments.Mean(values.AsSpan(starts[panel]..end))),
        ];
        var mean = Moments.Mean(values);
        double[] within =
        [
            .. Grouping.OfRuns(starts).Codes.Select((panel, row) => values[row] - means[panel] + mean),
        ];
        static Spread SpreadOf(double[] of) =>
            new(
                Moments.StandardDeviation(of),
                of.DefaultIfEmpty(Missing.Value).Min(),
                of.DefaultIfEmpty(Missing.Value).Max()
            );
        return new(
            column.Name,
            values.Length,
            means.Length,
            mean,
            SpreadOf(values),
            SpreadOf(means),
            SpreadOf(within)
        );
    }
}

/// <summary>The standard deviation and range of some values.</summary>
public readonly record struct Spread(double StandardDeviation, double Min, double Max);

/// <summary>
/// One variable's variation. <c>Between</c> describes the panel means, one point a panel; <c>Within</c> describes
/// each value less its panel's mean, plus the overall mean.
/// </summary>
public sealed record PanelVariation(
    string Name,
    int Count,
    int Panels,
    double Mean,
    Spread Overall,
    Spread Between,
    Spread Within
)
{
    /// <summary>The mean number of values in a panel.</summary>
    public double MeanPanelSize => (double)Count / Panels;
}

/// <summary>The result of <see cref="SummarizePanel"/>.</summary>
public sealed record PanelSummary(ValueList<PanelVariation> Variables) : Reportable
{
    private protected override Report Describe()
    {
        static ValueList<Cell> Line(string name, string part, Cell mean, Spread spread, Cell count) =>
            [name, part, mean, spread.StandardDeviation, spread.Min, spread.Max, count];
        var lines = Variables.SelectMany(each =>
            new[]
            {
                Line(each.Name, "overall", each.Mean, each.Overall, Cell.Count(each.Count)),
                Line(each.Name, "between", "", each.Between, Cell.Count(each.Panels)),
                Line(each.Name, "within", "", each.Within, each.MeanPanelSize),
            }
        );
        return new("Variation between and within panels")
        {
            Tables =
            [
                new(
                    ["Variable", "Variation", "Mean", "Std. dev.", "Min", "Max", "Rows, panels, mean size"],
                    [.. lines]
                ),
            ],
        };
    }
}
