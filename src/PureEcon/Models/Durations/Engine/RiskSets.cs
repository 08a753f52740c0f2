using System.Numerics;
using System.Runtime.CompilerServices;

namespace PureEcon.Durations;

/// <summary>
/// Who is at risk at each of some times. The times of all strata are numbered as slots, and a record is at risk in a range of
/// them. Sums over risk sets cost n log n at most, and never subtract those who have yet to enter, which would lose digits.
/// </summary>
/// <param name="Times">Each slot's time.</param>
/// <param name="StratumStarts">Each stratum's first slot, and where the last ends.</param>
/// <param name="First">Each record's first slot.</param>
/// <param name="End">The slot after its last.</param>
/// <param name="Sweeps">The ranges, as one or two runs each.</param>
internal sealed record RiskSets(double[] Times, int[] StratumStarts, int[] First, int[] End, Sweep[] Sweeps)
{
    public int Slots => Times.Length;

    /// <summary>The risk sets at the ends of the marked records; of all records if there are no marks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RiskSets Of(SpellSample records, double[]? marks, Grouping strata)
    {
        var (starts, ends, codes) = (records.Start, records.End, strata.Codes);
        var moments = strata.Count > 1 ? strata.Cross(Grouping.Of(ends)) : Grouping.Of(ends);
        var (totals, members) = (moments.Totals(marks), moments.Firsts());
        var (times, stratumStarts, slotsUpTo) = (
            new List<double>(),
            new int[strata.Count + 1],
            new int[moments.Count]
        );
        for (var moment = 0; moment < moments.Count; moment++)
        {
            if (totals[moment] > 0)
                times.Add(ends[members[moment]]);
            slotsUpTo[moment] = stratumStarts[codes[members[moment]] + 1] = times.Count;
        }

        var (slotTimes, first, end, isNested) = (times.ToArray(), new int[ends.Length], new int[ends.Length], true);
        for (var i = 0; i < ends.Length; i++)
        {
            (first[i], end[i]) = (stratumStarts[codes[i]], slotsUpTo[moments.Codes[i]]);
            if (first[i] == end[i] || starts[i] < slotTimes[first[i]])
                continue;
            var found = Array.BinarySearch(slotTimes, first[i], end[i] - first[i], starts[i]);
            (first[i], isNested) = (found >= 0 ? found + 1 : ~found, false);
        }
        var sets = new RiskSets(slotTimes, stratumStarts, first, end, []);
        return sets with { Sweeps = isNested ? [sets.FromStratumStarts()] : sets.AboutMidpoints(codes) };
    }

    /// <summary>The same slots, with records that are each at risk in one of them.</summary>
    public RiskSets OfSingleSlots(int[] slots)
    {
        int[] all = [.. Enumerable.Range(0, Slots)];
        return new(
            Times,
            StratumStarts,
            slots,
            Array.ConvertAll(slots, slot => slot + 1),
            [new(new(slots, Slots), all, all, -1)]
        );
    }

    /// <summary>The marked records, in all slots after their ends. There must be one stratum.</summary>
    public Sweep After(double[] marks)
    {
        int[] anchors = [.. End.Select((end, i) => marks[i] != 0 && end < Slots ? end : -1)];
        return Sweep.Of(anchors, Array.ConvertAll(anchors, anchor => anchor < 0 ? -1 : Slots - 1), 1, Slots);
    }

    /// <summary>The marked records by the slot at which they end. The others form one more group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Grouping Endings(double[] marks)
    {
        var codes = new int[End.Length];
        for (var i = 0; i < codes.Length; i++)
            codes[i] = marks[i] != 0 ? End[i] - 1 : Slots;
        return new(codes, Slots + 1);
    }

    /// <summary>Each slot's total weight at risk.</summary>
    public double[] Sizes(double[]? weights)
    {
        var sizes = new RowTable(Slots, 1);
        foreach (var sweep in Sweeps)
            sweep.Spread(RowTable.Of(new(sweep.Cells.Count, 1, sweep.Cells.Totals(weights))), sizes);
        return sizes.Times([1]);
    }

    /// <summary>Each slot's sum of the rows at risk and, from the same pass, their sums by any other groupings.</summary>
    public (RowTable AtRisk, RowTable[] Others) Sum(RowStream rows, params Grouping[] others)
    {
        var sums = new RowTable(Slots, rows.Width);
        Sweep[] plain = [.. Sweeps.Where(sweep => sweep.Factors is null)];
        var cells = rows.SumBy([.. plain.Select(sweep => sweep.Cells), .. others]);
        foreach (var (sweep, table) in plain.Zip(cells))
            sweep.Spread(table, sums);
        foreach (var sweep in Sweeps.Where(sweep => sweep.Factors is not null))
            sweep.Spread(rows.Scale(sweep.Factors!.Value.Records).SumBy([sweep.Cells])[0], sums);
        return (sums, cells[plain.Length..]);
    }

    /// <summary>Takes from each record's row the sum of a table's rows over the slots where it is at risk.</summary>
    public RowStream LessIntegrals(RowStream rows, RowTable slots) =>
        Sweeps.Aggregate(
            rows,
            (stream, sweep) =>
            {
                var cells = sweep.Collect(slots);
                return sweep.Factors?.Records is not { } factors
                    ? stream.Subtract(cells, sweep.Cells)
                    : stream.Modify(
                        (table, block) =>
                        {
                            for (var (row, i) = (0, block.Start); row < block.Count; row++, i++)
                                Sums.AddScaled(table.Row(row), cells.Row(sweep.Cells.Codes[i]), -factors[i]);
                        }
                    );
            }
        );

    /// <summary>Each record's sum of some numbers over the slots where it is at risk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Integrals(double[] slots)
    {
        var (integrals, table) = (new double[End.Length], RowTable.Of(new(Slots, 1, slots)));
        foreach (var sweep in Sweeps)
        {
            var (cells, codes, factors) = (
                sweep.Collect(table).Times([1]),
                sweep.Cells.Codes,
                sweep.Factors?.Records
            );
            for (var i = 0; i < integrals.Length; i++)
                integrals[i] += cells[codes[i]] * (factors?[i] ?? 1);
        }
        return integrals;
    }

    /// <summary>The running sums of some numbers, starting again in each stratum.</summary>
    public double[] Cumulated(IEnumerable<double> slots)
    {
        double[] sums = [.. slots];
        for (var stratum = 0; stratum < StratumStarts.Length - 1; stratum++)
        for (var slot = StratumStarts[stratum] + 1; slot < StratumStarts[stratum + 1]; slot++)
            sums[slot] += sums[slot - 1];
        return sums;
    }

    public IEnumerable<int> SlotsOf(int stratum) =>
        Enumerable.Range(StratumStarts[stratum], StratumStarts[stratum + 1] - StratumStarts[stratum]);

    /// <summary>When everyone is at risk from the start, a range is known by its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sweep FromStratumStarts()
    {
        var codes = new int[End.Length];
        for (var i = 0; i < codes.Length; i++)
            codes[i] = First[i] < End[i] ? End[i] : 0;
        var pivots = Grouping.OfRuns(StratumStarts).Codes.Select(stratum => StratumStarts[stratum]);
        return new(new(codes, Slots + 1), [.. Enumerable.Range(-1, Slots + 1)], [-1, .. pivots], -1);
    }

    /// <summary>A range is cut at its roundest slot in binary, as in a disjoint sparse table, so that few pivots serve all.</summary>
    private Sweep[] AboutMidpoints(int[] strata)
    {
        int PivotOf(int i) =>
            First[i] == End[i] ? -1
            : First[i] == StratumStarts[strata[i]] ? First[i]
            : (End[i] - 1) & (-1 << BitOperations.Log2((uint)(First[i] ^ (End[i] - 1))));
        int[] pivots = [.. Enumerable.Range(0, End.Length).Select(PivotOf)];
        return
        [
            Sweep.Of([.. pivots.Select((pivot, i) => pivot < 0 ? -1 : End[i] - 1)], pivots, -1, Slots),
            Sweep.Of(
                [.. pivots.Select((pivot, i) => pivot > First[i] ? First[i] : -1)],
                [.. pivots.Select((pivot, i) => pivot > First[i] ? pivot - 1 : -1)],
                1,
                Slots
            ),
        ];
    }
}
