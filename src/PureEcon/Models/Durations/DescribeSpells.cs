namespace PureEcon.Durations;

/// <summary>How records make up subjects: their number, entries, exits, gaps, time at risk and failures.</summary>
public sealed record DescribeSpells : SpellDescription<SpellStructure>
{
    /// <summary>A description of some spells.</summary>
    public DescribeSpells(Spells Spells)
        : base(Spells) { }

    private protected override Fin<SpellStructure> Describe(SpellSample records, string[][] keys)
    {
        var ((order, starts), subjects) = (records.Histories, records.Subjects);
        var all = Enumerable.Range(0, subjects.Count);
        double[] weights = [.. all.Select(subject => records.Weight(order[starts[subject]]))];
        var gaps = new double[subjects.Count];
        foreach (var subject in all)
            for (var k = starts[subject] + 1; k < starts[subject + 1]; k++)
                gaps[subject] += records.Start[order[k]] - records.End[order[k - 1]];
        SubjectSpread Spread(IEnumerable<double> bySubject)
        {
            double[] values = [.. bySubject];
            var distinct = Grouping.Of(values);
            var (sorted, shares) = (RowSet.Of(distinct.Firsts()).Gather(values), distinct.Totals(weights));
            var (total, half, middle, below) = (Sums.Dot(values, weights), Sums.Of(weights) / 2, 0, shares[0]);
            while (below < half)
                below += shares[++middle];
            var median = below == half ? (sorted[middle] + sorted[middle + 1]) / 2 : sorted[middle];
            return new(total, total / (2 * half), sorted[0], median, sorted[^1]);
        }
        return new SpellStructure(
            Sums.Of(weights),
            all.Where(subject => gaps[subject] > 0).Sum(subject => weights[subject]),
            Spread(subjects.Totals()),
            Spread(all.Select(subject => records.Start[order[starts[subject]]])),
            Spread(all.Select(subject => records.End[order[starts[subject + 1] - 1]])),
            Spread(gaps),
            Spread(subjects.Totals([.. records.End.Zip(records.Start, (end, start) => end - start)])),
            Spread(subjects.Totals(records.Failed))
        );
    }
}

/// <summary>A figure's total over subjects, and its distribution among them.</summary>
public sealed record SubjectSpread(double Total, double Mean, double Min, double Median, double Max);

/// <summary>The result of <see cref="DescribeSpells"/>.</summary>
public sealed record SpellStructure(
    double Subjects,
    double SubjectsWithGaps,
    SubjectSpread Records,
    SubjectSpread FirstEntry,
    SubjectSpread FinalExit,
    SubjectSpread TimeInGaps,
    SubjectSpread TimeAtRisk,
    SubjectSpread Failures
) : Reportable
{
    private protected override Report Describe()
    {
        static ValueList<Cell> Row(string name, SubjectSpread spread, bool hasTotal = true) =>
            [
                name,
                hasTotal ? Cell.Count(spread.Total) : Missing.Value,
                spread.Mean,
                spread.Min,
                spread.Median,
                spread.Max,
            ];
        return new("Description of spells")
        {
            Header =
            [
                new("Subjects", Cell.Count(Subjects)),
                new("Subjects with gaps", Cell.Count(SubjectsWithGaps)),
            ],
            Tables =
            [
                new(
                    ["By subject", "Total", "Mean", "Min", "Median", "Max"],
                    [
                        Row("Records", Records),
                        Row("First entry", FirstEntry, hasTotal: false),
                        Row("Final exit", FinalExit, hasTotal: false),
                        Row("Time in gaps", TimeInGaps),
                        Row("Time at risk", TimeAtRisk),
                        Row("Failures", Failures),
                    ]
                ),
            ],
        };
    }
}
