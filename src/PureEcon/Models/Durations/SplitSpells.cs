namespace PureEcon.Durations;

/// <summary>Durations at which to cut records.</summary>
public sealed record SpellCuts
{
    private SpellCuts(double? width, ValueList<double>? times) => (Width, Times) = (width, times);

    /// <summary>Every duration at which some record fails.</summary>
    public static SpellCuts AtFailures { get; } = new(null, null);

    internal double? Width { get; }

    internal ValueList<double>? Times { get; }

    /// <summary>Every multiple of a width.</summary>
    public static SpellCuts Every(double width) => new(width, null);

    /// <summary>Some durations, in any order.</summary>
    public static SpellCuts At(params ValueList<double> times) => new(null, times);
}

/// <summary>
/// Cuts records into consecutive rows. The result is declared, so read it with <see cref="Spells.AsDeclared"/>. The time
/// variable follows the pieces too, and a lone failure variable is missing on all but the last.
/// </summary>
/// <param name="Spells">The spells, which must name their subject.</param>
/// <param name="Cuts">Where to cut.</param>
public sealed record SplitSpells(Spells Spells, SpellCuts Cuts) : IStep<Dataset, Dataset>
{
    // A cut this close to a record's end, as a share of it, is that end with rounding error, as 3 × 0.1 is 0.3.
    private const double Rounding = 1e-12;

    /// <summary>A new variable for the last cut at or before each piece's start; zero before the first.</summary>
    public string? Band { get; init; }

    /// <summary>Whether to take the records from <c>_t0</c>, <c>_t</c> and <c>_d</c> as the data have them.</summary>
    public bool AlreadyDeclared { get; init; }

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from _ in CheckSubject(Spells, "Splitting")
        from __ in Band is null ? Check.Passed : input.CheckNewName(Band)
        from data in new DeclareSpells(AlreadyDeclared ? Spells.AsDeclared() : Spells).Run(input, execution)
        from cuts in CutsIn(data)
        from split in Split(data, cuts, execution ?? Execution.Default)
        select split;

    internal static Fin<Unit> CheckSubject(Spells spells, string work) =>
        Check.That(
            spells.Subject is not null,
            () =>
                new InvalidOption(
                    nameof(Spells.Subject),
                    $"{work} records needs a variable that names their subjects.",
                    "Generate one, and give it as the spells' Subject (id)."
                )
        );

    /// <summary>The variable that says how a record ends, if the failure is a condition on one alone.</summary>
    internal static string? FailureVariable(Spells spells) =>
        spells.Failure?.Variables is [var name]
        && name != spells.Time
        && name != spells.Subject
        && name != Spells.FailedName
            ? name
            : null;

    private Fin<double[]> CutsIn(Dataset data)
    {
        var (ends, failed) = (data[Spells.EndName].Values, data[Spells.FailedName].Values);
        if (
            Cuts.Width is not (null or (> 0 and < double.PositiveInfinity))
            || Cuts.Times?.All(double.IsFinite) == false
        )
            return new InvalidOption(
                nameof(Cuts),
                "The cuts are not finite, or their width is not positive.",
                "Correct them."
            );
        if (Cuts.Width is not { } width)
            return (Cuts.Times ?? ends.Where((_, row) => failed[row] == 1)).Distinct().Order().ToArray();
        var count = ends.Aggregate(0.0, double.MaxNumber) / width;
        return Stacking
            .CheckSize(count, data.Columns.Count, "Cut less often.")
            .Map(_ => Enumerable.Range(1, (int)count).Select(multiple => multiple * width).ToArray());
    }

    private Fin<Dataset> Split(Dataset data, double[] cuts, Execution execution)
    {
        var (starts, ends) = (data[Spells.StartName].Values, data[Spells.EndName].Values);
        var slack = Cuts.Width is null ? 0 : Rounding;
        int Search(double time, int onMatch) =>
            Array.BinarySearch(cuts, time) is var found && found >= 0 ? found + onMatch : ~found;
        // The cuts inside a record are those from its first to before its last.
        int First(int row) => double.IsNaN(ends[row]) ? 0 : Search(starts[row] * (1 + slack), 1);
        int Inside(int row) =>
            double.IsNaN(ends[row]) ? 0 : Math.Max(0, Search(ends[row] * (1 - slack), 0) - First(row));
        var all = Enumerable.Range(0, data.RowCount);
        if (
            Stacking
                .CheckSize(all.Sum(row => 1.0 + Inside(row)), data.Columns.Count, "Cut less often.")
                .Failed(out _, out var error)
        )
            return error;
        (int Row, int Cut, bool IsFirst, bool IsLast)[] pieces =
        [
            .. from row in all
            let first = First(row)
            let inside = Inside(row)
            from k in Enumerable.Range(0, inside + 1)
            select (row, first + k, k == 0, k == inside),
        ];
        var split = data.Take(RowSet.Of(Array.ConvertAll(pieces, piece => piece.Row)), execution);
        double TimeAt(int row, int cut) =>
            cuts[cut] * Spells.Scale
            + (Spells.Origin is not null && data.Contains(Spells.OriginName) ? data[Spells.OriginName][row] : 0);
        var startName = (Spells.Start as VariableNode)?.Name;
        double Value(Column column, int i) =>
            (pieces[i], column.Name) switch
            {
                ({ IsFirst: false } piece, Spells.StartName) => cuts[piece.Cut - 1],
                ({ IsFirst: false } piece, var name) when name == startName => TimeAt(piece.Row, piece.Cut - 1),
                ({ IsLast: true }, _) or (_, Spells.StartName) => column[i],
                (var piece, Spells.EndName) => cuts[piece.Cut],
                (_, Spells.FailedName) => 0,
                (var piece, var name) when name == Spells.Time => TimeAt(piece.Row, piece.Cut),
                (_, var name) => name == startName ? column[i] : Missing.Value,
            };
        string?[] changed =
        [
            Spells.StartName,
            Spells.EndName,
            Spells.FailedName,
            Spells.Time,
            startName,
            FailureVariable(Spells),
        ];
        Column Changed(Column column) =>
            column.WithValues([.. pieces.Select((_, i) => Value(column, i))], column.Texts) with
            {
                Storage = column.Name == Spells.Time || column.Name == startName ? default : column.Storage,
            };
        var result = split.WithColumns(
            split.Columns.Select(column => changed.Contains(column.Name) ? Changed(column) : column)
        );
        return Band is null
            ? result
            : result.Add(
                Column.Of(
                    Band,
                    pieces.Select(piece =>
                        double.IsNaN(ends[piece.Row]) ? Missing.Value
                        : piece.Cut == 0 ? 0
                        : cuts[piece.Cut - 1]
                    )
                )
            );
    }
}
