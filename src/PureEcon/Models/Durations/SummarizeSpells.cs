namespace PureEcon.Durations;

/// <summary>Time at risk, the rate of failure and the quartiles of the Kaplan-Meier curve, by group and in all.</summary>
public sealed record SummarizeSpells : SpellDescription<SpellSummary>
{
    /// <summary>A summary of some spells.</summary>
    public SummarizeSpells(Spells Spells)
        : base(Spells) { }

    /// <summary>Variables whose groups each get a row.</summary>
    public Terms By { get; init; } = Terms.None;

    private protected override Terms[] Keys => [By];

    private protected override Fin<SpellSummary> Describe(SpellSample records, string[][] keys)
    {
        var (sample, groups) = (records.Sample, records.By(keys[0]));
        ValueList<Level> LevelsAt(int position) =>
            [.. keys[0].Select(name => sample.Data[name].LevelAt(sample.Rows[position]))];
        var (names, firsts) = (records.NamesOf(groups, keys[0]), groups.Firsts());
        var byGroup =
            keys[0].Length == 0
                ? []
                : RowsOf(records, groups)
                    .Select((row, g) => row with { Name = names[g], Levels = LevelsAt(firsts[g]) });
        return new SpellSummary([.. byGroup, .. RowsOf(records, Grouping.Single(records.Count))]);
    }

    private static IEnumerable<SpellSummaryRow> RowsOf(SpellSample records, Grouping groups)
    {
        double[] Totals(Func<int, double> value) =>
            groups.Totals([.. Enumerable.Range(0, records.Count).Select(i => records.Weight(i) * value(i))]);
        var firsts = groups.Cross(records.Subjects).Firsts().ToHashSet();
        var (subjects, failures) = (Totals(i => firsts.Contains(i) ? 1 : 0), Totals(i => records.Failed[i]));
        var time = Totals(i => records.End[i] - records.Start[i]);
        // A product that should be exactly a quartile may round to just above it.
        static double Quantile(ValueList<LifeTableRow> rows, double share) =>
            rows.Where(row => row.Survival.Value <= 1 - share + 1e-12)
                .Select(row => row.Time)
                .FirstOrDefault(Missing.Value);
        return KaplanMeier
            .RowsOf(records, groups, 0.95)
            .Select(
                (rows, g) =>
                    new SpellSummaryRow(
                        "Total",
                        [],
                        new(subjects[g], failures[g], time[g]),
                        [Quantile(rows, 0.25), Quantile(rows, 0.5), Quantile(rows, 0.75)]
                    )
            );
    }
}

/// <summary>One group of spells.</summary>
/// <param name="Name">The group, or <c>Total</c>.</param>
/// <param name="Levels">Its values of the grouping variables.</param>
/// <param name="Counts">Its size, with any weights.</param>
/// <param name="Quartiles">The first durations at which survival is at most 75, 50 and 25 percent; NaN if it never is.</param>
public sealed record SpellSummaryRow(
    string Name,
    ValueList<Level> Levels,
    SpellCounts Counts,
    ValueList<double> Quartiles
)
{
    /// <summary>Failures for each unit of time at risk.</summary>
    public double Rate => Counts.Failures / Counts.TimeAtRisk;
}

/// <summary>The result of <see cref="SummarizeSpells"/>. The total is the last row.</summary>
public sealed record SpellSummary(ValueList<SpellSummaryRow> Groups) : Reportable
{
    private protected override Report Describe()
    {
        static ValueList<Cell> Cells(SpellSummaryRow row) =>
            [
                row.Name,
                .. row.Counts.Figures.Select(figure => figure.Value),
                row.Rate,
                .. row.Quartiles.Select(time => (Cell)time),
            ];
        return new("Summary of spells")
        {
            Tables =
            [
                new(
                    ["Group", "Subjects", "Failures", "Time at risk", "Rate", "25%", "50%", "75%"],
                    [.. Groups.Select(Cells)]
                ),
            ],
        };
    }
}
