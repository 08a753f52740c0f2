using System.Runtime.CompilerServices;

namespace PureEcon.Durations;

/// <summary>
/// Gives each record a run of slots, from its anchor to its pivot. Runs with one pivot are nested, so one walk with a
/// running sum serves them all. Records with the same run form a cell, and cells are in the order of pivots, then anchors.
/// </summary>
/// <param name="Cells">Each record's cell.</param>
/// <param name="Anchors">Each cell's anchor; negative for an empty run.</param>
/// <param name="Pivots">Each cell's pivot.</param>
/// <param name="Step">The direction from an anchor to its pivot: 1 or -1.</param>
internal sealed record Sweep(Grouping Cells, int[] Anchors, int[] Pivots, int Step)
{
    /// <summary>If given, a record counts in a slot by the product of its factor and the slot's.</summary>
    public (double[] Records, double[] Slots)? Factors { get; init; }

    /// <summary>The sweep of each record's anchor and pivot, which are both -1 for an empty run.</summary>
    public static Sweep Of(int[] anchors, int[] pivots, int step, int slots)
    {
        Grouping Coded(int[] values) => new(Array.ConvertAll(values, value => value + 1), slots + 1);
        var cells = Coded(pivots).Cross(Coded(anchors));
        var firsts = cells.Firsts();
        return new(
            cells,
            Array.ConvertAll(firsts, i => anchors[i]),
            Array.ConvertAll(firsts, i => pivots[i]),
            step
        );
    }

    /// <summary>Adds each cell's row to the slots of its run. The cells' table is used up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(RowTable cells, RowTable slots)
    {
        var factors = Factors?.Slots;
        for (var cell = Step > 0 ? 0 : Cells.Count - 1; cell >= 0 && cell < Cells.Count; cell += Step)
        {
            var (stop, continues) = StretchOf(cell);
            for (var slot = Anchors[cell]; slot != stop; slot += Step)
                Sums.AddScaled(slots.Row(slot), cells.Row(cell), factors?[slot] ?? 1);
            if (continues)
                Sums.AddScaled(cells.Row(cell + Step), cells.Row(cell), 1);
        }
    }

    /// <summary>The transpose: each cell's sum of the slots in its run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowTable Collect(RowTable slots)
    {
        var (cells, factors) = (new RowTable(Cells.Count, slots.Width), Factors?.Slots);
        for (var cell = Step > 0 ? Cells.Count - 1 : 0; cell >= 0 && cell < Cells.Count; cell -= Step)
        {
            var (stop, continues) = StretchOf(cell);
            if (continues)
                cells.Row(cell + Step).CopyTo(cells.Row(cell));
            for (var slot = Anchors[cell]; slot != stop; slot += Step)
                Sums.AddScaled(cells.Row(cell), slots.Row(slot), factors?[slot] ?? 1);
        }
        return cells;
    }

    /// <summary>Where the walk leaves a cell's own slots, and whether that is at the next cell's anchor.</summary>
    private (int Stop, bool Continues) StretchOf(int cell) =>
        Anchors[cell] < 0 ? (Anchors[cell], false)
        : cell + Step is var next && next >= 0 && next < Cells.Count && Pivots[next] == Pivots[cell]
            ? (Anchors[next], true)
        : (Pivots[cell] + Step, false);
}
