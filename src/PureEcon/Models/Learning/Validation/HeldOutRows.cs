namespace PureEcon.Learning;

/// <summary>One split of a dataset: the rows to fit, and others to predict.</summary>
internal sealed record HeldOutRows(Dataset Data, RowSet Training, RowSet HeldOut)
{
    private const string Marker = "(training row)";

    /// <summary>The held-out rows' expected outcomes, from a model, a pipeline or a user's own step.</summary>
    public Fin<double[]> Predict(IAnalysis<Dataset, IPredictor> learner, Execution execution) =>
        from stages in LearnerStages.Of(learner, Data, execution)
        from split in stages.Prepare(this with { Data = stages.Data }, execution)
        from predicted in split.Predict(stages.Learner, [], execution)
        select predicted[0];

    /// <summary>What a learner finds in the training rows. A pipeline's result predicts only these data, which it has transformed.</summary>
    public Fin<IPredictor> Fit(IAnalysis<Dataset, IPredictor> learner, Execution execution) =>
        from stages in LearnerStages.Of(learner, Data, execution)
        from split in stages.Prepare(new(stages.Data, Training, RowSet.All(0)), execution)
        from predictor in split.FitLast(stages.Learner, execution)
        select stages.Steps.Length == 0 ? predictor : new Transformed(predictor, split.Data, stages.Data);

    /// <summary>From a pipeline's last step, the expected outcomes or, if there are categories, the probabilities of each.</summary>
    public Fin<double[][]> Predict(
        IAnalysis<Dataset, IPredictor> learner,
        ValueList<OutcomeCategory> categories,
        Execution execution
    ) =>
        from predictor in FitLast(learner, execution)
        from columns in categories.Count > 0 && predictor is ModelFit classifier
            ? categories.Each(category => Probability(classifier, category, execution))
            : Expected(predictor, execution).Map(only => new[] { only })
        from values in columns.Each(column => HeldOutOf(column, predictor.Outcome))
        select values;

    /// <summary>A model is given all the rows and told which to fit, so that its lags stay right.</summary>
    public Fin<ModelFit> Estimate(Model model, Execution execution)
    {
        var (marks, marked) = (new double[Data.RowCount], Expr.Variable(Marker));
        for (var i = 0; i < Training.Count; i++)
            marks[Training[i]] = 1;
        var narrowed = model with { Where = model.Where is null ? marked : model.Where & marked };
        return Data.With(new(Marker, marks)).Bind(data => narrowed.Estimate(data, execution));
    }

    /// <summary>A predictor's numbers for every row of some data. A user's own may give something else.</summary>
    public static Fin<double[]> Expected(IPredictor predictor, Dataset data, Execution execution) =>
        from expected in predictor.Expected(data, execution)
        from _ in Check.That(
            expected.Length == data.RowCount && !expected.IsText,
            () =>
                new NotApplicable(
                    $"The learner of '{predictor.Outcome}' did not give a number for each row of the data.",
                    "Have Expected return a numeric column as long as its dataset."
                )
        )
        select expected.Values;

    private Fin<IPredictor> FitLast(IAnalysis<Dataset, IPredictor> learner, Execution execution) =>
        execution.IsCancelled ? new Cancelled()
        : learner is Model model ? Estimate(model, execution).Map(fit => (IPredictor)fit)
        : learner.RunAndSelect(Data.Take(Training, execution), own => own, execution);

    private Fin<double[]> Expected(IPredictor predictor, Execution execution) =>
        predictor is RuleFit fit ? Values(fit, Prediction.Mean, execution) : Expected(predictor, Data, execution);

    /// <summary>A category that no training row had gets no probability.</summary>
    private Fin<double[]> Probability(ModelFit fit, OutcomeCategory category, Execution execution) =>
        fit.Categories.Any(each => each.Level == category.Level)
            ? Values(fit, Prediction.Outcome(category.Level), execution)
            : new double[Data.RowCount];

    /// <summary>A rule may cost as much to apply as to learn, so it sees only the rows that are wanted.</summary>
    private Fin<double[]> Values(ModelFit fit, Prediction kind, Execution execution) =>
        fit.Predictor is Rule rule
            ? rule.Predict(fit, kind, Data, HeldOut, execution)
            : PureEcon.Predict.Values(fit, kind, Data, null, execution);

    private Fin<double[]> HeldOutOf(double[] column, string outcome) =>
        HeldOut.Gather(column) is var values
        && Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var lost
            ? new InsufficientData(
                Invariant(
                    $"'{outcome}' cannot be predicted in row {HeldOut[lost] + 1} when it is held out: a factor level or a panel there is in no training row, or a regressor is missing."
                ),
                "Merge rare levels, leave such rows out, or choose other folds."
            )
            : values;

    private sealed record Transformed(IPredictor Last, Dataset Prepared, Dataset Source) : IPredictor
    {
        public string Outcome => Last.Outcome;

        public Fin<Column> Expected(Dataset data, Execution? execution = null) =>
            HeldOutRows
                .Expected(Last, Prepared, execution ?? Execution.Default)
                .Map(values => new Column(
                    Outcome,
                    Prepared.Counterparts(Source, RowSet.All(Source.RowCount)).Gather(values)
                ));
    }
}
