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
    ) =>
        from stages in LearnerStages.Of(learner, sample.Data, execution)
        from predicted in Predict(stages, sample.Rows, folds, [], execution, trainOn)
        select predicted[0];

    /// <summary>The same or, if there are categories, the probability of each. Only so many of the folds, if given, are predicted.</summary>
    public static Fin<double[][]> Predict(
        LearnerStages stages,
        RowSet rows,
        Grouping folds,
        ValueList<OutcomeCategory> categories,
        Execution execution,
        bool[]? trainOn = null,
        int[]? only = null
    )
    {
        var (members, starts) = folds.Members();
        var count = only?.Length ?? folds.Count;
        double[][] predicted =
        [
            .. Enumerable.Range(0, Math.Max(categories.Count, 1)).Select(_ => new double[rows.Count]),
        ];
        var (failures, done, firstFailed) = (new Error?[count], 0, int.MaxValue);
        execution.ForEach(
            count,
            task =>
            {
                // Earlier folds still run, so that the error does not depend on the threads.
                if (task > Volatile.Read(ref firstFailed))
                    return;
                var fold = only?[task] ?? task;
                var heldOut = members[starts[fold]..starts[fold + 1]];
                int[] training =
                [
                    .. Enumerable.Range(0, rows.Count).Where(i => folds.Codes[i] != fold && trainOn?[i] != false),
                ];
                var own = count == 1 ? execution : execution.Nested;
                var result = stages
                    .Prepare(new(stages.Data, rows.At(training), rows.At(heldOut)), own)
                    .Bind(split => split.Predict(stages.Learner, categories, own));
                if (result.Failed(out var values, out failures[task]))
                    Volatile.Write(ref firstFailed, task);
                else
                    for (var j = 0; j < values.Length; j++)
                    for (var i = 0; i < heldOut.Length; i++)
                        predicted[j][heldOut[i]] = values[j][i];
                execution.Progress?.Report(new("Folds", Interlocked.Increment(ref done), count));
            }
        );
        return Array.Find(failures, failure => failure is not null) is { } error ? error : predicted;
    }
}
