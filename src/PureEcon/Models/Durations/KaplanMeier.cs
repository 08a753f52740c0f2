namespace PureEcon.Durations;

/// <summary>The Kaplan-Meier survivor function and the Nelson-Aalen cumulative hazard, with pointwise intervals.</summary>
public sealed record KaplanMeier : SpellDescription<LifeTable>
{
    /// <summary>The estimates for some spells.</summary>
    public KaplanMeier(Spells Spells)
        : base(Spells) { }

    /// <summary>Variables whose groups each get their own estimates.</summary>
    public Terms By { get; init; } = Terms.None;

    /// <summary>The coverage of the intervals, between 0 and 1.</summary>
    public double ConfidenceLevel { get; init; } = 0.95;

    private protected override Terms[] Keys => [By];

    /// <summary>Each group's rows. Times at which records only continue into others are not listed.</summary>
    internal static IEnumerable<ValueList<LifeTableRow>> RowsOf(SpellSample records, Grouping groups, double level)
    {
        var (sets, weights) = (RiskSets.Of(records, null, groups), records.Sample.Weights);
        var (sizes, failures) = (sets.Sizes(weights), sets.Endings(records.Failed).Totals(weights));
        var critical = Tails.Critical(double.PositiveInfinity, 1 - level);
        var known = records.Sample.WeightKind is null or WeightKind.Frequency ? 1 : Missing.Value;
        IEnumerable<LifeTableRow> Rows(int group)
        {
            var (survival, greenwood, hazard, variance) = (1.0, 0.0, 0.0, 0.0);
            foreach (var slot in sets.SlotsOf(group))
            {
                var (size, failed) = (sizes[slot], Math.Min(sizes[slot], failures[slot]));
                var lost = size - failed - (slot + 1 < sets.StratumStarts[group + 1] ? sizes[slot + 1] : 0);
                (survival, greenwood) = (
                    survival * (1 - failed / size),
                    greenwood + failed / (size * (size - failed))
                );
                (hazard, variance) = (hazard + failed / size, variance + failed / (size * size));
                var (error, hazardError) = (known * Math.Sqrt(greenwood), known * Math.Sqrt(variance));
                var (power, factor) = (
                    Math.Exp(critical * error / -Math.Log(survival)),
                    Math.Exp(critical * hazardError / hazard)
                );
                double Limit(double exponent) => survival < 1 ? Math.Pow(survival, exponent) : Missing.Value;
                if (failed > 0 || Math.Abs(lost) > 1e-12 * size)
                    yield return new(
                        sets.Times[slot],
                        size,
                        failed,
                        lost,
                        new(survival, survival * error, Limit(power), Limit(1 / power)),
                        new(hazard, hazardError, hazard / factor, hazard * factor)
                    );
            }
        }
        return Enumerable.Range(0, groups.Count).Select(group => Rows(group).ToValueList());
    }

    private protected override Fin<LifeTable> Describe(SpellSample records, string[][] keys) =>
        from _ in Estimates.CheckLevel(ConfidenceLevel)
        let groups = records.By(keys[0])
        let names = records.NamesOf(groups, keys[0])
        let entries = groups
            .Codes.Index()
            .AggregateBy(
                each => each.Item,
                double.PositiveInfinity,
                (least, each) => Math.Min(least, records.Start[each.Index])
            )
            .ToDictionary()
        select new LifeTable([
            .. RowsOf(records, groups, ConfidenceLevel)
                .Select((rows, g) => new LifeTableGroup(names[g], entries[g], rows)),
        ])
        {
            Notes = [.. NotesOn(records)],
        };

    private IEnumerable<Note> NotesOn(SpellSample records)
    {
        if (records.CheckHasFailures().Failed(out _, out var error))
            yield return new(NoteKind.Caution, Spells.Time, error.Message);
        if (Weights is { Kind: not WeightKind.Frequency })
            yield return new(
                NoteKind.Unavailable,
                nameof(Weights),
                "Standard errors need weights that are frequencies."
            );
    }
}

/// <summary>A value of a curve, with its standard error and interval; NaN where those are undefined.</summary>
public readonly record struct CurveValue(double Value, double StandardError, double Low, double High);

/// <summary>One time at which records end.</summary>
/// <param name="Time">The duration.</param>
/// <param name="AtRisk">The number at risk just before.</param>
/// <param name="Failures">The number who fail.</param>
/// <param name="Lost">The number censored, less those who enter before the next time.</param>
/// <param name="Survival">The Kaplan-Meier estimate, with Greenwood's error and an interval from log(-log S).</param>
/// <param name="CumulativeHazard">The Nelson-Aalen estimate, with an interval from its log.</param>
public readonly record struct LifeTableRow(
    double Time,
    double AtRisk,
    double Failures,
    double Lost,
    CurveValue Survival,
    CurveValue CumulativeHazard
);

/// <summary>One group's earliest entry and its rows. Its name is empty if there are no groups.</summary>
public sealed record LifeTableGroup(string Name, double Entry, ValueList<LifeTableRow> Rows);

/// <summary>The result of <see cref="KaplanMeier"/>.</summary>
public sealed record LifeTable(ValueList<LifeTableGroup> Groups) : Reportable
{
    /// <summary>Whether it prints the cumulative hazard in place of the survivor function.</summary>
    public bool ShowCumulativeHazard { get; init; }

    private protected override Report Describe()
    {
        var skipped = Groups is [{ Name: "" }] ? 1 : 0;
        string[] headings =
        [
            "Group",
            "Time",
            "At risk",
            "Failures",
            "Lost",
            ShowCumulativeHazard ? "Cumulative hazard" : "Survival",
            "Std. error",
            "Lower",
            "Upper",
        ];
        var rows =
            from each in Groups
            from row in each.Rows
            let shown = ShowCumulativeHazard ? row.CumulativeHazard : row.Survival
            select new Cell[] { each.Name, row.Time }
                .Concat(new[] { row.AtRisk, row.Failures, row.Lost }.Select(Cell.Count))
                .Concat(
                    new[] { shown.Value, shown.StandardError, shown.Low, shown.High }.Select(value =>
                        Cell.Fixed(value, 4)
                    )
                );
        return new(ShowCumulativeHazard ? "Nelson-Aalen cumulative hazard" : "Kaplan-Meier survivor function")
        {
            Tables = [new([.. headings.Skip(skipped)], [.. rows.Select(row => row.Skip(skipped).ToValueList())])],
        };
    }
}
