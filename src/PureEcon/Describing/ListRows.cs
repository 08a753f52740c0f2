namespace PureEcon;

/// <summary>Shows the values of some variables; of all of them for an empty list.</summary>
public sealed record ListRows(Terms Variables) : Description<Listing>
{
    private const int MaxCells = 1_000_000;

    /// <summary>Whether value labels stand in for their numbers, as they do by default.</summary>
    public bool ShowLabels { get; init; } = true;

    private protected override Fin<Listing> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from _ in Check.That(
            Weights is null,
            () => new InvalidOption(nameof(Weights), "A listing takes no weights.", "Leave them out.")
        )
        from columns in ColumnsOf(data, Variables, execution)
        let chosen = rows.Complete()
        from __ in Check.That(
            (long)chosen.Count * columns.Length <= MaxCells,
            () => new LimitExceeded("The number of values to list", MaxCells, "Choose fewer rows or variables.")
        )
        let shown = columns.Select(column => ShowLabels ? column : column with { ValueLabels = ValueLabels.None })
        select new Listing(
            [.. Enumerable.Range(0, chosen.Count).Select(position => chosen[position] + 1)],
            [.. shown.Select(column => column.Take(chosen))]
        );
}

/// <summary>Some rows of some variables. The rows are numbered from one, as they were in the data.</summary>
public sealed record Listing(ValueList<int> RowNumbers, ValueList<Column> Columns) : Reportable
{
    private protected override Report Describe() =>
        new("") { Tables = [new(["Row", .. Columns.Select(column => column.Name)], [.. RowNumbers.Select(Line)])] };

    private ValueList<Cell> Line(int number, int row) => [number, .. Columns.Select(column => CellOf(column, row))];

    /// <summary>An identifier keeps all its digits.</summary>
    private static Cell CellOf(Column column, int row) =>
        column.Kind == ColumnKind.Number
        && column.ValueLabels.Find(column[row]).IsNone
        && Missing.TagOf(column[row]).IsNone
        && !(double.IsInteger(column[row]) && Math.Abs(column[row]) >= 1e10)
            ? (Cell)column[row]
            : column.Display(row);
}
