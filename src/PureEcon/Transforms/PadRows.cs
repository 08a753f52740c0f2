namespace PureEcon;

/// <summary>Adds rows of missing values at the end. On empty data it makes the rows for a simulation.</summary>
/// <param name="Rows">How many rows there are to be in all.</param>
public sealed record PadRows(int Rows) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in Check.That(
            Rows >= input.RowCount,
            () =>
                new InvalidOption(
                    nameof(Rows),
                    Invariant($"The data have {input.RowCount} rows already, which is more than {Rows}."),
                    "Ask for more, or drop rows."
                )
        )
        from __ in Stacking.CheckSize(Rows, input.Columns.Count, "Ask for fewer rows.")
        from stacks in input.Columns.Each(column =>
            Stacking.Stack(column.Name, [(column, input.RowCount), (null, Rows - input.RowCount)])
        )
        from data in stacks.Length > 0 ? input.Rebuilt(stacks.Select(stack => stack.Column)) : Dataset.OfRows(Rows)
        select data;
}
