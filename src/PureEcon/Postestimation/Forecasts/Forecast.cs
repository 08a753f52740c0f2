namespace PureEcon;

/// <summary>
/// Solves equations forward in time within each panel, and adds each of their variables under a prefix: Stata's
/// <c>forecast</c>. The data must have a row for each period, with the variables that no equation determines.
/// </summary>
/// <param name="Start">The first period to solve. Before it the new variables hold the actual values.</param>
/// <param name="Equations">Fits and identities, in any order. They may determine their variables simultaneously.</param>
public sealed record Forecast(double Start, params ValueList<ForecastEquation> Equations) : IStep<Dataset, Dataset>
{
    /// <summary>The last period to solve; by default the last in the data.</summary>
    public double? End { get; init; }

    /// <summary>Reads lags from the actual values and not from earlier forecasts, which gives forecasts one step ahead.</summary>
    public bool Static { get; init; }

    /// <summary>What the new variables' names begin with.</summary>
    public string Prefix { get; init; } = "f_";

    /// <summary>Adds standard deviations and percentile intervals, under the suffixes <c>_sd</c>, <c>_low</c> and <c>_high</c>.</summary>
    public ForecastSimulation? Simulation { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null)
    {
        var run = execution ?? Execution.Default;
        return from horizon in ForecastHorizon.Of(input, Start, End ?? double.PositiveInfinity)
            from system in ForecastSystem.Of(this, input, horizon)
            from forecasts in system.Solve(run)
            from spreads in Simulation?.Run(system, run) ?? Array.Empty<Column>()
            let columns = forecasts
                .Concat(spreads)
                .Select(column => column with { Name = Prefix + column.Name })
                .ToArray()
            from result in input.WithNew(columns)
            select result.WithNotes(columns.SelectMany(column => MissingNote(column, horizon)));
    }

    private static Option<Note> MissingNote(Column column, ForecastHorizon horizon) =>
        horizon.Rows.Count(column.IsMissing) is > 0 and var missing
            ? new Note(
                NoteKind.MissingProduced,
                column.Name,
                $"'{column.Name}' is missing in {Spelling.Count(missing, "forecast row")}, where a variable or lag is missing, an equation is undefined, or a level or panel was not in the estimation sample."
            )
            : Option<Note>.None;
}

/// <summary>The rows to forecast. Panels do not affect one another, so they are solved in batches, a period at a time.</summary>
/// <param name="Batches">For each batch of panels, the rows of each period in turn.</param>
/// <param name="IsHistory">Whether each row comes before the start.</param>
/// <param name="Previous">Each row's row of the period before, or -1.</param>
/// <param name="Describe">Names a row by its panel and period.</param>
internal sealed record ForecastHorizon(
    int[][][] Batches,
    bool[] IsHistory,
    int[] Previous,
    Func<int, string> Describe
)
{
    private const string NeededBy = "A forecast";

    public IEnumerable<int> Rows => Batches.SelectMany(batch => batch).SelectMany(period => period);

    public static Fin<ForecastHorizon> Of(Dataset data, double start, double end) =>
        from index in data.PanelIndex(NeededBy)
        from previous in index.RowsAtLag(1, NeededBy)
        let time = data[index.Key.Time!]
        let batches = BatchesOf(index, time, start, end)
        from _ in Check.That(
            batches.Length > 0,
            () =>
                new EmptySample(
                    Invariant(
                        $"No row has '{time.Name}' from {start}{(double.IsFinite(end) ? Invariant($" to {end}") : " on")}."
                    ),
                    "Add rows for the periods to forecast, or start earlier."
                )
        )
        select new ForecastHorizon(
            batches,
            Array.ConvertAll(time.Values, period => period < start),
            previous,
            row => string.Join(" and ", index.Key.Variables.Select(name => $"{name} = {data[name].Display(row)}"))
        );

    private static int[][][] BatchesOf(PanelIndex index, Column time, double start, double end)
    {
        int[][] Periods(int[] panels) =>
            [
                .. from position in Enumerable.Range(
                    index.Starts[panels[0]],
                    index.Starts[panels[^1] + 1] - index.Starts[panels[0]]
                )
                let row = index.Order[position]
                where time[row] >= start && time[row] <= end
                group row by time[row] into period
                orderby period.Key
                select period.ToArray(),
            ];
        return
        [
            .. Enumerable
                .Range(0, index.Starts.Length - 1)
                .Chunk(Partition.BlockRows)
                .Select(Periods)
                .Where(batch => batch.Length > 0),
        ];
    }
}
