namespace PureEcon;

/// <summary>Puts columns end to end, and builds datasets whose rows are new.</summary>
internal static class Stacking
{
    private const long MaxValues = 1_000_000_000;

    /// <summary>Refuses a result that would be too large, before any of it is allocated.</summary>
    public static Fin<Unit> CheckSize(double rows, double columns, string remedy) =>
        Check.That(
            rows * Math.Max(columns, 1) <= MaxValues,
            () => new LimitExceeded("The result's number of rows times variables", MaxValues, remedy)
        );

    /// <summary>Other rows in place of the data's. The notes stay, and so does the panel if its variables do.</summary>
    public static Fin<Dataset> Rebuilt(this Dataset data, IEnumerable<Column> columns) =>
        Dataset
            .Of(columns)
            .Map(rebuilt =>
                rebuilt.WithPanel(data.Panel.MatchUnsafe(key => key, () => null)).WithNotes(data.Notes)
            );

    /// <summary>Columns for some of the data's own rows, among which a fit still finds its sample.</summary>
    public static Fin<Dataset> Descend(this Dataset data, RowSet rows, IEnumerable<Column> columns) =>
        data.Take(rows, Execution.Default).WithColumns(columns);

    /// <summary>The column of this name in each dataset, one below the other.</summary>
    public static Fin<(Column Column, Note[] Notes)> Stack(string name, params IEnumerable<Dataset> parts) =>
        Stack(name, [.. parts.Select(part => (part.Contains(name) ? part[name] : null, part.RowCount))]);

    /// <summary>A part without a column is missing in all its rows. The first label given for anything stands.</summary>
    public static Fin<(Column Column, Note[] Notes)> Stack(string name, (Column? Column, int Rows)[] parts)
    {
        Column[] present = [.. parts.Select(part => part.Column).OfType<Column>()];
        // A column that is wholly missing says nothing of the variable's type.
        Column[] typed =
        [
            .. present.Where(column => !column.Values.All(IsPlainMissing)).DefaultIfEmpty(present[0]),
        ];
        ColumnKind[] kinds = [.. typed.Select(column => column.Kind).Distinct()];
        ColumnKind[] stated = [.. kinds.Where(kind => kind != ColumnKind.Number)];
        if (stated.Length > 1 || (kinds.Length > 1 && stated[0] == ColumnKind.Text))
            return new InvalidVariable(
                name,
                $"'{name}' would mix values of the kinds {string.Join(" and ", kinds)}.",
                "Convert its parts to one kind first, or rename one of them."
            );
        var (labels, notes) = JoinLabels(name, present);
        var stacked = Concatenate(name, parts, typed[0].IsText) with
        {
            Label = present.Select(column => column.Label).FirstOrDefault(label => label != "", ""),
            ValueLabels = labels,
            Kind = stated.FirstOrDefault(),
            Storage = typed.All(column => column.Storage == typed[0].Storage)
                ? typed[0].Storage
                : StorageType.Double,
        };
        return (stacked, notes);
    }

    /// <summary>Whether two rows hold the same value, where each missing value equals itself.</summary>
    public static bool Agrees(this Column column, int row, int other) =>
        Missing.SortKey(column[row]) == Missing.SortKey(column[other]);

    /// <summary>The first row that is in the same group as an earlier one, or -1.</summary>
    public static int FirstRepeat(ReadOnlySpan<int> codes, int groups)
    {
        var seen = new bool[groups];
        for (var row = 0; row < codes.Length; row++)
        {
            if (seen[codes[row]])
                return row;
            seen[codes[row]] = true;
        }
        return -1;
    }

    public static string SpellKey(IEnumerable<Column> keys, int row) =>
        string.Join(" and ", keys.Select(key => $"{key.Name} = {key.Display(row)}"));

    /// <summary>Adds a variable of zeros and ones, if it has a name.</summary>
    public static Fin<Dataset> Flag(this Dataset data, string? name, Func<int, bool> holds) =>
        name is null
            ? data
            : data.Add(
                Column.Create(name, data.RowCount, row => holds(row) ? 1 : 0) with
                {
                    Storage = StorageType.Byte,
                }
            );

    /// <summary>The columns of a list that must name at least one.</summary>
    public static Fin<ValueList<Column>> ResolveSome(this Dataset data, Terms variables, string option) =>
        from columns in data.Resolve(variables)
        from _ in Check.That(
            columns.Count > 0,
            () => new InvalidOption(option, $"{option} names no variable.", "Name at least one.")
        )
        select columns.DistinctBy(column => column.Name).ToValueList();

    private static bool IsPlainMissing(double value) => Missing.SortKey(value) == Missing.SortKey(Missing.Value);

    private static Column Concatenate(string name, (Column? Column, int Rows)[] parts, bool asText)
    {
        var (values, coder, start) = (new double[parts.Sum(part => part.Rows)], new TextCoder(), 0);
        foreach (var (column, rows) in parts)
        {
            var target = values.AsSpan(start, rows);
            start += rows;
            if (column is null)
                target.Fill(Missing.Value);
            else
                column.Numbers.CopyTo(target);
            if (column?.Texts is not { } texts)
                continue;
            var codes = Array.ConvertAll(texts, text => coder.Code(text));
            foreach (ref var value in target)
                value = double.IsNaN(value) ? value : codes[(int)value];
        }
        return asText ? coder.ToColumn(name, values) : new(name, values);
    }

    private static (ValueLabels Labels, Note[] Notes) JoinLabels(string name, Column[] columns)
    {
        var entries = columns.SelectMany(column => column.ValueLabels.Entries).ToList();
        var labels = new ValueLabels(Enumerable.Reverse(entries));
        var clash = entries.FindIndex(entry => labels.Find(entry.Value) != entry.Label);
        if (clash < 0)
            return (labels, []);
        var message =
            $"The parts of '{name}' label their values differently, and the first labels stand: "
            + $"{Spelling.Number(entries[clash].Value)} is no longer \"{entries[clash].Label}\". Decode the parts first if their codes differ.";
        return (labels, [new(NoteKind.Caution, name, message)]);
    }
}
