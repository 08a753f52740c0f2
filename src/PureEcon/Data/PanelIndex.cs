using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>The variables that identify a row: its panel, its time, or both.</summary>
/// <param name="Id">The panel variable; null for a single time series.</param>
/// <param name="Time">The time variable; null when rows have no order in time.</param>
/// <param name="Delta">The change in the time variable from one period to the next.</param>
public sealed record PanelKey(string? Id, string? Time, double Delta = 1)
{
    internal IEnumerable<string> Variables => new[] { Id, Time }.OfType<string>();
}

/// <summary>The rows that have a key, ordered by panel and time, and where each panel starts among them.</summary>
internal sealed class PanelIndex
{
    private readonly int rowCount;
    private readonly Column? time;

    private PanelIndex(PanelKey key, Column? id, Column? time, RowSet order)
    {
        (Key, this.time, Order, rowCount) = (key, time, order, (id ?? time)!.Length);
        Starts = RunsOf(id, order);
    }

    public PanelKey Key { get; }

    public RowSet Order { get; }

    public int[] Starts { get; }

    public static Fin<PanelIndex> Build(PanelKey key, Column? id, Column? time)
    {
        Column[] keys = [.. new[] { id, time }.OfType<Column>()];
        var rows = RowSet.All(keys[0].Length);
        if (keys.Any(column => !column.IsComplete))
            rows = rows.Where([
                .. Enumerable.Range(0, rows.Count).Select(row => keys.All(column => !column.IsMissing(row))),
            ]);
        var index = new PanelIndex(key, id, time, Ordering.Sort(rows, keys));
        return time is null
            ? index
            : time.Numeric("a time variable").Bind(_ => index.CheckTimes(id, time)).Map(_ => index);
    }

    /// <summary>Where each run of equal values starts among some rows, and where the last one ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] RunsOf(Column? id, RowSet rows)
    {
        var starts = new List<int>();
        var values = id?.Values;
        for (var position = 0; position < rows.Count; position++)
            if (position == 0 || (values is not null && values[rows[position]] != values[rows[position - 1]]))
                starts.Add(position);
        return [.. starts, rows.Count];
    }

    /// <summary>For each row, the row of the same panel that many periods earlier, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Fin<int[]> RowsAtLag(int lag, string neededBy)
    {
        if (time is null)
            return new PanelNotDeclared(neededBy, "a time variable");
        var lagged = new int[rowCount];
        Array.Fill(lagged, -1);
        var times = time.Values;
        for (var panel = 0; panel < Starts.Length - 1; panel++)
        {
            var (other, end) = (Starts[panel], Starts[panel + 1]);
            for (var position = Starts[panel]; position < end; position++)
            {
                var wanted = times[Order[position]] - lag * Key.Delta;
                while (other < end && times[Order[other]] < wanted)
                    other++;
                if (other < end && times[Order[other]] == wanted)
                    lagged[Order[position]] = Order[other];
            }
        }
        return lagged;
    }

    private Fin<Unit> CheckTimes(Column? id, Column times)
    {
        for (var panel = 0; panel < Starts.Length - 1; panel++)
        for (var position = Starts[panel]; position < Starts[panel + 1]; position++)
        {
            var row = Order[position];
            if (!double.IsInteger(times[row]))
                return new InvalidVariable(
                    times.Name,
                    $"The time variable '{times.Name}' has the value {times.Display(row)}, which is not an integer.",
                    "Number the periods with integers."
                );
            var gap = position == Starts[panel] ? Key.Delta : times[row] - times[Order[position - 1]];
            if (gap == 0)
                return new RepeatedPanelKey(
                    string.Join(
                        " and ",
                        new[] { id, times }.OfType<Column>().Select(key => $"{key.Name} = {key.Display(row)}")
                    )
                );
            if (Key.Delta != 1 && gap % Key.Delta != 0)
                return new InvalidVariable(
                    times.Name,
                    Invariant($"'{times.Name}' moves by {gap}, which is not a multiple of the period {Key.Delta}."),
                    "Correct Delta."
                );
        }
        return Check.Passed;
    }
}
