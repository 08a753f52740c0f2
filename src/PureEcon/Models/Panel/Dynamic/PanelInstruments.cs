using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PureEcon.Panel;

/// <summary>
/// One panel's instrument matrix Z, held as <see cref="InstrumentLayout"/> describes, and its products. Work on a
/// row follows the instruments of its own period and not the width of Z.
/// </summary>
internal sealed class PanelInstruments(InstrumentLayout layout, int capacity)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly int shared = layout.SharedLength;
    private readonly RowTable rows = new(capacity, layout.SharedLength + layout.LongestRun);
    private readonly (int Start, int Length)[] runs = new (int, int)[capacity];

    public int Count { get; set; }

    /// <summary>Adds a row of zeros, for the caller to fill.</summary>
    [MethodImpl(Inline)]
    public Span<double> Append(PeriodColumns period)
    {
        runs[Count] = (period.Start, period.Length);
        var row = rows.Row(Count++)[..(shared + InstrumentLayout.Padded(period.Length))];
        row.Clear();
        return row;
    }

    public void Scale(double factor)
    {
        for (var row = 0; row < Count; row++)
            foreach (ref var value in rows.Row(row)[..(shared + runs[row].Length)])
                value *= factor;
    }

    /// <summary>The columns of a row's own period.</summary>
    [MethodImpl(Inline)]
    public (int Start, int Length) RunOf(int row) => runs[row];

    [MethodImpl(Inline)]
    public ReadOnlySpan<double> Shared(int row) => rows.Values.AsSpan(row * rows.Stride, shared);

    /// <summary>A row's values in the columns of its own period, with their padding.</summary>
    [MethodImpl(Inline)]
    public ReadOnlySpan<double> Own(int row) =>
        rows.Values.AsSpan(row * rows.Stride + shared, InstrumentLayout.Padded(runs[row].Length));

    /// <summary><c>target += factor Z'v</c>, over as many rows as there are values.</summary>
    [MethodImpl(Hot)]
    public void AddProducts(ReadOnlySpan<double> values, double factor, Span<double> target)
    {
        for (var row = 0; row < values.Length; row++)
        {
            AddLanes(target, Shared(row), factor * values[row]);
            AddLanes(target[runs[row].Start..], Own(row), factor * values[row]);
        }
    }

    /// <summary><c>products = Z weights</c>.</summary>
    [MethodImpl(Hot)]
    public void Times(double[] weights, Span<double> products)
    {
        for (var row = 0; row < Count; row++)
            products[row] = Sums.Across(Dot(Shared(row), weights) + Dot(Own(row), weights.AsSpan(runs[row].Start)));
    }

    /// <summary>Adds z v' for one row z to a table that has a row for each instrument, from one of its columns on.</summary>
    [MethodImpl(Hot)]
    public void AddOuter(int row, ReadOnlySpan<double> padded, RowTable target, int firstColumn)
    {
        var (start, length) = runs[row];
        var table = target.Values.AsSpan(firstColumn);
        AddOuter(Shared(row), padded, table, target.Stride);
        AddOuter(Own(row)[..length], padded, table[(start * target.Stride)..], target.Stride);
    }

    [MethodImpl(Inline)]
    private static void AddOuter(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> target,
        int stride
    )
    {
        for (var i = 0; i < left.Length; i++)
            if (left[i] != 0)
                AddLanes(target[(i * stride)..], right, left[i]);
    }

    /// <summary>Adds a multiple of whole vectors to the start of a target.</summary>
    [MethodImpl(Inline)]
    private static void AddLanes(Span<double> target, ReadOnlySpan<double> padded, double factor)
    {
        ref var into = ref MemoryMarshal.GetReference(target[..padded.Length]);
        ref var source = ref MemoryMarshal.GetReference(padded);
        var scale = Vector256.Create(factor);
        for (nuint at = 0; at < (nuint)padded.Length; at += 4)
            Vector256
                .FusedMultiplyAdd(Vector256.LoadUnsafe(ref source, at), scale, Vector256.LoadUnsafe(ref into, at))
                .StoreUnsafe(ref into, at);
    }

    [MethodImpl(Inline)]
    private static Vector256<double> Dot(ReadOnlySpan<double> padded, ReadOnlySpan<double> weights)
    {
        var sum = Vector256<double>.Zero;
        for (var at = 0; at < padded.Length; at += 4)
            sum = Vector256.FusedMultiplyAdd(Vector256.Create(padded[at..]), Vector256.Create(weights[at..]), sum);
        return sum;
    }
}
