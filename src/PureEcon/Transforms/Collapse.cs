namespace PureEcon;

/// <summary>One variable of collapsed data: a statistic of a formula.</summary>
public sealed record Aggregate(string Name, Statistic Statistic, Expr Of);

/// <summary>Replaces the data by one row for each group, sorted, holding the group's keys and statistics.</summary>
public sealed record Collapse(ValueList<Aggregate> Aggregates) : IStep<Dataset, Dataset>
{
    /// <inheritdoc cref="GroupStatistic.By"/>
    public Terms By { get; init; } = Terms.None;

    /// <summary>
    /// The rows that count. A group with none gets no row. In it <c>_n</c> counts through all the data.
    /// </summary>
    public Expr? Where { get; init; }

    /// <inheritdoc cref="GroupStatistic.Weights"/>
    public Weights? Weights { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from keys in input.Resolve(By)
        from _ in Check.That(
            keys.Count + Aggregates.Count > 0,
            () =>
                new InvalidOption(
                    nameof(Aggregates),
                    "There is nothing to collapse the data to.",
                    "Give a statistic."
                )
        )
        let groups = Ordering.Group(RowSet.All(input.RowCount), keys)
        let binder = new Binder(input, groups)
        let run = execution ?? Execution.Default
        from rows in WeightedRows.Select(new(input), Where, Weights, run)
        from statistics in Aggregates.Each(aggregate => Reduce(aggregate, binder, groups, rows, run))
        let firsts = RowSet.Of(groups.Firsts())
        from collapsed in Dataset.Of([
            .. keys.Select(key => key.Take(firsts)),
            .. statistics.Select(each => each.Column),
        ])
        let occupied = RowSet.Of([.. groups.Codes.Where((_, row) => rows.Included[row]).Distinct().Order()])
        select collapsed
            .Take(occupied, run)
            .WithNotes([.. input.Notes, .. rows.Notes, .. statistics.SelectMany(each => each.Notes)]);

    private static Fin<(Column Column, Note[] Notes)> Reduce(
        Aggregate aggregate,
        Binder binder,
        Grouping groups,
        WeightedRows rows,
        Execution execution
    ) =>
        from _ in Dataset.Empty.CheckNewName(aggregate.Name)
        from values in binder.Evaluate(aggregate.Of, execution)
        from column in aggregate.Statistic.ByGroup(values, groups, rows)
        let notes = Condition.MissingCompared(binder, aggregate.Of, values, rows.Included, execution)
        select (column with { Name = aggregate.Name }, notes);
}
