namespace PureEcon.Cli;

/// <summary>One line of a terminal that is rewritten as work goes on. Work that ends soon shows nothing.</summary>
internal sealed class ProgressLine(TextWriter terminal, TimeProvider clock) : IProgress<WorkProgress>
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.5);

    private readonly Lock gate = new();
    private long lastChange = clock.GetTimestamp();
    private int width;

    public void Report(WorkProgress value)
    {
        lock (gate)
        {
            if (clock.GetElapsedTime(lastChange) < Pause)
                return;
            var text = Invariant($"{value.Task}: {value.Done:N0} of {value.Total:N0}").PadRight(width);
            terminal.Write($"\r{text}");
            (width, lastChange) = (text.Length, clock.GetTimestamp());
        }
    }

    public void Clear()
    {
        lock (gate)
        {
            if (width > 0)
                terminal.Write($"\r{new string(' ', width)}\r");
            (width, lastChange) = (0, clock.GetTimestamp());
        }
    }
}
