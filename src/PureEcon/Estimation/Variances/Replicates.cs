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
    private const int MaxReplications = 1_000_000;

    public static Fin<Unit> CheckCount(int replications) =>
        replications switch
        {
            < 2 => new InvalidOption("Replications", "At least two replications are needed.", "Ask for more."),
            > MaxReplications => new LimitExceeded("The number of replications", MaxReplications, "Ask for fewer."),
            _ => Check.Passed,
        };

    /// <summary>The means of the columns of replicates, and their cross-products about those.</summary>
    public static (double[] Means, Matrix Products) Spread(Matrix values)
    {
        double[] means = [.. Enumerable.Range(0, values.Columns).Select(j => Moments.Mean(values.Column(j)))];
        var deviations = RowTable.Of(Matrix.Create(values.Rows, values.Columns, (i, j) => values[i, j] - means[j]));
        return (means, RowStream.Of(deviations, Execution.Default.Nested).Gram());
    }

    /// <summary>Runs tasks in parallel, each on one thread, with progress and cancellation between them.</summary>
    public static Fin<T[]> RunAll<T>(string task, int count, Execution execution, Func<int, Execution, T> run)
    {
        var (results, done, nested) = (new T[count], 0, execution.Nested);
        execution.ForEach(
            count,
            index =>
            {
                if (execution.IsCancelled)
                    return;
                results[index] = run(index, nested);
                execution.Progress?.Report(new(task, Interlocked.Increment(ref done), count));
            }
        );
        return execution.IsCancelled ? new Cancelled() : results;
    }

    /// <summary>Runs replicates, and counts those that fail. It fails itself if fewer than two succeed.</summary>
    public static Fin<Replicates<T>> Run<T>(
        string task,
        int count,
        Execution execution,
        Func<int, Execution, Fin<T>> replicate
    )
    {
        if (RunAll(task, count, execution, replicate).Failed(out var results, out var error))
            return error;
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
