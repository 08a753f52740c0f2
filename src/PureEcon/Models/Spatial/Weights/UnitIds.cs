namespace PureEcon.Spatial;

/// <summary>Some rows with distinct ids, in the order of those.</summary>
internal sealed record UnitIds(RowSet Rows, ValueList<Level> Ids)
{
    public int Count => Rows.Count;

    /// <summary>The first row of each id. Further rows, as in a panel, must agree with it in the variables that are read.</summary>
    public static Fin<UnitIds> Of(
        Dataset data,
        string id,
        Expr? where,
        IEnumerable<string> read,
        Execution execution
    ) =>
        from key in data.Column(id)
        from columns in read.Each(data.Column)
        from sample in new SampleSelection([], @where, null, null).Run(new(data), execution)
        from _ in columns.Prepend(key).Each(column => CheckPresent(column, sample.Rows))
        let groups = Ordering.Group(sample.Rows, key)
        let firsts = sample.Rows.At(groups.Firsts())
        from __ in columns.Each(column =>
            FirstWhere(sample.Count, i => column[sample.Rows[i]] != column[firsts[groups.Codes[i]]]) is { } stray
                ? new InvalidVariable(
                    column.Name,
                    $"The rows with {id} = {key.Display(sample.Rows[stray])} differ in '{column.Name}'.",
                    "Give each unit its own id."
                )
                : Check.Passed
        )
        select new UnitIds(firsts, [.. Ordering.Levels(sample.Rows, key, groups).All]);

    public static ValueList<Level> Sorted(IEnumerable<Level> ids) =>
        [.. ids.Distinct().OrderBy(id => id.Number).ThenBy(id => id.Text, StringComparer.Ordinal)];

    public static Dictionary<Level, int> Positions(IEnumerable<Level> ids) =>
        ids.Index().ToDictionary(each => each.Item, each => each.Index);

    public static Column ToColumn(string name, IEnumerable<Level> ids) =>
        ids.Any(id => id.Text is not null)
            ? Column.OfText(name, ids.Select(id => $"{id}"))
            : Column.Of(name, ids.Select(id => id.Number));

    /// <summary>Such as "2 units (id = 4, 9)". Text is quoted, so that it cannot pass for a number.</summary>
    public static string Listed(string id, IReadOnlyList<Level> ids)
    {
        const int Shown = 5;
        var first = ids.Take(Shown).Select(each => each.Text is null ? $"{each}" : $"\"{each}\"");
        return $"{Spelling.Count(ids.Count, "unit")} ({id} = {string.Join(", ", first)}{(ids.Count > Shown ? ", ..." : "")})";
    }

    public static Fin<Unit> CheckPresent(Column column, RowSet rows) =>
        FirstWhere(rows.Count, i => column.IsMissing(rows[i])) is { } gap
            ? new InvalidVariable(
                column.Name,
                Invariant($"'{column.Name}' is missing in row {rows[gap] + 1}."),
                "Fill it in, or leave the row out."
            )
            : Check.Passed;

    private static int? FirstWhere(int count, Func<int, bool> holds) =>
        Enumerable.Range(0, count).Where(holds).Select(i => (int?)i).FirstOrDefault();
}
