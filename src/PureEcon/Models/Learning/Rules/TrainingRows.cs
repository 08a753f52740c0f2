namespace PureEcon.Learning;

/// <summary>
/// A sample's values, held in memory and sorted by those values. Draws go by position and ties go to the first row, so the
/// sorting keeps a fit from depending on the order of the data.
/// </summary>
/// <param name="Sample">The rows in their sorted order.</param>
/// <param name="Columns">Each regressor's values.</param>
/// <param name="Outcomes">The outcomes or, for a classifier, their positions among the categories.</param>
/// <param name="Categories">Empty for a regression.</param>
internal sealed record TrainingRows(
    Sample Sample,
    double[][] Columns,
    double[] Outcomes,
    ValueList<OutcomeCategory> Categories
)
{
    private const int MaxCategories = 200;

    public int Count => Sample.Count;

    public bool Classifies => Categories.Count > 0;

    /// <summary>How many numbers a prediction has: a mean, or a probability for each category.</summary>
    public int Width => Math.Max(Categories.Count, 1);

    public double[] Weights { get; } = Sample.Weights ?? [.. Enumerable.Repeat(1.0, Sample.Count)];

    public static Fin<TrainingRows> Of(TrainingSet training, LearningTask task) =>
        from columns in training.Columns()
        from outcomes in training.Outcomes()
        from _ in Require.Moderate($"{training.Outcome}", outcomes)
        from sorted in Sorted(training.Sample, training.Design, columns, outcomes)
        from rows in task == LearningTask.Classification ? sorted.Classified(training) : sorted
        select rows;

    public static Fin<TrainingRows> Sorted(Sample sample, Design design, double[][] columns, double[] outcomes)
    {
        if (
            columns
                .Index()
                .Each(each => Require.Moderate(design.Columns[each.Index].Name, each.Item))
                .Failed(out _, out var error)
        )
            return error;
        double[][] keys =
        [
            .. columns,
            outcomes,
            .. sample.Weights is { } weights ? [weights] : Array.Empty<double[]>(),
        ];
        int[] order = [.. Enumerable.Range(0, sample.Count)];
        Array.Sort(
            order,
            (a, b) =>
            {
                foreach (var key in keys)
                    if (key[a] != key[b])
                        return key[a] < key[b] ? -1 : 1;
                return a - b;
            }
        );
        var sorted = RowSet.Of(order);
        return new TrainingRows(
            sample.OfRows(order),
            Array.ConvertAll(columns, sorted.Gather),
            sorted.Gather(outcomes),
            []
        );
    }

    /// <summary>The squared error of a mean, or whether the most probable category is wrong.</summary>
    public double Loss(int row, ReadOnlySpan<double> predicted) =>
        !Classifies ? (Outcomes[row] - predicted[0]) * (Outcomes[row] - predicted[0])
        : Rule.Likeliest(predicted) == Outcomes[row] ? 0
        : 1;

    /// <summary>The weighted mean loss of every row's outputs, which follow one another.</summary>
    public double MeanLoss(double[] predicted) =>
        Moments.Mean(
            [.. Enumerable.Range(0, Count).Select(row => Loss(row, predicted.AsSpan(row * Width, Width)))],
            Weights
        );

    private Fin<TrainingRows> Classified(TrainingSet training)
    {
        var (name, classes) = ($"{training.Outcome}", Grouping.Of(Outcomes));
        return classes.Count is < 2 or > MaxCategories
            ? new InvalidVariable(
                name,
                Invariant(
                    $"'{name}' takes {Spelling.Count(classes.Count, "value")}, and a classifier needs from 2 to {MaxCategories} categories."
                ),
                "Check the sample, or predict it by regression."
            )
            : OutcomeCategory
                .In(training.Outcome, Sample, training.Binder)
                .Map(categories =>
                    this with
                    {
                        Outcomes = Array.ConvertAll(classes.Codes, code => (double)code),
                        Categories = categories,
                    }
                );
    }
}
