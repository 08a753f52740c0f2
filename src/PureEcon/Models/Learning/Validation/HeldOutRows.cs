namespace PureEcon.Learning;

/// <summary>One split of a dataset: the rows to fit, and others to predict.</summary>
internal sealed record HeldOutRows(Dataset Data, RowSet Training, RowSet HeldOut)
{
    private const string Marker = "(training row)";

    /// <summary>The expected outcome in each held-out row.</summary>
    public Fin<double[]> Predict(IAnalysis<Dataset, IPredictor> learner, Execution execution) =>
        execution.IsCancelled
            ? new Cancelled()
            : from predictor in Fit(learner, execution)
            from expected in predictor.Expected(Data, execution)
            from _ in Check.That(
                expected.Length == Data.RowCount && !expected.IsText,
                () =>
                    new NotApplicable(
                        $"The learner of '{predictor.Outcome}' did not give a number for each row of the data.",
                        "Have Expected return a numeric column as long as its dataset."
                    )
            )
            let values = HeldOut.Gather(expected.Values)
            from __ in Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var lost
                ? Unpredictable(predictor.Outcome, HeldOut[lost])
                : Check.Passed
            select values;

    /// <summary>A model is given all the rows and told which to fit, so that its lags stay right.</summary>
    public Fin<IPredictor> Fit(IAnalysis<Dataset, IPredictor> learner, Execution execution) =>
        learner is Model model
            ? Narrowed(model.Where)
                .Bind(narrowed => (model with { Where = narrowed.Where }).Estimate(narrowed.Data, execution))
                .Map(fit => (IPredictor)fit)
            : learner.RunAndSelect(Data.Take(Training, execution), predictor => predictor, execution);

    /// <summary>The data with the training rows marked, and a condition narrowed to them.</summary>
    private Fin<(Dataset Data, Expr Where)> Narrowed(Expr? condition)
    {
        var marks = new double[Data.RowCount];
        for (var i = 0; i < Training.Count; i++)
            marks[Training[i]] = 1;
        var marked = Expr.Variable(Marker);
        return Data.With(new(Marker, marks)).Map(data => (data, condition is null ? marked : condition & marked));
    }

    private static InsufficientData Unpredictable(string outcome, int row) =>
        new(
            Invariant(
                $"'{outcome}' cannot be predicted in row {row + 1} when it is held out: a factor level or a panel there is in no training row, or a regressor is missing."
            ),
            "Merge rare levels, leave such rows out, or choose other folds."
        );
}
