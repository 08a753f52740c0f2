namespace PureEcon;

/// <summary>
/// Sorts rows by some variables. Ties keep their order. Missing numbers come last, and empty text is the
/// smallest.
/// </summary>
public sealed record Sort(Terms Keys) : IStep<Dataset, Dataset>
{
    /// <summary>Those of the keys to sort from large to small.</summary>
    public Terms Descending { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from keys in input.Resolve(Keys)
        from falling in input.Resolve(Descending)
        let reversed = falling.Select(column => column.Name).ToHashSet()
        let stray = reversed.Except(keys.Select(key => key.Name)).FirstOrDefault()
        from _ in Check.That(
            stray is null,
            () =>
                new InvalidOption(
                    nameof(Descending),
                    $"'{stray}' is not one of the sort keys.",
                    "List it among the keys too."
                )
        )
        let columns = keys.Select(key => Ranks(key, reversed.Contains(key.Name))).ToArray()
        select input.Take(Ordering.Sort(RowSet.All(input.RowCount), columns), execution ?? Execution.Default);

    /// <summary>Numbers whose ascending order is the order wanted.</summary>
    private static Column Ranks(Column key, bool descending)
    {
        if (key.IsText && !key.IsComplete)
            return Ranks(
                Column.Create(key.Name, key.Length, row => key.IsMissing(row) ? -1 : key[row]),
                descending
            );
        return descending ? Column.Create(key.Name, key.Length, row => -key[row]) : key;
    }
}
