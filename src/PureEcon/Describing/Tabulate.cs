namespace PureEcon;

/// <summary>Counts the values of one variable, or the pairs of values of two.</summary>
public sealed record Tabulate(string Rows, string? Columns = null) : Description<Tabulation>
{
    private const int MaxCells = 1_000_000;

    /// <summary>Counts missing values as categories, where by default their rows are left out.</summary>
    public bool IncludeMissing { get; init; }

    private protected override Fin<Tabulation> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from variables in new[] { Rows, Columns }.OfType<string>().Each(data.Column)
        let used = rows.Complete(IncludeMissing ? [] : variables)
        from _ in Check.That(
            used.Count > 0,
            () =>
                new EmptySample(
                    $"No row has a value of {Spelling.Quoted(variables.Select(each => each.Name))}.",
                    "Check the condition and the missing values."
                )
        )
        let groups = Array.ConvertAll(variables, variable => Ordering.Group(used, variable))
        let across = Columns is null ? Grouping.Single(used.Count) : groups[1]
        from __ in Check.That(
            (long)groups[0].Count * across.Count <= MaxCells,
            () => new LimitExceeded("The number of cells in the table", MaxCells, "Group the values first.")
        )
        select new Tabulation(
            this,
            Categories(variables[0], used, groups[0]),
            Columns is null ? [] : Categories(variables[1], used, across),
            Count(groups[0], across, rows.Observe(variables[0], used))
        );

    private static ValueList<Category> Categories(Column variable, RowSet rows, Grouping groups) =>
        [
            .. groups
                .Firsts()
                .Select(first => new Category(variable.LevelAt(rows[first]), variable.Display(rows[first]))),
        ];

    private static Matrix Count(Grouping down, Grouping across, Observed observed)
    {
        var cells = new Grouping(
            [.. down.Codes.Zip(across.Codes, (i, j) => i * across.Count + j)],
            down.Count * across.Count
        );
        return new Matrix(
            down.Count,
            across.Count,
            cells.Totals(observed.Kind is null ? null : observed.Weights)
        ).Times(observed.Count / observed.TotalWeight);
    }
}

/// <summary>One value of a tabulated variable, and the words for it.</summary>
public sealed record Category(Level Level, string Label);

/// <summary>The result of <see cref="Tabulate"/>. For one variable, <c>Counts</c> has one column and <c>Columns</c> is empty.</summary>
public sealed record Tabulation(
    Tabulate Specification,
    ValueList<Category> Rows,
    ValueList<Category> Columns,
    Matrix Counts
) : Reportable
{
    /// <summary>The sum of all counts.</summary>
    public double Total => RowTotals.Sum();

    /// <summary>Pearson's test that the two variables are independent. It needs counts, so no weights but frequencies.</summary>
    public Option<TestResult> IndependenceTest
    {
        get
        {
            if (Rows.Count < 2 || Columns.Count < 2 || Specification.Weights is { Kind: not WeightKind.Frequency })
                return default;
            var (down, across, total) = (RowTotals, ColumnTotals, Total);
            double Gap(int i, int j) =>
                Math.Pow(Counts[i, j] - down[i] * across[j] / total, 2) / (down[i] * across[j] / total);
            var statistic = Enumerable
                .Range(0, Rows.Count)
                .Sum(i => Enumerable.Range(0, Columns.Count).Sum(j => Gap(i, j)));
            return TestResult.ChiSquared(
                "Pearson's test of independence",
                statistic,
                (Rows.Count - 1) * (Columns.Count - 1)
            );
        }
    }

    private double[] RowTotals => [.. Enumerable.Range(0, Counts.Rows).Select(i => Sums.Of(Counts.Row(i)))];

    private double[] ColumnTotals =>
        [.. Enumerable.Range(0, Counts.Columns).Select(j => Sums.Of(Counts.Column(j)))];

    private protected override Report Describe() =>
        new(
            Columns.Count == 0
                ? $"Frequencies of {Specification.Rows}"
                : $"{Specification.Rows} by {Specification.Columns}"
        )
        {
            Tables = [Columns.Count == 0 ? OneWay() : TwoWay()],
            Footer =
            [
                new("Total", Cell.Count(Total)),
                .. IndependenceTest.AsEnumerable().SelectMany(test => test.Figures("Independence")),
            ],
        };

    private Table OneWay()
    {
        var (rows, total, running) = (new List<ValueList<Cell>>(), Total, 0.0);
        foreach (var (category, count) in Rows.Zip(RowTotals))
            rows.Add([
                category.Label,
                Cell.Count(count),
                Cell.Fixed(100 * count / total, 2),
                Cell.Fixed(100 * (running += count) / total, 2),
            ]);
        return new([Specification.Rows, "Frequency", "Percent", "Cumulative"], [.. rows]);
    }

    private Table TwoWay()
    {
        static ValueList<Cell> Line(string label, double[] counts) =>
            [label, .. counts.Select(Cell.Count), Cell.Count(counts.Sum())];
        return new(
            [Specification.Rows, .. Columns.Select(category => category.Label), "Total"],
            [
                .. Rows.Select((category, i) => Line(category.Label, Counts.Row(i).ToArray())),
                Line("Total", ColumnTotals),
            ]
        );
    }
}
