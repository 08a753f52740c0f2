namespace PureEcon;

/// <summary>An immutable table of named columns. Datasets derived from it share the columns that did not change.</summary>
public sealed partial class Dataset : IEquatable<Dataset>
{
    private readonly Dictionary<string, Column> byName;

    private Dataset(
        ValueList<Column> columns,
        int rowCount,
        Origin origin,
        Declared? declared,
        ValueList<Note> notes
    )
    {
        (Columns, RowCount, this.origin, this.declared, Notes) = (columns, rowCount, origin, declared, notes);
        byName = columns.ToDictionary(column => column.Name, StringComparer.Ordinal);
    }

    private readonly Origin origin;
    private readonly Declared? declared;

    /// <summary>No columns and no rows.</summary>
    public static Dataset Empty { get; } = new([], 0, new(new(), RowSet.All(0)), null, []);

    /// <summary>The columns, in order.</summary>
    public ValueList<Column> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>What was doubtful in reading and transforming the data. Fits repeat these notes.</summary>
    public ValueList<Note> Notes { get; }

    /// <summary>The columns' names, in order.</summary>
    public ValueList<string> Names => field ??= Columns.Select(column => column.Name).ToValueList();

    /// <summary>The panel and time variables, if they were declared.</summary>
    public Option<PanelKey> Panel => declared?.Key ?? Option<PanelKey>.None;

    /// <summary>A dataset of columns with distinct names and equal lengths.</summary>
    public static Fin<Dataset> Of(params IEnumerable<Column> columns)
    {
        var all = columns.ToValueList();
        var rows = all.Count == 0 ? 0 : all[0].Length;
        if (all.FirstOrDefault(column => column.Length != rows) is { } ragged)
            return WrongLength(ragged, rows);
        if (all.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            return new InvalidVariable(repeated, $"Two columns are named '{repeated}'.", "Rename one of them.");
        return new Dataset(all, rows, new(new(), RowSet.All(rows)), null, []);
    }

    /// <summary>Whether there is a column of this exact name.</summary>
    public bool Contains(string name) => byName.ContainsKey(name);

    /// <summary>The column of this exact name.</summary>
    public Fin<Column> Column(string name) =>
        byName.TryGetValue(name, out var column)
            ? column
            : new UnknownVariable(name, Spelling.Nearest(name, Names));

    /// <summary>The columns that a list of names, wildcards and ranges stands for.</summary>
    public Fin<ValueList<Column>> Resolve(Terms variables) =>
        from terms in new TermExpansion(Names).Expand(variables)
        from columns in terms.Each(term =>
            term.Parts is [{ Role: TermRole.Unstated, Variable.Shift.IsNone: true } part]
                ? Column(part.Variable.Name)
                : new InvalidVariable(
                    $"{term}",
                    $"Only plain variables are allowed here, and '{variables}' has operators.",
                    "Generate the term as a variable first."
                )
        )
        select new ValueList<Column>(columns);

    /// <summary>The data with a column added at the end, or put in place of the one with its name.</summary>
    public Fin<Dataset> With(Column column) =>
        Columns.Count == 0 && RowCount == 0 ? Of(column)
        : column.Length != RowCount ? WrongLength(column, RowCount)
        : WithColumns(
            Contains(column.Name)
                ? Columns.Select(old => old.Name == column.Name ? column : old)
                : [.. Columns, column]
        );

    /// <summary>Some rows, numbered from zero, in the given order. A row may be listed more than once.</summary>
    public Fin<Dataset> TakeRows(IEnumerable<int> rows)
    {
        int[] listed = [.. rows];
        return Array.FindIndex(listed, row => row < 0 || row >= RowCount) is >= 0 and var stray
            ? new InvalidOption(
                nameof(rows),
                Invariant($"There is no row {listed[stray]} among {RowCount}."),
                "Number the rows from zero."
            )
            : Take(RowSet.Of(listed), Execution.Default);
    }

    /// <summary>The same data with no notes, for a caller that has dealt with them.</summary>
    public Dataset WithoutNotes() => new(Columns, RowCount, origin, declared, []);

    /// <inheritdoc/>
    public bool Equals(Dataset? other) =>
        other is not null && RowCount == other.RowCount && Columns.Equals(other.Columns) && Panel == other.Panel;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Dataset);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(RowCount, Names);

    /// <inheritdoc/>
    public override string ToString() => $"{Spelling.Count(RowCount, "row")} of {string.Join(", ", Names)}";

    /// <summary>A column whose name is already known to exist.</summary>
    internal Column this[string name] => byName[name];

    /// <summary>The index is rebuilt from the key's columns whenever they change, so it cannot drift from them.</summary>
    internal Fin<PanelIndex> PanelIndex(string neededBy) =>
        declared?.Index.Value ?? new PanelNotDeclared(neededBy, "a panel or time variable");

    internal static Dataset OfRows(int rows) => new([], rows, new(new(), RowSet.All(rows)), null, []);

    internal Dataset WithPanel(PanelKey? key) => new(Columns, RowCount, origin, Declare(key, Columns), Notes);

    internal Dataset WithNotes(IEnumerable<Note> notes) =>
        new(Columns, RowCount, origin, declared, [.. Notes, .. notes]);

    /// <summary>The same rows with other columns. Dropping a key variable undeclares the panel.</summary>
    internal Dataset WithColumns(IEnumerable<Column> columns, PanelKey? renamedKey = null)
    {
        var all = columns.ToValueList();
        if (all.Count == 0)
            return Empty.WithNotes(Notes);
        var unchanged =
            renamedKey is null
            && declared?.Key.Variables.All(name =>
                all.Any(column => column.Name == name && column.Values == this[name].Values)
            ) != false;
        return new(all, RowCount, origin, unchanged ? declared : Declare(renamedKey ?? declared?.Key, all), Notes);
    }

    internal Dataset Take(RowSet rows, Execution execution)
    {
        if (rows.List is not { } list)
            return this;
        var columns = new Column[Columns.Count];
        execution.ForEach(columns.Length, index => columns[index] = Columns[index].Take(rows));
        return new(new(columns), rows.Count, origin.At(list), Declare(declared?.Key, columns), Notes);
    }

    /// <summary>Marks the rows that descend from the given rows of a relative, through any filters and sorts.</summary>
    internal bool[] Descendants(Dataset relative, RowSet rows)
    {
        if (origin.RowsIn(relative.origin.Source) is not { } own)
            return new bool[RowCount];
        var wanted = Enumerable.Range(0, rows.Count).Select(position => relative.origin.Rows[rows[position]]);
        var marked = new bool[wanted.DefaultIfEmpty(0).Max() + 1];
        foreach (var row in wanted)
            marked[row] = true;
        return [.. Enumerable.Range(0, RowCount).Select(row => own[row] < marked.Length && marked[own[row]])];
    }

    private static Declared? Declare(PanelKey? key, IReadOnlyList<Column> columns)
    {
        Column? Find(string? name) => columns.FirstOrDefault(column => column.Name == name);
        if (key is null || key.Variables.Any(name => Find(name) is null))
            return null;
        var (id, time) = (Find(key.Id), Find(key.Time));
        return new(key, new(() => PureEcon.PanelIndex.Build(key, id, time)));
    }

    private static InvalidVariable WrongLength(Column column, int rows) =>
        new(
            column.Name,
            Invariant($"'{column.Name}' has {column.Length} rows where the other columns have {rows}."),
            "Give every column the same length."
        );

    /// <summary>Which rows of which first dataset these are. It lets a fit find its sample after a sort or filter.</summary>
    private sealed record Origin(object Source, RowSet Rows, Origin? Parent = null)
    {
        /// <summary>Copies of a row start a new source, so that a later fit can use one and not another.</summary>
        public Origin At(int[] rows) =>
            this with { Rows = Rows.At(rows) } is var taken && rows.Length > Rows.Count
                ? new(new(), RowSet.All(rows.Length), taken)
                : taken;

        /// <summary>These rows in this source or an earlier one; null if they do not descend from it.</summary>
        public RowSet? RowsIn(object source) =>
            Source == source ? Rows
            : Rows.List is { } list ? Parent?.RowsIn(source)?.At(list)
            : Parent?.RowsIn(source);
    }

    private sealed record Declared(PanelKey Key, Lazy<Fin<PanelIndex>> Index);
}
