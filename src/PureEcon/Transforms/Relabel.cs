namespace PureEcon;

/// <summary>Gives a variable another name. A panel declaration follows it.</summary>
public sealed record Rename(string From, string To) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in input.Column(From)
        from __ in From == To ? Check.Passed : input.CheckNewName(To)
        select input.WithColumns(
            input.Columns.Select(column => column with { Name = Renamed(column.Name)! }),
            input.Panel.MatchUnsafe(key => key with { Id = Renamed(key.Id), Time = Renamed(key.Time) }, () => null)
        );

    private string? Renamed(string? name) => name == From ? To : name;
}

/// <summary>Describes a variable, its values, or both.</summary>
public sealed record Relabel(string Name) : IStep<Dataset, Dataset>
{
    /// <summary>The variable's new label; null keeps the old one.</summary>
    public string? Label { get; init; }

    /// <summary>Its new value labels; null keeps the old ones.</summary>
    public ValueLabels? ValueLabels { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from column in input.Column(Name)
        from _ in ValueLabels is null ? column : column.Numeric("a variable with value labels")
        from data in input.With(
            column with
            {
                Label = Label ?? column.Label,
                ValueLabels = ValueLabels ?? column.ValueLabels,
            }
        )
        select data;
}
