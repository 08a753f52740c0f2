namespace PureEcon;

/// <summary>Adds a variable that holds, in every row, a statistic of the row's group: Stata's <c>egen</c>.</summary>
public sealed record GroupStatistic(string Name, Statistic Statistic, Expr Of) : IStep<Dataset, Dataset>
{
    /// <summary>The variables whose combinations are the groups. With none, all rows are one group.</summary>
    public Terms By { get; init; } = Terms.None;

    /// <summary>The rows that count, and that get a value. In it <c>_n</c> counts through all the data.</summary>
    public Expr? Where { get; init; }

    /// <summary>Weights for the statistic.</summary>
    public Weights? Weights { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from groups in input.GroupBy(By)
        let binder = new Binder(input, groups)
        let run = execution ?? Execution.Default
        from rows in WeightedRows.Select(new(input), Where, Weights, run)
        from values in binder.Evaluate(Of, run)
        from results in Statistic.ByGroup(values, groups, rows)
        let spread = results.Take(
            RowSet.Of([.. groups.Codes.Select((code, row) => rows.Included[row] ? code : -1)])
        )
        from data in input.Add(spread with { Name = Name, Label = "" })
        select data.WithNotes([
            .. rows.Notes,
            .. Condition.MissingCompared(binder, Of, values, rows.Included, run),
        ]);
}

/// <summary>Numbers the combinations of some variables from one, in sorted order: Stata's <c>egen group</c>.</summary>
public sealed record GroupId(string Name, Terms Variables) : IStep<Dataset, Dataset>
{
    /// <summary>The rows to number. The others, and those with a missing variable, get a missing value.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from keys in input.Resolve(Variables)
        from included in WeightedRows.Select(new(input), Where, null, execution ?? Execution.Default)
        from data in input.Add(new(Name, Number(included.Complete(keys), keys, input.RowCount)))
        select data.WithNotes(included.Notes);

    private static double[] Number(RowSet rows, ValueList<Column> keys, int rowCount)
    {
        var (codes, numbers) = (Ordering.Group(rows, keys).Codes, new double[rowCount]);
        Array.Fill(numbers, Missing.Value);
        for (var position = 0; position < rows.Count; position++)
            numbers[rows[position]] = codes[position] + 1;
        return numbers;
    }
}
