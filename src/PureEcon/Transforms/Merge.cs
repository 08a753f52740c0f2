namespace PureEcon;

/// <summary>How many rows of the data, and of the other dataset, may share a key.</summary>
public enum MergeRelation
{
    /// <summary>The key is unique on both sides.</summary>
    OneToOne,

    /// <summary>The key is unique in the other dataset.</summary>
    ManyToOne,

    /// <summary>The key is unique in the data.</summary>
    OneToMany,
}

/// <summary>Where a merged row comes from. The numbers are those of the indicator variable.</summary>
public enum MergeMatch
{
    /// <summary>Its key is only in the data.</summary>
    DataOnly = 1,

    /// <summary>Its key is only in the other dataset.</summary>
    OtherOnly = 2,

    /// <summary>Its key is in both.</summary>
    Matched = 3,
}

/// <summary>
/// Joins another dataset by key. The data's rows keep their order, and rows that only the other has follow them.
/// Where both have a variable, the data's values stand, with a note if the other's differ.
/// </summary>
public sealed record Merge(Dataset Other, Terms Keys) : IStep<Dataset, Dataset>
{
    private static readonly ValueLabels MatchLabels = new((1, "data only"), (2, "other only"), (3, "matched"));

    /// <summary>Which sides must have unique keys. The default is both.</summary>
    public MergeRelation Relation { get; init; }

    /// <summary>A new variable for each row's <see cref="MergeMatch"/>.</summary>
    public string? Indicator { get; init; }

    /// <summary>The rows to keep; null keeps all.</summary>
    public ValueList<MergeMatch>? Keep { get; init; }

    /// <summary>The only kinds of row that may occur, checked before any is dropped; null allows all.</summary>
    public ValueList<MergeMatch>? Require { get; init; }

    /// <summary>The variables to take from the other dataset; with none, all of them.</summary>
    public Terms Variables { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from named in input.ResolveSome(Keys, nameof(Keys))
        from keys in named.Each(key => StackKey(input, key.Name))
        let keyColumns = Array.ConvertAll(keys, key => key.Column)
        let groups = Ordering.Group(RowSet.All(input.RowCount + Other.RowCount), keyColumns)
        from _ in CheckUnique(groups, keyColumns, input.RowCount)
        let pairs = Pair(groups, input.RowCount)
        from __ in CheckRequired(pairs, keyColumns)
        let kept = Keep is null ? pairs : Array.FindAll(pairs, pair => Keep.Contains(pair.Match))
        from taken in Variables.IsEmpty ? Other.Columns : Other.Resolve(Variables)
        from joined in Join(input, [.. named.Concat(taken).Select(column => column.Name).Distinct()], kept)
        from data in Indicator is null ? joined : joined.Add(MatchColumn(Indicator, kept))
        select data.WithNotes([.. Other.Notes, .. PairingNotes(pairs, kept, keyColumns)]);

    private Fin<(Column Column, Note[] Notes)> StackKey(Dataset input, string name) =>
        Other.Contains(name)
            ? Stacking.Stack(name, input, Other)
            : new InvalidVariable(
                name,
                $"The other dataset has no key '{name}'.",
                "Give it one name on both sides."
            );

    private Fin<Unit> CheckUnique(Grouping groups, Column[] keys, int own)
    {
        Fin<Unit> Unique(int start, int end, string side) =>
            Stacking.FirstRepeat(groups.Codes.AsSpan(start..end), groups.Count) is >= 0 and var row
                ? new InvalidVariable(
                    keys[0].Name,
                    $"More than one row of {side} has {Stacking.SpellKey(keys, start + row)}.",
                    "Add a key, drop the repeats, or allow many rows on that side."
                )
                : Check.Passed;
        return from _ in Relation == MergeRelation.ManyToOne ? Check.Passed : Unique(0, own, "the data")
            from __ in Relation == MergeRelation.OneToMany
                ? Check.Passed
                : Unique(own, groups.Codes.Length, "the other dataset")
            select Unit.Default;
    }

    private static Pairing[] Pair(Grouping groups, int own)
    {
        var (others, starts) = new Grouping(groups.Codes[own..], groups.Count).Members();
        var (pairs, inData) = (new List<Pairing>(own), new bool[groups.Count]);
        for (var row = 0; row < own; row++)
        {
            var group = groups.Codes[row];
            inData[group] = true;
            if (starts[group] == starts[group + 1])
                pairs.Add(new(row, -1));
            for (var member = starts[group]; member < starts[group + 1]; member++)
                pairs.Add(new(row, own + others[member]));
        }
        for (var row = own; row < groups.Codes.Length; row++)
            if (!inData[groups.Codes[row]])
                pairs.Add(new(-1, row));
        return [.. pairs];
    }

    private Fin<Unit> CheckRequired(Pairing[] pairs, Column[] keys) =>
        Require is not null && Array.FindAll(pairs, pair => !Require.Contains(pair.Match)) is [var first, ..] strays
            ? new InvalidOption(
                nameof(Require),
                $"The merge has {Spelling.Count(strays.Length, "row")} of a kind that was ruled out. The first is "
                    + $"\"{MatchLabels.Find((int)first.Match).IfNone("")}\", with {Stacking.SpellKey(keys, first.Source)}.",
                "Correct the keys, or allow such rows."
            )
            : Check.Passed;

    private Fin<Dataset> Join(Dataset input, string[] taken, Pairing[] pairs)
    {
        var ownRows = Array.ConvertAll(pairs, pair => pair.Own);
        // A look-up leaves the data's rows as they are, and then their columns need no copy.
        var own = ownRows.SequenceEqual(Enumerable.Range(0, input.RowCount))
            ? RowSet.All(input.RowCount)
            : RowSet.Of(ownRows);
        var other = RowSet.Of(Array.ConvertAll(pairs, pair => pair.Other < 0 ? -1 : pair.Other - input.RowCount));
        Fin<(Column Column, Note[] Notes)> Joined(string name) =>
            !input.Contains(name) ? (Other[name].Take(other), [])
            : !taken.Contains(name) ? (input[name].Take(own), [])
            : Stacking.Stack(name, input, Other).Map(stack => Shared(stack.Column, stack.Notes, pairs));
        return from joined in input.Names.Union(taken).Each(Joined)
            let columns = joined.Select(each => each.Column)
            from data in pairs.Any(pair => pair.Own < 0) ? input.Rebuilt(columns) : input.Descend(own, columns)
            select data.WithNotes(joined.SelectMany(each => each.Notes));
    }

    private static (Column Column, Note[] Notes) Shared(Column stacked, Note[] notes, Pairing[] pairs)
    {
        var column = stacked.Take(RowSet.Of(Array.ConvertAll(pairs, pair => pair.Source)));
        var unused = pairs.Count(pair =>
            pair.Match == MergeMatch.Matched
            && !stacked.IsMissing(pair.Other)
            && !stacked.Agrees(pair.Own, pair.Other)
        );
        var message =
            $"Both datasets have '{column.Name}', and differ in {Spelling.Count(unused, "matched row")}. "
            + "The other dataset's values were not taken; rename the variable to keep both.";
        return (column, unused == 0 ? notes : [.. notes, new(NoteKind.Caution, column.Name, message)]);
    }

    private static Column MatchColumn(string name, Pairing[] pairs) =>
        Column.Create(name, pairs.Length, row => (int)pairs[row].Match) with
        {
            ValueLabels = MatchLabels,
            Storage = StorageType.Byte,
        };

    private static IEnumerable<Note> PairingNotes(Pairing[] pairs, Pairing[] kept, Column[] keys)
    {
        if (pairs.Length - kept.Length is > 0 and var dropped)
            yield return new(NoteKind.RowsDropped, "", $"The merge left out {Spelling.Count(dropped, "row")}.");
        foreach (var key in keys.Where(key => !key.IsComplete))
            if (kept.Count(pair => pair.Match == MergeMatch.Matched && key.IsMissing(pair.Own)) is > 0 and var rows)
                yield return new(
                    NoteKind.Caution,
                    key.Name,
                    $"In {Spelling.Count(rows, "row")}, a missing '{key.Name}' was matched with a missing one."
                );
    }

    /// <summary>Two rows, numbered through the data and then the other dataset; -1 for none.</summary>
    private readonly record struct Pairing(int Own, int Other)
    {
        public int Source => Own < 0 ? Other : Own;

        public MergeMatch Match =>
            Own < 0 ? MergeMatch.OtherOnly
            : Other < 0 ? MergeMatch.DataOnly
            : MergeMatch.Matched;
    }
}
