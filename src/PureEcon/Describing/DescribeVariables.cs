namespace PureEcon;

/// <summary>The types, labels and missing values of some variables; of all of them for an empty list.</summary>
public sealed record DescribeVariables(Terms Variables) : IStep<Dataset, Codebook>
{
    /// <inheritdoc/>
    public Fin<Codebook> Run(Dataset input, Execution? execution = null) =>
        from columns in Variables.IsEmpty ? input.Columns : input.Resolve(Variables)
        select new Codebook(input.RowCount, input.Panel, [.. columns.Select(Entry)]);

    private static CodebookEntry Entry(Column column) =>
        new(
            column.Name,
            column.Kind,
            column.Storage,
            column.Values.Count(double.IsNaN),
            column.ValueLabels,
            column.Label
        );
}

/// <summary>What is known of one variable.</summary>
public sealed record CodebookEntry(
    string Name,
    ColumnKind Kind,
    StorageType Storage,
    int MissingCount,
    ValueLabels ValueLabels,
    string Label
);

/// <summary>The shape of a dataset, and its variables.</summary>
public sealed record Codebook(int RowCount, Option<PanelKey> Panel, ValueList<CodebookEntry> Variables) : Reportable
{
    private protected override Report Describe() =>
        new("Variables")
        {
            Header =
            [
                new("Rows", Cell.Count(RowCount)),
                new("Variables", Cell.Count(Variables.Count)),
                .. Panel.Map(key => new Figure("Panel", string.Join(' ', key.Variables))),
            ],
            Tables =
            [
                new(["Name", "Kind", "Storage", "Missing", "Value labels", "Label"], [.. Variables.Select(Line)]),
            ],
        };

    private static ValueList<Cell> Line(CodebookEntry entry) =>
        [
            entry.Name,
            $"{entry.Kind}",
            entry.Kind == ColumnKind.Text ? "" : $"{entry.Storage}",
            Cell.Count(entry.MissingCount),
            Cell.Count(entry.ValueLabels.Entries.Count),
            entry.Label,
        ];
}
