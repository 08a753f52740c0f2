namespace PureEcon;

/// <summary>Counts the moves of a variable from each row of a panel to the next, where both have a value: Stata's <c>xttrans</c>.</summary>
public sealed record TabulateTransitions(string Variable) : Description<Transitions>
{
    /// <summary>Counts only pairs of rows one period apart. By default, as in Stata, a gap in time is passed over.</summary>
    public bool ConsecutiveOnly { get; init; }

    private protected override Fin<Transitions> Describe(Dataset data, WeightedRows rows, Execution execution)
    {
        const string Name = "A table of transitions";
        if (
            UnweightedPanel(data, Name).Failed(out var index, out var error)
            || OneColumn(data, Variable, execution).Failed(out var column, out error)
        )
            return error;
        if (index.Key.Time is null)
            return new PanelNotDeclared(Name, "a time variable");
        var (used, time) = (index.Order.Where(rows.Included), data[index.Key.Time]);
        var panels = Grouping.OfRuns(PanelIndex.RunsOf(index.Key.Id is { } id ? data[id] : null, used)).Codes;
        bool IsGap(int to) => time[used[to]] - time[used[to - 1]] != index.Key.Delta;
        int[] ends =
        [
            .. Enumerable
                .Range(1, Math.Max(0, used.Count - 1))
                .Where(to => panels[to - 1] == panels[to] && !(ConsecutiveOnly && IsGap(to)))
                .Where(to => !column.IsMissing(used[to - 1]) && !column.IsMissing(used[to])),
        ];
        if (ends.Length == 0)
            return new EmptySample(
                $"No panel has two successive rows with a value of '{Variable}'.",
                "Check the condition and the missing values."
            );
        Column Side(string name, int back) =>
            column.Take(used.At([.. ends.Select(to => to - back)])) with
            {
                Name = name,
            };
        Note[] notes = ends.Count(IsGap) is > 0 and var gaps
            ?
            [
                new(
                    NoteKind.Caution,
                    Variable,
                    $"The table counts {Spelling.Count(gaps, "move")} across a gap in '{time.Name}'."
                ),
            ]
            : [];
        return from pairs in Dataset.Of([Side("from", 1), Side("to", 0)])
            from table in new Tabulate("from", "to").Run(pairs, execution)
            select new Transitions(Variable, table.Rows, table.Columns, table.Counts) { Notes = [.. notes] };
    }
}

/// <summary>The result of <see cref="TabulateTransitions"/>. <c>Counts</c> has a row for each origin and a column for each destination.</summary>
public sealed record Transitions(string Variable, ValueList<Category> From, ValueList<Category> To, Matrix Counts)
    : Reportable
{
    /// <summary>Each count as a percentage of its origin's.</summary>
    public Matrix Percentages =>
        Matrix.Create(From.Count, To.Count, (i, j) => 100 * Counts[i, j] / Sums.Of(Counts.Row(i)));

    /// <summary>The number of moves.</summary>
    public double Total => Enumerable.Range(0, From.Count).Sum(i => Sums.Of(Counts.Row(i)));

    /// <summary>The percentage of all moves that end at each destination.</summary>
    public ValueList<double> TotalPercentages => [.. To.Select((_, j) => 100 * Sums.Of(Counts.Column(j)) / Total)];

    private protected override Report Describe()
    {
        static ValueList<Cell> Line(string label, IEnumerable<double> percentages, double moves) =>
            [label, .. percentages.Select(percent => Cell.Fixed(percent, 2)), Cell.Count(moves)];
        var percentages = Percentages;
        return new($"Transitions of {Variable}, in percent")
        {
            Tables =
            [
                new(
                    ["From", .. To.Select(category => category.Label), "Moves"],
                    [
                        .. From.Select(
                            (origin, i) => Line(origin.Label, percentages.Row(i).ToArray(), Sums.Of(Counts.Row(i)))
                        ),
                        Line("Total", TotalPercentages, Total),
                    ]
                ),
            ],
        };
    }
}
