namespace PureEcon.Imputation;

/// <summary>The rows of a <see cref="NormalTable"/> that lack the same variables.</summary>
/// <param name="Rows">Their positions in the table.</param>
/// <param name="Seen">The variables that they have.</param>
/// <param name="Unseen">Those that they lack.</param>
/// <param name="Gram">Their cross-products, with zero for what they lack.</param>
internal sealed record NormalPattern(int[] Rows, int[] Seen, int[] Unseen, Matrix Gram);

/// <summary>The constant, the regressors and then the incomplete variables, standardized and stored by row. A missing value starts at zero.</summary>
internal sealed class NormalTable
{
    private const double CollinearShare = 1e-10;

    private readonly (string Name, double Mean, double Unit)[] scales;
    private readonly int[] positions;

    private NormalTable(Sample sample, (string Name, double[] Values)[] regressors, Gaps[] variables)
    {
        var outcomes = Array.ConvertAll(variables, gaps => sample.Rows.Gather(gaps.Column.Values));
        (string Name, double[] Values)[] columns =
        [
            .. regressors,
            .. variables.Select((gaps, j) => (gaps.Name, outcomes[j])),
        ];
        scales = [(Label.Constant, 0, 1), .. columns.Select(column => ScaleOf(column.Name, column.Values))];
        (Regressors, Variables, Cells) = (
            regressors.Length + 1,
            variables.Length,
            new double[sample.Count * scales.Length]
        );
        positions = [.. Enumerable.Repeat(-1, sample.Data.RowCount)];
        for (var i = 0; i < sample.Count; i++)
        {
            (positions[sample.Rows[i]], Row(i)[0]) = (i, 1);
            for (var j = 1; j < Width; j++)
                Row(i)[j] = columns[j - 1].Values[i] is not double.NaN and var value
                    ? (value - scales[j].Mean) / scales[j].Unit
                    : 0;
        }
        int[] Having(int row, bool isSeen) =>
            [.. Enumerable.Range(0, Variables).Where(j => double.IsNaN(outcomes[j][row]) != isSeen)];
        Patterns =
        [
            .. Gaps.ByPattern(outcomes, sample.Count)
                .Select(rows => new NormalPattern(
                    rows,
                    Having(rows[0], true),
                    Having(rows[0], false),
                    GramOf(rows)
                )),
        ];
    }

    /// <summary>The number of regressors, with the constant.</summary>
    public int Regressors { get; }

    public int Variables { get; }

    public int Width => scales.Length;

    public NormalPattern[] Patterns { get; }

    /// <summary>A row that lacks every variable says nothing of the parameters, and would only slow EM and the chain.</summary>
    public IEnumerable<NormalPattern> Informative => Patterns.Where(pattern => pattern.Seen.Length > 0);

    public IEnumerable<string> VariableNames => scales[Regressors..].Select(scale => scale.Name);

    public List<Note> Notes { get; } = [];

    private double[] Cells { get; }

    /// <summary>The table of the chosen rows that have all regressors. <paramref name="lost"/> is the degrees of freedom that the prior takes.</summary>
    public static Fin<NormalTable> Of(
        Dataset data,
        Gaps[] variables,
        Terms regressors,
        bool[] chosen,
        int lost,
        Execution execution
    )
    {
        var binder = new Binder(data);
        return from terms in Design.Expand(regressors, data)
            from _ in variables.Each(CheckFinite)
            let required = terms.Variables().ToArray()
            from sample in new SampleSelection(required, null, null, null)
            {
                Among = RowSet.All(data.RowCount).Where(chosen),
            }.Run(binder, execution)
            from design in Design.Build(terms, binder, sample.Rows, null, execution)
            from __ in Stacking.CheckSize(
                sample.Count,
                design.Columns.Count + variables.Length + 1,
                "Use fewer regressors."
            )
            from values in design.Columns.Each(column => binder.Evaluate(column.Formula, execution))
            let table = Screened(
                sample,
                [.. design.Columns.Select((column, j) => (column.Name, sample.Rows.Gather(values[j].Values)))],
                variables
            )
            from ___ in Enumerable.Range(0, variables.Length).Each(j => table.CheckIdentified(j, lost))
            select table;
    }

    public Span<double> Row(int position) => Cells.AsSpan(position * Width, Width);

    public Matrix Sum(IEnumerable<NormalPattern> patterns) =>
        patterns.Aggregate(Matrix.Zero(Width, Width), (sum, pattern) => sum.Plus(pattern.Gram));

    /// <summary>What a variable's gaps hold now, in its own units; missing in rows that are not in the table.</summary>
    public double[] ValuesIn(Gaps gaps, int variable)
    {
        var (_, mean, unit) = scales[Regressors + variable];
        return Array.ConvertAll(
            gaps.Rows,
            row => positions[row] < 0 ? Missing.Value : mean + unit * Row(positions[row])[Regressors + variable]
        );
    }

    public NormalEstimates InOriginalUnits(NormalMaximum maximum)
    {
        var (outcomes, (coefficients, covariance)) = (scales[Regressors..], maximum.Parameters);
        double Slope(int i, int j) => coefficients[j, i] * outcomes[j].Unit / scales[i].Unit;
        double Constant(int j) =>
            outcomes[j].Mean
            + Slope(0, j)
            - Enumerable.Range(1, Regressors - 1).Sum(i => Slope(i, j) * scales[i].Mean);
        var logUnits = Patterns.Sum(pattern =>
            pattern.Rows.Length * pattern.Seen.Sum(j => Math.Log(outcomes[j].Unit))
        );
        return new(
            [.. scales[..Regressors].Select(scale => scale.Name)],
            Matrix.Create(Regressors, Variables, (i, j) => i == 0 ? Constant(j) : Slope(i, j)),
            Matrix.Create(Variables, Variables, (i, j) => covariance[i, j] * outcomes[i].Unit * outcomes[j].Unit),
            [.. maximum.LogLikelihoods.Select(value => value - logUnits)]
        );
    }

    private static Fin<Unit> CheckFinite(Gaps gaps) =>
        Check.That(
            !gaps.Column.Values.Any(double.IsInfinity),
            () =>
                new InvalidVariable(
                    gaps.Name,
                    $"'{gaps.Name}' has infinite values.",
                    "Replace them by missing ones."
                )
        );

    private static (string, double, double) ScaleOf(string name, double[] values)
    {
        var observed = Array.FindAll(values, double.IsFinite);
        return observed.Any(value => value != observed[0])
            ? (name, Moments.Mean(observed), Moments.StandardDeviation(observed))
            : (name, observed.FirstOrDefault(), 1);
    }

    private static NormalTable Screened(
        Sample sample,
        (string Name, double[] Values)[] regressors,
        Gaps[] variables
    )
    {
        var table = new NormalTable(sample, regressors, variables);
        string[] omitted = [.. table.CollinearIn(table.Patterns)];
        if (omitted.Length > 0)
            table = new(sample, Array.FindAll(regressors, each => !omitted.Contains(each.Name)), variables);
        table.Notes.AddRange(sample.Notes);
        table.Notes.AddRange(
            omitted.Select(name => new Note(
                NoteKind.TermOmitted,
                name,
                $"'{name}' is omitted because it is collinear with the other regressors."
            ))
        );
        table.Notes.AddRange(
            from j in Enumerable.Range(0, variables.Length)
            from i in Enumerable.Range(0, j)
            where !table.Patterns.Any(pattern => pattern.Seen.Contains(i) && pattern.Seen.Contains(j))
            select new Note(
                NoteKind.Caution,
                variables[j].Name,
                $"'{variables[i].Name}' and '{variables[j].Name}' are never observed together, so the data say nothing of their partial correlation."
            )
        );
        return table;
    }

    private IEnumerable<string> CollinearIn(IEnumerable<NormalPattern> patterns)
    {
        int[] all = [.. Enumerable.Range(0, Regressors)];
        return all.Except(Triangle.OfGram(Sum(patterns).Select(all), CollinearShare).Kept)
            .Select(j => scales[j].Name);
    }

    /// <summary>Otherwise the posterior is improper, and the chain would drift without end.</summary>
    private Fin<Unit> CheckIdentified(int variable, int lost)
    {
        var (name, having) = (
            scales[Regressors + variable].Name,
            Array.FindAll(Patterns, pattern => pattern.Seen.Contains(variable))
        );
        var (rows, needed) = (having.Sum(pattern => pattern.Rows.Length), Regressors + Variables + lost);
        if (rows < needed)
            return new InsufficientData(
                Invariant($"'{name}' is observed in {Spelling.Count(rows, "row")}, and the model needs {needed}."),
                "Use fewer variables."
            );
        return CollinearIn(having).FirstOrDefault() is { } term
            ? new InsufficientData(
                $"The regressor '{term}' has no variation of its own in the rows where '{name}' is observed.",
                "Leave it out, or merge rare levels."
            )
            : Check.Passed;
    }

    private Matrix GramOf(int[] rows)
    {
        var products = new double[Width * Width];
        foreach (var row in rows)
            for (var j = 0; j < Width; j++)
                Sums.AddScaled(products.AsSpan(j * Width, Width), Row(row), Row(row)[j]);
        return new(Width, Width, products);
    }
}
