namespace PureEcon;

/// <summary>Each row's place in the working correlation matrix, and the distinct sets of places that panels have.</summary>
/// <param name="Places">For each row of the sample, its row of the matrix.</param>
/// <param name="Patterns">The panels grouped by their sets of places, which share a factorization.</param>
internal sealed record PanelPeriods(Grouping Places, Grouping Patterns)
{
    public const int MaxPeriods = 1000;

    /// <summary>Banded structures need rows one period apart, and more rows than their order.</summary>
    public static Fin<Sample> Usable(Sample sample, Correlation correlation, bool ignoreGaps)
    {
        if (!correlation.NeedsTime)
            return sample;
        if (sample.Data.Panel.Bind(key => Prelude.Optional(key.Time)).IsNone)
            return new PanelNotDeclared($"The {correlation} correlation", "a time variable");
        if (correlation.Band is not { } order)
            return sample;
        if (order < 1)
            return new InvalidOption(
                nameof(Correlation),
                Invariant($"The order {order} of the correlation is not positive."),
                "Give an order of at least one."
            );

        var (times, delta) = (TimesOf(sample), ((PanelKey)sample.Data.Panel).Delta);
        bool Fits(int panel) =>
            sample.Blocks.SizeOf(panel) is var size
            && size > order
            && (
                ignoreGaps
                || times[sample.PanelStarts[panel + 1] - 1] - times[sample.PanelStarts[panel]] == (size - 1) * delta
            );
        int[] kept = [.. Enumerable.Range(0, sample.Panels).Where(Fits)];
        if (kept.Length == sample.Panels)
            return sample;
        var lack = $"{(ignoreGaps ? "" : "gaps in time or ")}at most {Spelling.Count(order, "row")}";
        if (kept.Length == 0)
            return new EmptySample(
                $"Every panel has {lack}, so none suits the {correlation} correlation.",
                "Lower the order, ignore the gaps, or use another structure."
            );
        var note = new Note(
            NoteKind.RowsDropped,
            nameof(Correlation),
            $"Left out {Spelling.Count(sample.Panels - kept.Length, "panel")} with {lack}."
        );
        return sample.OfUnits(kept, sample.Execution) with { Notes = [.. sample.Notes, note] };
    }

    public static Fin<PanelPeriods> Of(Sample sample, Correlation correlation, bool ignoreGaps)
    {
        var starts = sample.PanelStarts;
        var byOrder = correlation is Correlation.Lagged || (ignoreGaps && correlation.Band is not null);
        var places = Grouping.Of(
            byOrder
                ? [.. Grouping.OfRuns(starts).Codes.Select((panel, row) => (double)row - starts[panel])]
                : TimesOf(sample)
        );
        if (places.Count > MaxPeriods)
            return new LimitExceeded(
                $"The number of periods in the {correlation} correlation",
                MaxPeriods,
                "Use the exchangeable or independent structure."
            );

        var seen = new Dictionary<ValueList<int>, int>();
        var patterns = new int[sample.Panels];
        for (var panel = 0; panel < patterns.Length; panel++)
        {
            var pattern = new ValueList<int>(places.Codes[starts[panel]..starts[panel + 1]]);
            patterns[panel] = seen.TryGetValue(pattern, out var known) ? known : seen[pattern] = seen.Count;
        }
        return new PanelPeriods(places, new(patterns, seen.Count));
    }

    private static double[] TimesOf(Sample sample) =>
        sample.Rows.Gather(sample.Data[((PanelKey)sample.Data.Panel).Time!].Values);
}
