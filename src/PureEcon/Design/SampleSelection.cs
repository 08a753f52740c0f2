namespace PureEcon;

/// <summary>Finds the estimation sample: one mask over the condition, the weights and every column that is used.</summary>
/// <param name="Required">Variables, behind their time operators, that must not be missing.</param>
/// <param name="Where">The condition on rows.</param>
/// <param name="Weights">The weights.</param>
/// <param name="PanelNeededBy">The name of the model, if it needs the rows grouped by panel.</param>
internal sealed record SampleSelection(
    IReadOnlyList<VariableNode> Required,
    Expr? Where,
    Weights? Weights,
    string? PanelNeededBy
)
{
    /// <summary>Variables that must be present only in the rows where a formula is not zero.</summary>
    public IReadOnlyList<(Expr Rows, VariableNode[] Variables)> RequiredWhere { get; init; } = [];

    /// <summary>The rows to choose among, if not all of them or the panel's.</summary>
    public RowSet? Among { get; init; }

    public Fin<Sample> Run(Binder binder, Execution execution)
    {
        var data = binder.Data;
        if (data.RowCount == 0)
            return new EmptySample("The dataset has no rows.", "Check the filters before the model.");
        return from index in PanelNeededBy is null
                ? Fin<Option<PanelIndex>>.Succ(default)
                : Panel(data, PanelNeededBy)
            from everywhere in Incomplete(binder, Required, null)
            from somewhere in RequiredWhere.Each(each =>
                Condition
                    .Mark(binder, each.Rows, execution)
                    .Bind(marks => Incomplete(binder, each.Variables, marks.Holds))
            )
            from mask in Mask(
                binder,
                [.. everywhere, .. somewhere.SelectMany(needs => needs)],
                Among ?? index.Map(panel => panel.Order).IfNone(RowSet.All(data.RowCount)),
                execution
            )
            let id = index.MatchUnsafe(panel => data[panel.Key.Id!], () => null)
            let starts = index.MatchUnsafe(
                panel => mask.Rows == panel.Order ? panel.Starts : PanelIndex.RunsOf(id, mask.Rows),
                () => null
            )
            select Sample.Of(data, mask.Rows, id, starts, mask.Weights, Weights?.Kind, execution) with
            {
                Notes = [.. data.Notes, .. index.Bind(panel => Unkeyed(data, panel)), .. mask.Notes],
                HasGaps = RequiredWhere.Count > 0,
            };
    }

    private static Fin<Option<PanelIndex>> Panel(Dataset data, string neededBy) =>
        data.Panel.Exists(key => key.Id is not null)
            ? data.PanelIndex(neededBy).Map(Option<PanelIndex>.Some)
            : new PanelNotDeclared(neededBy, "a panel variable");

    /// <summary>A key can go missing after the panel was declared, and then the dataset has no note of it.</summary>
    private static Option<Note> Unkeyed(Dataset data, PanelIndex index) =>
        index.Order.Count == data.RowCount
        || data.Notes.Any(note => note.Kind == NoteKind.RowsDropped && note.Subject == index.Key.Id)
            ? Option<Note>.None
            : new Note(
                NoteKind.RowsDropped,
                index.Key.Id!,
                $"The panel key is missing in {Spelling.Count(data.RowCount - index.Order.Count, "row")}, which the model leaves out."
            );

    /// <summary>The sources that can leave a row out. A difference needs each of the lags that it is made of.</summary>
    private static Fin<Need[]> Incomplete(Binder binder, IReadOnlyList<VariableNode> required, bool[]? rows) =>
        from _ in required.Each(variable => binder.Data.Column(variable.Name))
        from sources in required
            .SelectMany(variable =>
                variable.Shift.Expand().Select(term => variable with { Shift = new(term.Lag, 0) })
            )
            .Distinct()
            .Where(variable => !variable.Shift.IsNone || !binder.Data[variable.Name].IsComplete)
            .Each(variable => binder.SourceOf(variable).Map(source => new Need(variable, source, rows)))
        select sources;

    private Fin<(RowSet Rows, double[]? Weights, Note[] Notes)> Mask(
        Binder binder,
        Need[] sources,
        RowSet candidates,
        Execution execution
    )
    {
        if (Where is null && Weights is null && sources.Length == 0 && candidates.Count > 0)
            return (candidates, null, []);
        if (Condition.Mark(binder, Where, execution).Failed(out var marks, out var error))
            return error;
        var included = marks.Holds;
        var selected = candidates.Where(included).Count;
        if (selected == 0)
            return new EmptySample(
                Where is null
                    ? "No observations: the panel key is missing in every row."
                    : $"No observations meet the condition \"{Where}\".",
                "Check the condition and the panel variables."
            );

        var culprits = new List<string>();
        foreach (var need in sources)
        {
            if (ExcludeMissing(need, included).Failed(out var dropped, out error))
                return error;
            if (dropped > 0)
                culprits.Add(Invariant($"{need.Variable} ({dropped:N0})"));
        }
        var complete = candidates.Where(included).Count;
        double[]? weights = null;
        if (Weights?.Evaluate(binder, included, execution).Failed(out weights, out error) == true)
            return error!;
        var rows = candidates.Where(included);
        if (rows.Count < complete)
            culprits.Add(Invariant($"a weight that is missing or zero ({complete - rows.Count:N0})"));

        var causes = string.Join(", ", culprits);
        if (rows.Count == 0)
            return new EmptySample(
                $"No observations are left: rows lack {causes}.",
                "Leave out the variables or lags that are mostly missing."
            );
        Note[] notes =
            rows.Count == selected
                ? []
                :
                [
                    new(
                        NoteKind.RowsDropped,
                        "",
                        $"Left out {Spelling.Count(selected - rows.Count, "row")} for missing values: {causes}."
                    ),
                ];
        return (rows, weights is null ? null : rows.Gather(weights), [.. marks.Notes, .. notes]);
    }

    private static Fin<int> ExcludeMissing(Need need, bool[] included)
    {
        var (variable, source, rows) = need;
        var dropped = 0;
        for (var row = 0; row < included.Length; row++)
        {
            if (!included[row] || double.IsFinite(source[row]) || rows?[row] == false)
                continue;
            if (double.IsInfinity(source[row]))
                return new InvalidVariable(
                    variable.Name,
                    Invariant($"'{variable}' is infinite in row {row + 1}."),
                    "Replace the value by a missing one, or drop the row."
                );
            included[row] = false;
            dropped++;
        }
        return dropped;
    }

    /// <summary>A source that must have a value in the marked rows; in all of them if there are no marks.</summary>
    private sealed record Need(VariableNode Variable, Source Source, bool[]? Rows);
}
