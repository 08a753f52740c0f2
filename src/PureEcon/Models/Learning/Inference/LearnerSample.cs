namespace PureEcon.Learning;

/// <summary>The rows that several learners can all predict, with the variable that each of them learns.</summary>
internal sealed record LearnerSample(Sample Sample, Binder Binder, VariableNode[] Variables)
{
    /// <summary>A learner may be any step, so each is fitted once to see what it learns and where.</summary>
    public static Fin<LearnerSample> Of(
        Model model,
        IReadOnlyList<IAnalysis<Dataset, IPredictor>> learners,
        CrossFitting? crossFitting,
        Dataset data,
        Execution execution
    )
    {
        var binder = new Binder(data);
        VariableNode[] needs = [.. DebiasedEstimator.Needs(model, crossFitting, data)];
        return from _ in Check.That(
                !learners.Any(learner => learner is Model { Where: not null }),
                () =>
                    new InvalidOption(
                        nameof(Model.Where),
                        "A learner has a condition of its own.",
                        "Give it to the estimator of the effect, whose learners share one sample."
                    )
            )
            from wide in new SampleSelection(needs, model.Where, model.Weights, null).Run(binder, execution)
            from predictors in learners.Each(learner =>
                new HeldOutRows(data, wide.Rows, wide.Rows).Fit(learner, execution)
            )
            from variables in predictors.Each(predictor => Design.Outcome(predictor.Outcome, data))
            from __ in Check.That(
                variables.Distinct().Count() == variables.Length,
                () =>
                    new InvalidVariable(
                        $"{variables.CountBy(each => each).MaxBy(each => each.Value).Key}",
                        "Two learners predict the same variable.",
                        "Give each variable one role."
                    )
            )
            from expected in predictors.Each(predictor => predictor.Expected(data, execution))
            let known = Enumerable
                .Range(0, data.RowCount)
                .Select(row => expected.All(column => row >= column.Length || !column.IsMissing(row)))
                .ToArray()
            let lost = wide.Count - wide.Rows.Where(known).Count
            from sample in new SampleSelection([.. variables, .. needs], model.Where, model.Weights, null)
            {
                Among = RowSet.All(data.RowCount).Where(known),
            }.Run(binder, execution)
            select new LearnerSample(
                lost == 0
                    ? sample
                    : sample with
                    {
                        Notes =
                        [
                            .. sample.Notes,
                            new(
                                NoteKind.RowsDropped,
                                "",
                                $"Left out {Spelling.Count(lost, "row")} that a learner cannot predict, where a regressor is missing."
                            ),
                        ],
                    },
                binder,
                variables
            );
    }

    public Fin<double[][]> Values() =>
        Binder.Bind(Variables, Arithmetic.Model).Map(bound => bound.Evaluate(Sample.Rows, Sample.Execution));

    /// <summary>Each row's prediction from the marked rows of the other folds, or with no folds from all the marked rows.</summary>
    public Fin<double[]> Predict(IAnalysis<Dataset, IPredictor> learner, Grouping? folds, bool[]? marked = null) =>
        folds is null
            ? new HeldOutRows(
                Sample.Data,
                Sample.Rows.At([.. Enumerable.Range(0, Sample.Count).Where(i => marked?[i] != false)]),
                Sample.Rows
            ).Predict(learner, Sample.Execution)
            : OutOfFold.Predict(learner, Sample, folds, Sample.Execution, marked);
}
