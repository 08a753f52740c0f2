namespace PureEcon.Imputation;

/// <summary>What one imputation holds in some rows of one variable.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Cells">A value for each, under the variable's name.</param>
internal sealed record Patch(int[] Rows, Column Cells)
{
    public string Name => Cells.Name;

    /// <summary>The rows that get a value.</summary>
    public IEnumerable<int> Filled => Rows.Where((_, i) => !Cells.IsMissing(i));

    /// <summary>The cells of a copy that differ from those of the original, where two lists pair their rows.</summary>
    public static Patch Between(Column original, RowSet rows, Column copy, RowSet copyRows)
    {
        bool Differs(int i) =>
            original.Texts == copy.Texts
                ? Missing.SortKey(original[rows[i]]) != Missing.SortKey(copy[copyRows[i]])
                : original.LevelAt(rows[i]) != copy.LevelAt(copyRows[i]);
        int[] changed = [.. Enumerable.Range(0, rows.Count).Where(Differs).OrderBy(i => rows[i])];
        return new(
            Array.ConvertAll(changed, i => rows[i]),
            copy.WithValues(Array.ConvertAll(changed, i => copy[copyRows[i]]), copy.Texts)
        );
    }

    public Column Over(Column original)
    {
        var (values, coder) = (original.Values.ToArray(), new TextCoder());
        double Coded(Column column, int row) => column.IsText ? coder.Code(column.Display(row)) : column[row];
        if (original.IsText)
            for (var row = 0; row < values.Length; row++)
                values[row] = Coded(original, row);
        for (var i = 0; i < Rows.Length; i++)
            values[Rows[i]] = Coded(Cells, i);
        var patched = original.IsText ? coder.ToColumn(Name, values) : new(Name, values);
        return original.WithValues(patched.Values, patched.Texts) with
        {
            Storage = Cells.Storage == original.Storage ? original.Storage : StorageType.Double,
        };
    }

    public bool Equals(Patch? other) =>
        other is not null && Rows.SequenceEqual(other.Rows) && Cells.Equals(other.Cells);

    public override int GetHashCode() => HashCode.Combine(Name, Rows.Length);
}
