namespace PureEcon.Binary;

/// <summary>Sensitivity and specificity at every cutoff of the fitted probability: Stata's <c>lroc</c>.</summary>
public sealed record ReceiverOperatingCharacteristic : IStep<ModelFit, RocCurve>
{
    /// <inheritdoc/>
    public Fin<RocCurve> Run(ModelFit input, Execution? execution = null) =>
        ScoredOutcomes
            .Of(input, "A ROC curve", execution)
            .Map(scored => new RocCurve(input.Observations, [.. Points(scored)]));

    private static IEnumerable<RocPoint> Points(ScoredOutcomes[] scored)
    {
        var (allSuccesses, allFailures) = (scored.Sum(each => each.Successes), scored.Sum(each => each.Failures));
        var (successes, failures) = (0.0, 0.0);
        yield return new(double.PositiveInfinity, 0, 1);
        foreach (var each in scored.Reverse())
        {
            (successes, failures) = (successes + each.Successes, failures + each.Failures);
            yield return new(each.Probability, successes / allSuccesses, 1 - failures / allFailures);
        }
    }
}

/// <summary>The rates when probabilities from a cutoff up are classified as positive.</summary>
public readonly record struct RocPoint(double Cutoff, double Sensitivity, double Specificity);

/// <summary>The result of <see cref="ReceiverOperatingCharacteristic"/>, by falling cutoff.</summary>
public sealed record RocCurve(double Observations, ValueList<RocPoint> Points) : Reportable
{
    /// <summary>The chance that a success has a higher fitted probability than a failure, with ties as a half.</summary>
    public double Area =>
        Points
            .Zip(Points.Skip(1), (a, b) => (a.Specificity - b.Specificity) * (a.Sensitivity + b.Sensitivity) / 2)
            .Sum();

    private protected override Report Describe() =>
        new("Receiver operating characteristic")
        {
            Header =
            [
                new("Observations", Cell.Count(Observations)),
                new("Area under the curve", Cell.Fixed(Area, 4)),
            ],
        };
}
