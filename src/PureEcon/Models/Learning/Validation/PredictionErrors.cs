namespace PureEcon.Learning;

/// <summary>How far some predictions are from their outcomes. Means use the model's weights.</summary>
public sealed record PredictionErrors
{
    private PredictionErrors() { }

    /// <summary>The rows that were predicted, each as often as its frequency weight.</summary>
    public double Observations { get; private init; }

    /// <summary>For categories, the error is half the sum over their indicators (Brier's score), which for two is that of either.</summary>
    public double MeanSquaredError { get; private init; }

    /// <summary>Its square root.</summary>
    public double RootMeanSquaredError => Math.Sqrt(MeanSquaredError);

    /// <summary>For categories, the mean probability that is given to the wrong ones.</summary>
    public double MeanAbsoluteError { get; private init; }

    /// <summary>One less the mean squared error over the variance of these outcomes. It can be negative.</summary>
    public Option<double> RSquared { get; private init; }

    /// <summary>The squared correlation of the outcomes and the predictions.</summary>
    public Option<double> SquaredCorrelation { get; private init; }

    /// <summary>For a binary or categorical outcome, minus the mean log of its predicted probability; absent if that is not finite.</summary>
    public Option<double> LogLoss { get; private init; }

    /// <summary>For a binary or categorical outcome, the share of rows where the most probable category is wrong.</summary>
    public Option<double> Misclassification { get; private init; }

    /// <summary>Every measure, with its name and its heading.</summary>
    internal IEnumerable<(string Name, string Label, Option<double> Value)> Measures =>
        [
            (nameof(MeanSquaredError), "MSE", MeanSquaredError),
            (nameof(RootMeanSquaredError), "Root MSE", RootMeanSquaredError),
            (nameof(MeanAbsoluteError), "MAE", MeanAbsoluteError),
            (nameof(RSquared), "R-squared", RSquared),
            (nameof(SquaredCorrelation), "Squared correlation", SquaredCorrelation),
            (nameof(LogLoss), "Log loss", LogLoss),
            (nameof(Misclassification), "Misclassification", Misclassification),
        ];

    internal static PredictionErrors OfMeans(
        double[] observed,
        double[] predicted,
        double[]? weights,
        double count,
        bool isBinary
    )
    {
        double Mean(Func<double, double, double> loss) =>
            Moments.Mean([.. observed.Select((y, i) => loss(y, predicted[i]))], weights);
        var (xx, xy, yy) = Moments.Products(predicted, observed, weights);
        var squared = Mean((y, mean) => (y - mean) * (y - mean));
        return new()
        {
            Observations = count,
            MeanSquaredError = squared,
            MeanAbsoluteError = Mean((y, mean) => Math.Abs(y - mean)),
            RSquared = Finite(1 - squared * (weights is null ? observed.Length : Sums.Of(weights)) / yy),
            SquaredCorrelation = Finite(xy / xx * xy / yy),
            LogLoss = isBinary
                ? Finite(Mean((y, p) => p is < 0 or > 1 ? double.NaN : -Math.Log(y == 1 ? p : 1 - p)))
                : default,
            Misclassification = isBinary
                ? Mean((y, p) => Math.Abs(y - Rule.Likeliest([1 - p, p])))
                : Option<double>.None,
        };
    }

    internal static PredictionErrors OfCategories(
        int[] observed,
        double[][] probabilities,
        double[]? weights,
        double count
    )
    {
        double Mean(Func<int, double[], double> loss) =>
            Moments.Mean([.. observed.Select((y, i) => loss(y, probabilities[i]))], weights);
        return new()
        {
            Observations = count,
            MeanSquaredError = Mean((y, p) => (Sums.Dot(p, p) + 1) / 2 - p[y]),
            MeanAbsoluteError = Mean((y, p) => 1 - p[y]),
            LogLoss = Finite(Mean((y, p) => -Math.Log(p[y]))),
            Misclassification = Mean((y, p) => Rule.Likeliest(p) == y ? 0 : 1),
        };
    }

    private static Option<double> Finite(double value) => double.IsFinite(value) ? value : Option<double>.None;
}

/// <summary>A learner's errors in rows that it did not see. Its estimates are those errors, for resampling and simulation.</summary>
public sealed record ValidationResult : Reportable, IHasEstimates
{
    private const int MostFoldsShown = 50;

    private readonly string title;

    internal ValidationResult(
        string title,
        string outcome,
        PredictionErrors errors,
        ValueList<PredictionErrors> folds,
        Column predictions
    ) => (this.title, Outcome, Errors, Folds, Predictions) = (title, outcome, errors, folds, predictions);

    /// <summary>The variable that was predicted.</summary>
    public string Outcome { get; }

    /// <summary>Over all the held-out rows together.</summary>
    public PredictionErrors Errors { get; }

    /// <summary>In each fold; empty for a holdout and for leave-one-out.</summary>
    public ValueList<PredictionErrors> Folds { get; }

    /// <summary>The standard deviation of the folds' mean squared errors, over the root of their number.</summary>
    public Option<double> StandardError =>
        Folds.Count < 2
            ? Option<double>.None
            : Moments.StandardDeviation([.. Folds.Select(fold => fold.MeanSquaredError)]) / Math.Sqrt(Folds.Count);

    /// <summary>Each row's held-out mean, or its most probable category if those are numbers other than 0 and 1; missing in the other rows of the data.</summary>
    public Column Predictions { get; }

    Estimates IHasEstimates.Estimates =>
        Estimates
            .Of(Errors.Measures.SelectMany(each => each.Value.Map(value => (each.Name, value)).AsEnumerable()))
            .ThrowIfFail();

    private protected override Report Describe()
    {
        var shown = Errors
            .Measures.Select(each => each.Value.IsSome && each.Name != nameof(Errors.SquaredCorrelation))
            .ToArray();
        ValueList<Cell> Row(string name, PredictionErrors errors) =>
            [
                name,
                Cell.Count(errors.Observations),
                .. errors.Measures.Where((_, j) => shown[j]).Select(each => each.Value.IfNone(Missing.Value)),
            ];
        return new(title)
        {
            Header = [new("Outcome", Outcome)],
            Tables =
            [
                new(
                    [
                        "Fold",
                        "Observations",
                        .. Errors.Measures.Where((_, j) => shown[j]).Select(each => each.Label),
                    ],
                    [
                        .. Folds
                            .Take(Folds.Count > MostFoldsShown ? 0 : Folds.Count)
                            .Select((fold, i) => Row(Invariant($"{i + 1}"), fold)),
                        Row("All", Errors),
                    ]
                ),
            ],
            Footer =
            [
                .. Errors.SquaredCorrelation.Map(value => new Figure("Squared correlation", value)),
                .. StandardError.Map(value => new Figure("Std. error of the mean squared error", value)),
            ],
        };
    }
}
