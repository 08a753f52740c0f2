namespace PureEcon;

/// <summary>Adds a variable that numbers quantile groups from one. A value on a boundary is in the lower group.</summary>
public sealed record QuantileGroups(string Name, Expr Of, int Groups = 2) : IStep<Dataset, Dataset>
{
    /// <summary>Boundaries to use in place of the quantiles.</summary>
    public ValueList<double>? Cutpoints { get; init; }

    /// <summary>The rows that count, and that get a group.</summary>
    public Expr? Where { get; init; }

    /// <summary>Weights for the quantiles.</summary>
    public Weights? Weights { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from percents in Percentiles.Dividing(Groups)
        let run = execution ?? Execution.Default
        from rows in WeightedRows.Select(new(input), Where, Weights, run)
        from values in Percentiles.ValuesOf(Of, input, rows, run)
        let cuts = Cutpoints?.Where(double.IsFinite).Order().ToArray() ?? rows.Observe(values).Percentiles(percents)
        from data in input.Add(
            Column.Create(
                Name,
                input.RowCount,
                row =>
                    rows.Included[row] && !values.IsMissing(row)
                        ? 1 + SortedValues.CountBelow(cuts, values[row])
                        : Missing.Value
            )
        )
        select data.WithNotes(rows.Notes);
}

/// <summary>Adds a variable whose first rows hold the boundaries between quantile groups.</summary>
public sealed record QuantileBoundaries(string Name, Expr Of, int Groups = 2) : IStep<Dataset, Dataset>
{
    /// <summary>A second new variable, for the percentage of each boundary.</summary>
    public string? PercentName { get; init; }

    /// <summary>The rows that count.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc cref="QuantileGroups.Weights"/>
    public Weights? Weights { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from percents in Percentiles.Dividing(Groups)
        from _ in Check.That(
            percents.Count <= input.RowCount,
            () =>
                new InvalidOption(
                    nameof(Groups),
                    "There are more boundaries than rows to hold them.",
                    "Ask for fewer groups."
                )
        )
        from table in new Percentiles(Of, percents) { Where = Where, Weights = Weights }.Run(input, execution)
        from bounded in input.Add(AtTop(Name, table.Values, input.RowCount))
        from data in PercentName is null ? bounded : bounded.Add(AtTop(PercentName, percents, input.RowCount))
        select data.WithNotes(table.Notes);

    private static Column AtTop(string name, ValueList<double> values, int rows) =>
        Column.Create(name, rows, row => row < values.Count ? values[row] : Missing.Value);
}
