namespace PureEcon;

/// <summary>
/// Turns rows of <c>year</c> and <c>inc</c> into <c>inc80 inc81</c>, with one row for each identifier, sorted. Other
/// variables must be constant within an identifier.
/// </summary>
/// <param name="Stubs">The long variables. An <c>@</c> marks the index's place in the wide names; by default, the end.</param>
/// <param name="Id">The variables that identify a wide row.</param>
/// <param name="Index">The variable whose values, whole numbers or text, go into the names.</param>
public sealed record ReshapeWide(ValueList<string> Stubs, Terms Id, string Index) : IStep<Dataset, Dataset>
{
    private const int MaxVariables = 100_000;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from stubs in Stub.Parse(Stubs)
        from ids in input.ResolveSome(Id, nameof(Id))
        from index in input.Column(Index).Bind(CheckIndex)
        from sources in stubs.Each(stub => input.Column(stub.Name))
        let named = ids.Concat(sources).Append(index).Select(column => column.Name).ToArray()
        from _ in CheckRoles(named)
        from __ in UniqueGroups([.. ids, index], input.RowCount)
        let units = Ordering.Group(RowSet.All(input.RowCount), ids)
        let firsts = units.Firsts()
        from others in input
            .Columns.ExceptBy(named, column => column.Name)
            .Each(other => CheckConstant(other, ids, units, firsts))
        from wide in Spread(stubs, sources, index, units)
        from data in Dataset.Of([
            .. ids.Select(id => id.Take(RowSet.Of(firsts))),
            .. wide,
            .. others.Select(other => other.Take(RowSet.Of(firsts))),
        ])
        select data.WithNotes(input.Notes);

    internal static Fin<Grouping> UniqueGroups(ValueList<Column> keys, int rows)
    {
        var groups = Ordering.Group(RowSet.All(rows), keys);
        return Stacking.FirstRepeat(groups.Codes, groups.Count) is >= 0 and var row
            ? new InvalidVariable(
                keys[0].Name,
                $"More than one row has {Stacking.SpellKey(keys, row)}.",
                "Add a variable to the identifier, or drop or collapse the repeats."
            )
            : groups;
    }

    private static Fin<Unit> CheckRoles(string[] named) =>
        named.CountBy(name => name).FirstOrDefault(each => each.Value > 1).Key is { } twice
            ? new InvalidVariable(twice, $"'{twice}' has two roles.", "Make it a stub, an identifier or the index.")
            : Check.Passed;

    private static Fin<Column> CheckIndex(Column index) =>
        index.Length == 0 ? new EmptySample("There are no rows to reshape.", "Check the filters before this step.")
        : Array.FindIndex(index.Values, value => !(double.IsInteger(value) && value is >= 0 and < 1e15))
            is >= 0
                and var row
            ? new InvalidVariable(
                index.Name,
                $"The index '{index.Name}' is {(index.IsMissing(row) ? "missing" : index.Display(row))} in a row, which cannot be part of a name.",
                "Drop such rows, or recode it to whole numbers from zero."
            )
        : index;

    private static Fin<Column> CheckConstant(Column column, ValueList<Column> ids, Grouping units, int[] firsts)
    {
        for (var row = 0; row < column.Length; row++)
            if (!column.Agrees(row, firsts[units.Codes[row]]))
                return new InvalidVariable(
                    column.Name,
                    $"'{column.Name}' is not constant where {Stacking.SpellKey(ids, row)}, so values would be lost.",
                    "Reshape it too, or drop it."
                );
        return column;
    }

    private static Fin<Column[]> Spread(Stub[] stubs, Column[] sources, Column index, Grouping units)
    {
        var levels = Grouping.Of(index.Values);
        var width = (double)levels.Count * stubs.Length;
        const string Remedy = "Check that the index has few values.";
        if (width > MaxVariables)
            return new LimitExceeded("The number of wide variables", MaxVariables, Remedy);
        if (Stacking.CheckSize(units.Count, width, Remedy).Failed(out _, out var error))
            return error;
        var (members, starts) = levels.Members();
        var columns = new List<Column>();
        for (var level = 0; level < levels.Count; level++)
        {
            var rows = new int[units.Count];
            Array.Fill(rows, -1);
            foreach (var row in members.AsSpan(starts[level]..starts[level + 1]))
                rows[units.Codes[row]] = row;
            var value = index[members[starts[level]]];
            columns.AddRange(
                stubs.Zip(sources, (stub, source) => Named(source.Take(RowSet.Of(rows)), stub, index, value))
            );
        }
        return columns.Each(column => Dataset.Empty.CheckNewName(column.Name).Map(_ => column));
    }

    /// <summary>A value label or date of the index lives on in the variable's label.</summary>
    private static Column Named(Column column, Stub stub, Column index, double value)
    {
        var shown = index.DisplayValue(value);
        var suffix = index.IsText ? shown : Invariant($"{(long)value}");
        return column with
        {
            Name = stub.Before + suffix + stub.After,
            Label = shown == suffix ? column.Label : $"{column.Label} ({shown})".TrimStart(),
        };
    }
}
