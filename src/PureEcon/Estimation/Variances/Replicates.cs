namespace PureEcon;

/// <summary>Which units make up each bootstrap or jackknife replicate.</summary>
internal sealed class ResamplingPlan(Grouping clusters)
{
    private readonly (int[] Items, int[] Starts) members = clusters.Members();

    public int Clusters => clusters.Count;

    /// <summary>As many clusters as there are, with replacement. They are listed in order, which reads memory in order.</summary>
    public int[] Draw(long seed, int replicate)
    {
        var (draws, times) = (new Draws(seed, replicate), new int[Clusters]);
        for (var i = 0; i < Clusters; i++)
            times[draws.Below(Clusters)]++;
        var units = new List<int>(members.Items.Length);
        for (var cluster = 0; cluster < Clusters; cluster++)
        for (var copy = 0; copy < times[cluster]; copy++)
            units.AddRange(members.Items.AsSpan(members.Starts[cluster]..members.Starts[cluster + 1]));
        return [.. units];
    }

    public int[] Without(int cluster) =>
        [
            .. members.Items.AsSpan(..members.Starts[cluster]),
            .. members.Items.AsSpan(members.Starts[cluster + 1]..),
        ];
}

/// <summary>The results of the replicates that gave one, in order, and an account of those that did not.</summary>
internal sealed record Replicates<T>(List<T> Values, int Failed, Note[] Notes);

internal static class Replicates
{
    /// <summary>Runs replicates in parallel, each on one thread. It fails if fewer than two succeed.</summary>
    public static Fin<Replicates<T>> Run<T>(
        string task,
        int count,
        Execution execution,
        Func<int, Execution, Fin<T>> replicate
    )
    {
        var (results, done, nested) = (new Fin<T>[count], 0, execution.Nested);
        execution.ForEach(
            count,
            index =>
            {
                if (execution.IsCancelled)
                    return;
                results[index] = replicate(index, nested);
                execution.Progress?.Report(new(task, Interlocked.Increment(ref done), count));
            }
        );
        if (execution.IsCancelled)
            return new Cancelled();

        List<T> values = [.. results.Where(result => result.IsSucc).Select(result => (T)result)];
        var failed = count - values.Count;
        if (failed == 0)
            return new Replicates<T>(values, 0, []);
        var first = (Error)Array.Find(results, result => result.IsFail);
        var account = Invariant(
            $"{failed:N0} of {count:N0} {task} replicates failed. The first: {(first as AnalysisError)?.Cause ?? first.Message}"
        );
        return values.Count < 2
            ? new InsufficientData(account, (first as AnalysisError)?.Remedy ?? "Simplify the model.")
            : new Replicates<T>(values, failed, [new(NoteKind.ReplicatesFailed, task, account)]);
    }
}
