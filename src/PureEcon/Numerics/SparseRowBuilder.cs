using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>Sums the terms of one sparse row after another, merging those in the same column.</summary>
internal sealed class SparseRowBuilder(int columns)
{
    private readonly double[] sums = new double[columns];
    private int[] indexes = new int[1024];
    private double[] values = new double[1024];
    private int count;
    private int rowStart;

    // A row with more terms than there are columns is cheaper to scan at its end than to track as it fills.
    private bool isDense;

    public void StartRow(int terms) => isDense = terms >= columns;

    /// <summary>Adds each item's weight, or one, to the column that its code names.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCoded(ReadOnlySpan<int> items, int[] codes, int offset, double[]? weights)
    {
        Reserve(items.Length);
        foreach (var item in items)
            Add(offset + codes[item], weights is null ? 1 : weights[item]);
    }

    /// <summary>Adds a multiple of another matrix's row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRow(SparseMatrix matrix, int row, double factor)
    {
        var at = matrix.IndexesOf(row);
        var terms = matrix.ValuesOf(row)[..at.Length];
        Reserve(at.Length);
        for (var i = 0; i < at.Length; i++)
            Add(at[i], factor * terms[i]);
    }

    /// <summary>Returns the row's number of entries. Terms that cancel exactly leave none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int EndRow()
    {
        if (isDense)
        {
            isDense = false;
            Reserve(columns);
            for (var column = 0; column < columns; column++)
                indexes[count++] = column;
        }
        var end = count;
        count = rowStart;
        for (var at = rowStart; at < end; at++)
        {
            var column = indexes[at];
            if (sums[column] == 0)
                continue;
            (indexes[count], values[count++], sums[column]) = (column, sums[column], 0);
        }
        var length = count - rowStart;
        rowStart = count;
        return length;
    }

    public (int[] Indexes, double[] Values) TakeRows()
    {
        var rows = (indexes[..count], values[..count]);
        count = rowStart = 0;
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int column, double value)
    {
        // A column whose sum passed through zero is listed twice, and emptied by its first visit.
        if (!isDense && sums[column] == 0)
            indexes[count++] = column;
        sums[column] += value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int more)
    {
        if (isDense || count + more <= indexes.Length)
            return;
        Array.Resize(ref indexes, 2 * (count + more));
        Array.Resize(ref values, 2 * (count + more));
    }
}
