using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>
/// All of a dataset's keyed rows by panel and calendar period. GMM-type instruments are read from these, whether
/// or not they are in the sample. A position is a row's place in the panel order.
/// </summary>
internal sealed class PanelCalendar
{
    public const int MaxPeriods = 10_000;

    private readonly PanelIndex index;
    private readonly int[]? positions;
    private readonly int[] panels;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PanelCalendar(PanelIndex index, int rowCount, double[] times, double earliest, int length)
    {
        (this.index, Length, panels) = (index, length, Grouping.OfRuns(index.Starts).Codes);
        var (periods, delta) = (GC.AllocateUninitializedArray<int>(times.Length), index.Key.Delta);
        for (var position = 0; position < periods.Length; position++)
            periods[position] = (int)((times[position] - earliest) / delta);
        Periods = periods;
        if (index.Order.List is not { } rows)
            return;
        positions = new int[rowCount];
        for (var position = 0; position < rows.Length; position++)
            positions[rows[position]] = position;
    }

    /// <summary>The number of periods from the earliest to the latest.</summary>
    public int Length { get; }

    /// <summary>The period at each position, counted from the earliest.</summary>
    public int[] Periods { get; }

    public RowSet Order => index.Order;

    public static Fin<PanelCalendar> Of(Dataset data, string neededBy)
    {
        if (!data.Panel.Exists(key => key is { Id: not null, Time: not null }))
            return new PanelNotDeclared(neededBy, "a panel variable and a time variable");
        if (data.PanelIndex(neededBy).Failed(out var index, out var error))
            return error;
        var times = index.Order.Gather(data[index.Key.Time!].Values);
        var (earliest, latest) = (times.FirstOrDefault(), times.FirstOrDefault());
        for (var panel = 0; panel < index.Starts.Length - 1; panel++)
        {
            earliest = Math.Min(earliest, times[index.Starts[panel]]);
            latest = Math.Max(latest, times[index.Starts[panel + 1] - 1]);
        }
        var length = Math.Floor((latest - earliest) / index.Key.Delta) + 1;
        return length <= MaxPeriods
            ? new PanelCalendar(index, data.RowCount, times, earliest, (int)length)
            : new LimitExceeded(
                $"The number of periods that '{index.Key.Time}' spans",
                MaxPeriods,
                "Declare the length of a period with Delta, or number the periods."
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(int row) => positions is null ? row : positions[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PeriodOf(int row) => Periods[PositionOf(row)];

    /// <summary>The first and last positions of a row's panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int First, int Last) ExtentOf(int row)
    {
        var panel = panels[PositionOf(row)];
        return (index.Starts[panel], index.Starts[panel + 1] - 1);
    }
}
