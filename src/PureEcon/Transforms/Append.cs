namespace PureEcon;

/// <summary>Adds the rows of other datasets. A variable is missing in the rows of a dataset that lacks it.</summary>
public sealed record Append(ValueList<Dataset> Others) : IStep<Dataset, Dataset>
{
    /// <summary>A new variable for each row's source: 0 for the data, 1 for the first of the others, and so on.</summary>
    public string? Indicator { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null)
    {
        Dataset[] parts = [input, .. Others];
        string[] names = [.. parts.SelectMany(part => part.Names).Distinct()];
        var sources = parts.SelectMany((part, source) => Enumerable.Repeat<double>(source, part.RowCount));
        return from _ in Stacking.CheckSize(parts.Sum(part => (double)part.RowCount), names.Length, "Append less.")
            from stacks in names.Each(name => Stacking.Stack(name, parts))
            from stacked in input.Rebuilt(stacks.Select(stack => stack.Column))
            from data in Indicator is null ? stacked : stacked.Add(Column.Of(Indicator, sources))
            select data.WithNotes([
                .. Others.SelectMany(other => other.Notes),
                .. stacks.SelectMany(stack => stack.Notes),
            ]);
    }
}
