namespace PureEcon.Learning;

/// <summary>Predictions of rows by fits that never saw them, for cross-validation and cross-fitting.</summary>
internal static class OutOfFold
{
    /// <summary>Each sample row's expected outcome, from a fit to the rows of the other folds.</summary>
    /// <param name="learner">A model, a pipeline that ends in one, or a user's own step.</param>
    /// <param name="sample">The rows to fit and to predict.</param>
    /// <param name="folds">The fold of each, by position.</param>
    /// <param name="execution">Folds run in parallel.</param>
    /// <param name="trainOn">The positions that may be fitted; all of them are predicted.</param>
    public static Fin<double[]> Predict(
        IAnalysis<Dataset, IPredictor> learner,
        Sample sample,
        Grouping folds,
        Execution execution,
        bool[]? trainOn = null
    )
    {
        var (members, starts) = folds.Members();
        var (predicted, failures) = (new double[sample.Count], new Error?[folds.Count]);
        var (done, firstFailed) = (0, int.MaxValue);
        execution.ForEach(
            folds.Count,
            fold =>
            {
                // Earlier folds still run, so that the error does not depend on the threads.
                if (fold > Volatile.Read(ref firstFailed))
                    return;
                var heldOut = members[starts[fold]..starts[fold + 1]];
                int[] training =
                [
                    .. Enumerable.Range(0, sample.Count).Where(i => folds.Codes[i] != fold && trainOn?[i] != false),
                ];
                var split = new HeldOutRows(sample.Data, sample.Rows.At(training), sample.Rows.At(heldOut));
                if (split.Predict(learner, execution.Nested).Failed(out var values, out failures[fold]))
                    Volatile.Write(ref firstFailed, fold);
                else
                    foreach (var (i, position) in heldOut.Index())
                        predicted[position] = values[i];
                execution.Progress?.Report(new("Folds", Interlocked.Increment(ref done), folds.Count));
            }
        );
        return Array.Find(failures, failure => failure is not null) is { } error ? error : predicted;
    }
}
