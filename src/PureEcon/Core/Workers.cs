using System.Runtime.ExceptionServices;

namespace PureEcon;

/// <summary>Parallel loops whose results do not depend on the number of threads.</summary>
internal static class Workers
{
    public static void ForEach(this Execution execution, int tasks, Action<int> run) =>
        execution.ForEach(tasks, () => run, (body, task) => body(task));

    /// <summary>Runs independent tasks, giving each thread its own scratch state.</summary>
    public static void ForEach<TState>(
        this Execution execution,
        int tasks,
        Func<TState> open,
        Action<TState, int> run
    )
    {
        var next = -1;
        OnThreads(
            Math.Min(execution.Threads, tasks),
            () =>
            {
                if (Volatile.Read(ref next) + 1 >= tasks)
                    return;
                var state = open();
                for (int task; (task = Interlocked.Increment(ref next)) < tasks; )
                    run(state, task);
            }
        );
    }

    /// <summary>Splits <c>0..count</c> into ranges of a fixed size and runs them in parallel.</summary>
    public static void ForRanges(this Execution execution, int count, int size, Action<int, int> run) =>
        execution.ForEach(
            (int)(((long)count + size - 1) / size),
            task => run(task * size, (int)Math.Min(count, (task + 1L) * size))
        );

    /// <summary>
    /// Computes tasks in parallel and merges them one at a time, in task order. That fixes the order of
    /// floating-point sums, and holds only one partial result for each thread.
    /// </summary>
    public static void Reduce<TState>(
        this Execution execution,
        int tasks,
        Func<TState> open,
        Action<TState, int> compute,
        Action<TState, int> merge
    )
    {
        var turn = 0;
        var abandoned = false;
        execution.ForEach(
            tasks,
            open,
            (state, task) =>
            {
                var merged = false;
                try
                {
                    compute(state, task);
                    var wait = new SpinWait();
                    while (Volatile.Read(ref turn) != task && !Volatile.Read(ref abandoned))
                        wait.SpinOnce(sleep1Threshold: 2000);
                    merge(state, task);
                    merged = true;
                    Volatile.Write(ref turn, task + 1);
                }
                finally
                {
                    // A thread that throws must not leave the others waiting for its turn.
                    if (!merged)
                        Volatile.Write(ref abandoned, true);
                }
            }
        );
    }

    private static void OnThreads(int threads, Action work)
    {
        if (threads <= 1)
        {
            work();
            return;
        }
        try
        {
            Parallel.For(0, threads, _ => work());
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }
}
