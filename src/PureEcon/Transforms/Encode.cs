namespace PureEcon;

/// <summary>Adds a variable that numbers a variable's texts from one, in ordinal order, and has them as value labels.</summary>
public sealed record Encode(string Name, string Into) : IStep<Dataset, Dataset>
{
    /// <summary>Codes that are already fixed. Other texts are numbered after the largest.</summary>
    public ValueLabels? ValueLabels { get; init; }

    /// <summary>The rows to encode; the others are missing.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from source in input.Column(Name)
        from _ in Check.That(
            source.IsText,
            () =>
                new InvalidVariable(Name, $"'{Name}' is numeric already.", "Use it as it is, or number its groups.")
        )
        from rows in WeightedRows.Select(new(input), Where, null, execution ?? Execution.Default)
        from data in input.Add(Encoded(source, rows.Complete(source)))
        select data.WithNotes(rows.Notes);

    private Column Encoded(Column source, RowSet rows)
    {
        var labels = ValueLabels?.Entries.ToList() ?? [];
        var known = labels
            .DistinctBy(entry => entry.Label)
            .ToDictionary(entry => entry.Label, entry => entry.Value);
        var last = Math.Floor(labels.Select(entry => entry.Value).Where(double.IsFinite).Append(0).Max());
        var groups = Ordering.Group(rows, source);
        var codes = new double[groups.Count];
        foreach (var (group, first) in groups.Firsts().Index())
        {
            var text = source.Display(rows[first]);
            if (!known.TryGetValue(text, out codes[group]))
                labels.Add((codes[group] = ++last, text));
        }
        var values = new double[source.Length];
        Array.Fill(values, Missing.Value);
        for (var position = 0; position < rows.Count; position++)
            values[rows[position]] = codes[groups.Codes[position]];
        return new(Into, values) { Label = source.Label, ValueLabels = new(labels) };
    }
}

/// <summary>Adds a text variable that holds a variable's value labels. A value without one gives empty text, and a note.</summary>
public sealed record Decode(string Name, string Into) : IStep<Dataset, Dataset>
{
    /// <summary>The rows to decode; the others are empty.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from source in input.Column(Name).Bind(column => column.Numeric("a variable to decode"))
        from marks in Condition.Mark(new(input), Where, execution ?? Execution.Default)
        let groups = Grouping.Of(source.Values)
        let labels = Column.OfText(
            Into,
            groups.Firsts().Select(row => source.ValueLabels.Find(source[row]).IfNone(""))
        )
        let texts = labels.Take(RowSet.Of([.. groups.Codes.Select((code, row) => marks.Holds[row] ? code : -1)]))
        from data in input.Add(texts with { Label = source.Label })
        let bare = marks
            .Holds.Where((holds, row) => holds && !source.IsMissing(row) && texts.IsMissing(row))
            .Count()
        let message = $"'{Name}' has no label in {Spelling.Count(bare, "row")}, where '{Into}' is empty."
        select data.WithNotes(
            bare == 0 ? marks.Notes : [.. marks.Notes, new(NoteKind.MissingProduced, Into, message)]
        );
}
