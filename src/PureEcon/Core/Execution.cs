namespace PureEcon;

/// <summary>How a step runs: threads, progress and cancellation. None of these changes a result.</summary>
public sealed record Execution
{
    internal static Execution Default { get; } = new();

    /// <summary>The most threads to use. The default is one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops iterations and resampling with a <see cref="Cancelled"/> error.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Receives the progress of long work, possibly from several threads.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    internal bool IsCancelled => Cancellation.IsCancellationRequested;

    /// <summary>For work that is already one of many parallel tasks.</summary>
    internal Execution Nested => this with { Threads = 1, Progress = null };
}

/// <summary>How much of a long task is done.</summary>
public readonly record struct WorkProgress(string Task, int Done, int Total);
