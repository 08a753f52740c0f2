namespace PureEcon;

public sealed partial class Dataset
{
    /// <summary>The same data with every row an origin of its own, so that the copies in a resample can be told apart.</summary>
    internal Dataset AsSource() =>
        new(Columns, RowCount, new(new(), RowSet.All(RowCount), origin), declared, Notes);

    /// <summary>For each given row of a relative, the row here that has the same origin, or -1.</summary>
    internal RowSet Counterparts(Dataset relative, RowSet rows)
    {
        if (origin == relative.origin)
            return rows;
        var byOrigin = new Dictionary<int, int>();
        var own = origin.RowsIn(relative.origin.Source) ?? RowSet.All(0);
        for (var row = 0; row < own.Count; row++)
            byOrigin[own[row]] = row;
        return RowSet.Of([
            .. Enumerable
                .Range(0, rows.Count)
                .Select(i => byOrigin.GetValueOrDefault(relative.origin.Rows[rows[i]], -1)),
        ]);
    }
}
