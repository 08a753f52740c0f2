namespace PureEcon.Binary;

/// <summary>Outcomes against their classification by the fitted probability, in the fit's sample: Stata's <c>estat classification</c>.</summary>
/// <param name="Cutoff">The lowest probability that is classified as positive.</param>
public sealed record Classification(double Cutoff = 0.5) : IStep<ModelFit, ConfusionTable>
{
    /// <inheritdoc/>
    public Fin<ConfusionTable> Run(ModelFit input, Execution? execution = null) =>
        from _ in Check.That(
            Cutoff is >= 0 and <= 1,
            () =>
                new InvalidOption(nameof(Cutoff), "The cutoff is not a probability.", "Give a number from 0 to 1.")
        )
        from scored in ScoredOutcomes.Of(input, "Classification", execution)
        let positive = scored.ToLookup(each => each.Probability >= Cutoff)
        select new ConfusionTable(
            positive[true].Sum(each => each.Successes),
            positive[true].Sum(each => each.Failures),
            positive[false].Sum(each => each.Successes),
            positive[false].Sum(each => each.Failures)
        );
}

/// <summary>The result of <see cref="Classification"/>. Rates are shares, not percentages.</summary>
public sealed record ConfusionTable(
    double TruePositives,
    double FalsePositives,
    double FalseNegatives,
    double TrueNegatives
) : Reportable
{
    /// <summary>The share of successes that are classified as positive.</summary>
    public double Sensitivity => TruePositives / (TruePositives + FalseNegatives);

    /// <summary>The share of failures that are classified as negative.</summary>
    public double Specificity => TrueNegatives / (TrueNegatives + FalsePositives);

    /// <summary>The share of positives that are successes; absent if there is no positive.</summary>
    public Option<double> PositivePredictiveValue => Share(TruePositives, FalsePositives);

    /// <summary>The share of negatives that are failures; absent if there is no negative.</summary>
    public Option<double> NegativePredictiveValue => Share(TrueNegatives, FalseNegatives);

    /// <summary>The share that is classified correctly.</summary>
    public double Accuracy =>
        (TruePositives + TrueNegatives) / (TruePositives + TrueNegatives + FalsePositives + FalseNegatives);

    private static Option<double> Share(double right, double wrong) =>
        right + wrong > 0 ? right / (right + wrong) : Option<double>.None;

    private protected override Report Describe()
    {
        static IEnumerable<Figure> Rate(string name, Option<double> share) =>
            share.Map(value => new Figure(name, Cell.Fixed(value, 4)));
        return new("Classification")
        {
            Tables =
            [
                new(
                    ["Classified", "Successes", "Failures"],
                    [
                        ["Positive", Cell.Count(TruePositives), Cell.Count(FalsePositives)],
                        ["Negative", Cell.Count(FalseNegatives), Cell.Count(TrueNegatives)],
                    ]
                ),
            ],
            Footer =
            [
                .. Rate("Sensitivity", Sensitivity),
                .. Rate("Specificity", Specificity),
                .. Rate("Positive predictive value", PositivePredictiveValue),
                .. Rate("Negative predictive value", NegativePredictiveValue),
                .. Rate("Correctly classified", Accuracy),
            ],
        };
    }
}
