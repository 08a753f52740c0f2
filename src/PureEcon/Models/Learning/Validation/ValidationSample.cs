namespace PureEcon.Learning;

/// <summary>The rows that a learner fits when none is held out, which are the rows to validate it on.</summary>
/// <param name="Stages">The learner.</param>
/// <param name="Predictor">Its fit to them all.</param>
/// <param name="Sample">The rows, in the data that its last step sees.</param>
/// <param name="Sources">The same rows in the data that it is given.</param>
/// <param name="Observed">Their outcomes.</param>
internal sealed record ValidationSample(
    LearnerStages Stages,
    IPredictor Predictor,
    Sample Sample,
    RowSet Sources,
    Column Observed
)
{
    /// <summary>Those of a classifier or a categorical model. A binary outcome's mean says all, and it has none.</summary>
    public ValueList<OutcomeCategory> Categories { get; } =
        Predictor is ModelFit { Categories: not [{ Level.Number: 0 }, { Level.Number: 1 }] and var categories }
            ? categories
            : [];

    public static Fin<ValidationSample> Of(
        IAnalysis<Dataset, IPredictor> learner,
        Dataset data,
        Execution execution
    ) =>
        from stages in LearnerStages.Of(learner, data, execution)
        from all in stages.FitAll(execution)
        from _ in CheckPredicts(all.Predictor)
        from outcome in LearnerStages.FormulaOf(all.Predictor.Outcome, all.Prepared).Checked()
        from observed in new Binder(all.Prepared).Evaluate(outcome, execution)
        from sample in stages.Learner is Model && all.Predictor is ModelFit fit
            ? fit.Sample with
            {
                Data = all.Prepared,
            }
            : Predictable(all.Predictor, all.Prepared, observed, execution)
        let sources = stages.Steps.Length == 0 ? sample.Rows : stages.Data.Counterparts(all.Prepared, sample.Rows)
        from __ in Check.That(
            Enumerable.Range(0, sources.Count).Select(i => sources[i]).Where(row => row >= 0).Distinct().Count()
                == sources.Count,
            () => LearnerStages.RowsLost
        )
        from ___ in Check.That(
            sample.Rows.Gather(observed.Values).All(double.IsFinite),
            () =>
                new InvalidVariable(
                    $"{outcome}",
                    $"'{outcome}' is missing in some of the rows that the model fits, so they have no error.",
                    "Validate a model of the rows that have it."
                )
        )
        select new ValidationSample(stages, all.Predictor, sample, sources, observed.Take(sample.Rows));

    /// <summary>Predicts all the folds, or only some.</summary>
    public Fin<double[][]> Predict(Grouping folds, Execution execution, int[]? only = null) =>
        OutOfFold.Predict(Stages, Sources, folds, Categories, execution, only: only);

    /// <summary>The errors at some positions.</summary>
    public PredictionErrors Errors(double[][] predicted, int[] positions)
    {
        var rows = RowSet.Of(positions);
        var weights = Sample.Weights is null ? null : rows.Gather(Sample.Weights);
        var count = Sample.Frequencies is null ? rows.Count : Sums.Of(weights);
        if (Categories.Count == 0)
            return PredictionErrors.OfMeans(
                rows.Gather(Observed.Values),
                rows.Gather(predicted[0]),
                weights,
                count,
                IsBinary
            );
        Level[] levels = [.. Categories.Select(each => each.Level)];
        return PredictionErrors.OfCategories(
            Array.ConvertAll(positions, i => Array.IndexOf(levels, Observed.LevelAt(i))),
            Points.Transposed(Array.ConvertAll(predicted, rows.Gather)),
            weights,
            count
        );
    }

    /// <summary>The result for some positions, which fall into folds.</summary>
    public ValidationResult Result(string title, double[][] predicted, int[] positions, IEnumerable<int[]> folds)
    {
        var values = new double[Stages.Data.RowCount];
        Array.Fill(values, Missing.Value);
        foreach (var i in positions)
            values[Sources[i]] =
                Categories.Count == 0
                    ? predicted[0][i]
                    : Categories[Rule.Likeliest(Array.ConvertAll(predicted, each => each[i]))].Level.Number;
        var errors = Errors(predicted, positions);
        Note[] undefined =
            errors.Misclassification.IsSome && errors.LogLoss.IsNone
                ?
                [
                    new(
                        NoteKind.Unavailable,
                        nameof(errors.LogLoss),
                        "There is no log loss, because some row's own outcome was given a probability of zero, or a prediction is no probability."
                    ),
                ]
                : [];
        return new(
            title,
            Predictor.Outcome,
            errors,
            [.. folds.Select(fold => Errors(predicted, fold))],
            new("predicted", values)
        )
        {
            Notes = [.. Sample.Notes, .. undefined],
        };
    }

    private bool IsBinary { get; } = Array.TrueForAll(Observed.Values, y => y is 0 or 1);

    private static Fin<Unit> CheckPredicts(IPredictor predictor) =>
        Check.That(
            predictor is not ModelFit fit
                || (
                    fit.Outcome != ""
                    && (
                        fit.Categories.Count > 0
                        || fit.Predictions.Contains(Prediction.Mean)
                        || fit.Predictions[0] == Prediction.Linear
                    )
                ),
            () =>
                new NotApplicable(
                    $"{((ModelFit)predictor).Specification.Title} does not predict an outcome, so it has no error to validate.",
                    "Validate a regression or a classifier."
                )
        );

    /// <summary>A user's own learner names no sample, so it gets the rows that have an outcome and a prediction.</summary>
    private static Fin<Sample> Predictable(
        IPredictor predictor,
        Dataset data,
        Column observed,
        Execution execution
    ) =>
        from expected in HeldOutRows.Expected(predictor, data, execution)
        let rows = RowSet
            .All(data.RowCount)
            .Where([.. expected.Select((value, row) => double.IsFinite(value) && !observed.IsMissing(row))])
        from _ in Check.That(
            rows.Count > 0,
            () =>
                new EmptySample(
                    $"No row has both '{predictor.Outcome}' and a prediction of it.",
                    "Check the learner."
                )
        )
        select Sample.Of(data, rows, null, null, null, null, execution) with
        {
            Notes = data.Notes,
        };
}
