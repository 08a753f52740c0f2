using System.Globalization;

namespace PureEcon;

/// <summary>
/// Turns <c>inc80 inc81</c> into rows of <c>year</c> and <c>inc</c>, sorted by identifier and index. Other
/// variables are repeated.
/// </summary>
/// <param name="Stubs">The long variables. An <c>@</c> marks the index's place in the wide names; by default, the end.</param>
/// <param name="Id">The variables that identify a wide row.</param>
/// <param name="Index">The new variable that tells the rows of one identifier apart.</param>
public sealed record ReshapeLong(ValueList<string> Stubs, Terms Id, string Index) : IStep<Dataset, Dataset>
{
    /// <summary>Whether the index is any text, and not only digits.</summary>
    public bool TextIndex { get; init; }

    /// <summary>The values of the index to reshape, which leaves other variables that start with a stub alone; empty for all.</summary>
    public ValueList<string> IndexValues { get; init; } = [];

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from stubs in Stub.Parse(Stubs)
        from ids in input.ResolveSome(Id, nameof(Id))
        from units in ReshapeWide.UniqueGroups(ids, input.RowCount)
        let candidates = input.Columns.ExceptBy(ids.Select(id => id.Name), column => column.Name)
        from wide in FindWide(candidates, stubs)
        let levels = Levels(wide.Keys.Select(key => key.Suffix))
        from found in IndexValues.Each(value =>
            Check.That(
                levels.Contains(Canonical(value)),
                () =>
                    new InvalidOption(
                        nameof(IndexValues),
                        $"No variable has the index '{value}'.",
                        "Check its spelling."
                    )
            )
        )
        let others = candidates.ExceptBy(wide.Values.Select(column => column.Name), column => column.Name).ToArray()
        from _ in Stacking.CheckSize(
            (double)input.RowCount * levels.Length,
            ids.Count + 1 + stubs.Length + others.Length,
            "Drop the variables that need not be repeated."
        )
        from stacks in stubs.Each(stub =>
            Stack(stub, [.. levels.Select(level => wide.GetValueOrDefault((stub, level)))], input.RowCount)
        )
        from data in Assemble(ids, units, levels, [.. stacks.Select(stack => stack.Column)], others)
        select data.WithNotes([.. input.Notes, .. stacks.SelectMany(stack => stack.Notes)]);

    /// <summary>A name that fits several stubs belongs to the longest.</summary>
    private Fin<Dictionary<(Stub Stub, string Suffix), Column>> FindWide(IEnumerable<Column> columns, Stub[] stubs)
    {
        var wide = new Dictionary<(Stub Stub, string Suffix), Column>();
        foreach (var column in columns)
        {
            var stub = stubs.Where(each => IsIndex(each.SuffixOf(column.Name))).MaxBy(each => each.Name.Length);
            if (stub is null)
                continue;
            var suffix = stub.SuffixOf(column.Name);
            var key = (stub, Canonical(suffix));
            if (!wide.TryAdd(key, column))
                return new InvalidVariable(
                    column.Name,
                    $"'{wide[key].Name}' and '{column.Name}' have the same index.",
                    "Rename one of them, or use a text index."
                );
        }
        return stubs.Except(wide.Keys.Select(key => key.Stub)).FirstOrDefault() is { } unused
            ? new InvalidVariable(
                unused.Name,
                $"No variable is named '{unused.Name}' with {(TextIndex ? "an index" : "a number")} added.",
                "Check the stub, and whether the index is text."
            )
            : wide;
    }

    // A double holds every integer of 15 digits.
    private bool IsIndex(string suffix) =>
        suffix != ""
        && (TextIndex || (suffix.Length <= 15 && suffix.All(char.IsAsciiDigit)))
        && (IndexValues.Count == 0 || IndexValues.Select(Canonical).Contains(Canonical(suffix)));

    private string Canonical(string suffix) => TextIndex ? suffix : suffix.TrimStart('0').PadLeft(1, '0');

    private string[] Levels(IEnumerable<string> suffixes) =>
        [
            .. suffixes
                .Distinct()
                .OrderBy(text => TextIndex ? 0 : text.Length)
                .ThenBy(text => text, StringComparer.Ordinal),
        ];

    private static Fin<(Column Column, Note[] Notes)> Stack(Stub stub, Column?[] parts, int rows) =>
        from stack in Stacking.Stack(stub.Name, [.. parts.Select(part => (part, rows))])
        select (stack.Column, stack.Notes.Concat(Doubts(stack.Column, parts)).ToArray());

    private static IEnumerable<Note> Doubts(Column stacked, Column?[] parts)
    {
        if (parts.Count(part => part is null) is > 0 and var absent)
            yield return new(
                NoteKind.MissingProduced,
                stacked.Name,
                $"'{stacked.Name}' has no variable for {Spelling.Count(absent, "value")} of the index, and is missing there."
            );
        if (parts.Any(part => part is { Label: not "" } && part.Label != stacked.Label))
            yield return new(
                NoteKind.Caution,
                stacked.Name,
                $"The parts of '{stacked.Name}' have different labels, and it takes the first: \"{stacked.Label}\"."
            );
    }

    private Fin<Dataset> Assemble(
        ValueList<Column> ids,
        Grouping units,
        string[] levels,
        Column[] stacks,
        Column[] others
    )
    {
        var (order, width) = (units.Firsts(), levels.Length);
        RowSet Rows(Func<int, int, int> source) =>
            RowSet.Of([
                .. Enumerable.Range(0, order.Length * width).Select(row => source(order[row / width], row % width)),
            ]);
        var (repeated, spread) = (Rows((unit, _) => unit), Rows((unit, level) => level * order.Length + unit));
        var index = TextIndex
            ? Column.OfText(Index, levels)
            : Column.Of(Index, levels.Select(level => double.Parse(level, CultureInfo.InvariantCulture)));
        return from _ in stacks.Append(index).Each(column => Dataset.Empty.CheckNewName(column.Name))
            from data in Dataset.Of([
                .. ids.Select(id => id.Take(repeated)),
                index.Take(Rows((_, level) => level)),
                .. stacks.Select(stack => stack.Take(spread)),
                .. others.Select(other => other.Take(repeated)),
            ])
            select data;
    }
}

/// <summary>The text before and after the index in the names of a variable's wide form.</summary>
internal sealed record Stub(string Before, string After)
{
    public string Name => Before + After;

    public static Fin<Stub[]> Parse(ValueList<string> stubs) =>
        stubs.Count == 0
            ? new InvalidOption(nameof(ReshapeLong.Stubs), "There is nothing to reshape.", "Name a variable.")
            : stubs
                .Select(stub => stub.Split('@', 2))
                .Select(parts => new Stub(parts[0], parts.ElementAtOrDefault(1) ?? ""))
                .Distinct()
                .ToArray();

    /// <summary>Empty if the name is not of this stub.</summary>
    public string SuffixOf(string name) =>
        name.Length > Name.Length
        && name.StartsWith(Before, StringComparison.Ordinal)
        && name.EndsWith(After, StringComparison.Ordinal)
            ? name[Before.Length..^After.Length]
            : "";
}
