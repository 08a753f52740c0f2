using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>Which rows of a sample enter which equation. A transformed row needs the period before in the sample too.</summary>
internal static class EquationRows
{
    /// <summary>The rows that some equation reads, so that a panel which adds nothing is not counted or resampled.</summary>
    public static Fin<Sample> Usable(Sample sample, DynamicPanel model, InstrumentSources instruments)
    {
        // A forward deviation reads all later rows, so a row that lacks an instrument leaves altogether.
        var complete = model.InDeviations ? Subset(sample, Present(instruments, set => set.Differenced)) : sample;
        if (model.InDeviations && FirstWithGap(complete, instruments.Calendar) is { } panel)
            return new InvalidOption(
                nameof(model.Transformation),
                $"Forward deviations (fodeviation) need consecutive periods, and there are gaps in the panel {panel}.",
                "Use first differences, or leave out the panels that have gaps."
            );
        var entered = Of(complete, model, instruments);
        var transformed = Count(entered, Equations.Transformed);
        if (transformed == 0)
            return new EmptySample(
                "No panel has the outcome, the regressors and the standard instruments in two consecutive periods.",
                "Use fewer lags, or check the time variable and its Delta."
            );
        var usable = Subset(complete, Read(complete, entered, model.InDeviations));
        return usable with { Notes = [.. sample.Notes, .. Losses(sample, usable, model, instruments, entered)] };
    }

    /// <summary>The equations that each row of the dataset enters.</summary>
    public static Equations[] Of(Sample sample, DynamicPanel model, InstrumentSources instruments) =>
        Mark(
            sample,
            instruments.Calendar,
            now: Present(instruments, set => set.Serves.HasFlag(Equations.Transformed)),
            before: Present(instruments, set => set.Differenced),
            inLevels: Present(instruments, set => set.Serves.HasFlag(Equations.Level)),
            model.HasLevelEquation
        );

    /// <summary>The rows of one equation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Sample In(Sample sample, Equations[] entered, Equations equation)
    {
        var marks = new bool[entered.Length];
        for (var row = 0; row < marks.Length; row++)
            marks[row] = (entered[row] & equation) != 0;
        return Subset(sample, marks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Equations[] Mark(
        Sample sample,
        PanelCalendar calendar,
        bool[]? now,
        bool[]? before,
        bool[]? inLevels,
        bool hasLevels
    )
    {
        var (entered, rows, starts) = (new Equations[sample.Data.RowCount], sample.Rows, sample.PanelStarts);
        for (var panel = 0; panel < starts.Length - 1; panel++)
        for (int position = starts[panel], previous = -1; position < starts[panel + 1]; position++)
        {
            var row = rows[position];
            var follows = previous >= 0 && calendar.PeriodOf(row) == calendar.PeriodOf(previous) + 1;
            if (follows && (now is null || now[row]) && (before is null || before[previous]))
                entered[row] = Equations.Transformed;
            if (hasLevels && (inLevels is null || inLevels[row]))
                entered[row] |= Equations.Level;
            previous = row;
        }
        return entered;
    }

    /// <summary>Marks the rows that enter an equation, and the others that a transformed row is computed from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool[] Read(Sample sample, Equations[] entered, bool looksAhead)
    {
        var (read, rows, starts) = (new bool[entered.Length], sample.Rows, sample.PanelStarts);
        for (var panel = 0; panel < starts.Length - 1; panel++)
        {
            var inLaterMean = false;
            for (var position = starts[panel]; position < starts[panel + 1]; position++)
            {
                var row = rows[position];
                read[row] = inLaterMean || entered[row] != Equations.None;
                if ((entered[row] & Equations.Transformed) != 0)
                    (read[rows[position - 1]], inLaterMean) = (true, looksAhead);
            }
        }
        return read;
    }

    private static int Count(ReadOnlySpan<Equations> entered, Equations equation) =>
        entered.Count(equation) + entered.Count(Equations.Both);

    private static IEnumerable<Note> Losses(
        Sample sample,
        Sample usable,
        DynamicPanel model,
        InstrumentSources instruments,
        Equations[] entered
    )
    {
        if (instruments.Gaps.Length > 0)
        {
            var possible = Mark(sample, instruments.Calendar, null, null, null, model.HasLevelEquation);
            int Lost(Equations equation) => Count(possible, equation) - Count(entered, equation);
            var (transformed, level) = (Lost(Equations.Transformed), Lost(Equations.Level));
            var culprits = instruments
                .Gaps.Where(gap => sample.Rows.Gather(gap.Column.Values).Any(double.IsNaN))
                .Select(gap => gap.Column.Name);
            if (transformed + level > 0)
                yield return new(
                    NoteKind.RowsDropped,
                    nameof(model.Instruments),
                    $"Left out {Spelling.Count(transformed, "differenced row")} and {Spelling.Count(level, "level row")} for missing standard instruments: {Spelling.Quoted(culprits.Distinct())}."
                );
        }
        if (usable.Panels < sample.Panels)
            yield return new(
                NoteKind.RowsDropped,
                sample.PanelId!.Name,
                $"Left out {Spelling.Count(sample.Panels - usable.Panels, "panel")} without two consecutive usable periods."
            );
    }

    /// <summary>The rows that have every standard instrument of some sets; null if all do.</summary>
    private static bool[]? Present(InstrumentSources instruments, Func<InstrumentSet.Standard, bool> concerns)
    {
        bool[]? present = null;
        foreach (var (_, column) in instruments.Gaps.Where(gap => concerns(gap.Set)))
        {
            present ??= [.. Enumerable.Repeat(true, column.Length)];
            for (var row = 0; row < present.Length; row++)
                present[row] &= !column.IsMissing(row);
        }
        return present;
    }

    private static string? FirstWithGap(Sample sample, PanelCalendar calendar)
    {
        for (var panel = 0; panel < sample.Panels; panel++)
        {
            var (first, last) = (sample.PanelStarts[panel], sample.PanelStarts[panel + 1] - 1);
            if (calendar.PeriodOf(sample.Rows[last]) - calendar.PeriodOf(sample.Rows[first]) != last - first)
                return $"{sample.PanelId!.Name} = {sample.PanelId.Display(sample.Rows[first])}";
        }
        return null;
    }

    private static Sample Subset(Sample sample, bool[]? marks)
    {
        var rows = marks is null ? sample.Rows : sample.Rows.Where(marks);
        if (rows.Count == sample.Count)
            return sample;
        var weights = sample.Weights?.Where((_, position) => marks![sample.Rows[position]]).ToArray();
        var starts = PanelIndex.RunsOf(sample.PanelId, rows);
        return Sample.Of(
            sample.Data,
            rows,
            sample.PanelId,
            starts,
            weights,
            sample.WeightKind,
            sample.Execution
        ) with
        {
            Notes = sample.Notes,
        };
    }
}
