namespace PureEcon;

/// <summary>Stable sorting and grouping of rows by columns. Missing values come last, as in Stata.</summary>
internal static class Ordering
{
    public static RowSet Sort(RowSet rows, IReadOnlyList<Column> keys) =>
        IsSorted(rows, keys) ? rows : Sort(rows, [.. keys.Select(key => Group(rows, key))]);

    /// <summary>Counting sorts from the last key to the first.</summary>
    public static RowSet Sort(RowSet rows, IEnumerable<Grouping> keys) =>
        keys.Reverse().Aggregate(default(int[]), (order, key) => key.Members(order).Items) is { } positions
            ? rows.At(positions)
            : rows;

    public static Grouping Group(RowSet rows, Column key) => Grouping.Of(rows.Gather(key.Values));

    /// <summary>One group for each combination of the keys that occurs; one in all if there are no keys.</summary>
    public static Grouping Group(RowSet rows, IReadOnlyList<Column> keys) =>
        keys.Count == 0
            ? Grouping.Single(rows.Count)
            : keys.Select(key => Group(rows, key)).Aggregate((a, b) => a.Cross(b));

    /// <summary>The value of each group of a column.</summary>
    public static LevelSet Levels(RowSet rows, Column key, Grouping groups) =>
        new(rows.At(groups.Firsts()).Gather(key.Values), key.Texts);

    private static bool IsSorted(RowSet rows, IReadOnlyList<Column> keys)
    {
        double[][] values = [.. keys.Select(key => key.Values)];
        for (var position = 1; position < rows.Count; position++)
            foreach (var key in values)
            {
                var (before, after) = (key[rows[position - 1]], key[rows[position]]);
                if (before < after)
                    break;
                if (before != after)
                    return false;
            }
        return true;
    }
}
