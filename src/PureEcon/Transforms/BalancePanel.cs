namespace PureEcon;

/// <summary>Keeps a span of periods, and in it the panels that have a row for every period: Stata's <c>xtbalance</c>.</summary>
public sealed record BalancePanel : IStep<Dataset, Dataset>
{
    /// <summary>The first period; by default the data's.</summary>
    public double? From { get; init; }

    /// <summary>The last period; by default the data's.</summary>
    public double? To { get; init; }

    /// <summary>Variables without which a row does not count.</summary>
    public Terms Complete { get; init; } = Terms.None;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from index in input.PanelIndex(nameof(BalancePanel))
        from time in index.Key.Time is { } name
            ? input.Column(name)
            : new PanelNotDeclared(nameof(BalancePanel), "a time variable")
        from required in input.Resolve(Complete)
        let times = index.Order.Gather(time.Values).DefaultIfEmpty()
        let span = (First: From ?? times.Min(), Last: To ?? times.Max())
        let kept = Balanced(
            index,
            span,
            row =>
                time[row] >= span.First && time[row] <= span.Last && required.All(column => !column.IsMissing(row))
        )
        from _ in Check.That(
            kept.Length > 0,
            () =>
                new EmptySample(
                    Invariant(
                        $"No panel has a complete row for every '{time.Name}' from {span.First} to {span.Last}."
                    ),
                    "Choose a shorter span, or fewer variables."
                )
        )
        let note = new Note(
            NoteKind.RowsDropped,
            time.Name,
            $"Dropped {Spelling.Count(input.RowCount - kept.Length, "row")} to balance the panel."
        )
        select input
            .Take(RowSet.Of(kept), execution ?? Execution.Default)
            .WithNotes(kept.Length < input.RowCount ? [note] : []);

    private static int[] Balanced(PanelIndex index, (double First, double Last) span, Func<int, bool> counts) =>
        [
            .. Enumerable
                .Range(0, index.Starts.Length - 1)
                .Select(panel =>
                    Enumerable
                        .Range(index.Starts[panel], index.Starts[panel + 1] - index.Starts[panel])
                        .Select(position => index.Order[position])
                        .Where(counts)
                        .ToArray()
                )
                .Where(rows => rows.Length == Math.Floor((span.Last - span.First) / index.Key.Delta) + 1)
                .SelectMany(rows => rows)
                .Order(),
        ];
}
