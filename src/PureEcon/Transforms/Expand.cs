namespace PureEcon;

/// <summary>Repeats rows. The copies follow all the original rows.</summary>
/// <param name="Copies">How often each row is to occur, rounded. A row stays once if this is missing or below one.</param>
public sealed record Expand(Expr Copies) : IStep<Dataset, Dataset>
{
    /// <summary>The rows to repeat; the others stay once.</summary>
    public Expr? Where { get; init; }

    /// <summary>A new variable that is one in the copies and zero in the originals.</summary>
    public string? Indicator { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from marks in Condition.Mark(new(input), Where, execution ?? Execution.Default)
        let run = execution ?? Execution.Default
        from counts in new Binder(input).Evaluate(Copies, run).Bind(column => column.Numeric("a number of copies"))
        let extra = counts
            .Values.Select((count, row) => marks.Holds[row] && count > 1 ? Math.Floor(count - 0.5) : 0)
            .ToArray()
        from _ in Stacking.CheckSize(input.RowCount + extra.Sum(), input.Columns.Count, "Ask for fewer copies.")
        let copies = extra.SelectMany((count, row) => Enumerable.Repeat(row, (int)count))
        let expanded = input.Take(RowSet.Of([.. Enumerable.Range(0, input.RowCount), .. copies]), run)
        from data in expanded.Flag(Indicator, row => row >= input.RowCount)
        select data.WithNotes(marks.Notes);
}
