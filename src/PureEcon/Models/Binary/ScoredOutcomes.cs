namespace PureEcon.Binary;

/// <summary>The observations that share one fitted probability.</summary>
internal readonly record struct ScoredOutcomes(double Probability, double Successes, double Failures)
{
    public double Total => Successes + Failures;

    /// <summary>A fit's sample by rising probability, with its weights. Any outcome but zero is a success.</summary>
    public static Fin<ScoredOutcomes[]> Of(ModelFit fit, string purpose, Execution? execution) =>
        from _ in Check.That(
            fit.OutcomeVariable is not null && fit.Predictions.Contains(Prediction.Mean),
            () =>
                new NotApplicable(
                    $"{purpose} needs a fitted probability, which this fit does not give.",
                    "Fit a binary model."
                )
        )
        from values in fit.Values([Prediction.Mean, fit.OutcomeVariable!], execution)
        let scored = Gather(values[0], values[1], fit.Sample.Weights)
        from __ in Check.That(
            scored.All(each => each.Probability is >= 0 and <= 1)
                && (fit is BinaryFit || values[1].All(y => y is 0 or 1))
                && scored.Any(each => each.Successes > 0)
                && scored.Any(each => each.Failures > 0),
            () =>
                new NotApplicable(
                    $"{purpose} needs both outcomes 0 and 1 in '{fit.Outcome}' and no others, and fitted means between them.",
                    "Fit a binary model."
                )
        )
        select scored;

    private static ScoredOutcomes[] Gather(double[] probabilities, double[] outcomes, double[]? weights)
    {
        int[] order = [.. Enumerable.Range(0, probabilities.Length)];
        Array.Sort(probabilities, order);
        var gathered = new List<ScoredOutcomes>();
        for (var i = 0; i < order.Length; i++)
        {
            if (i == 0 || probabilities[i] != probabilities[i - 1])
                gathered.Add(new(probabilities[i], 0, 0));
            var (last, weight) = (gathered[^1], weights?[order[i]] ?? 1);
            gathered[^1] =
                outcomes[order[i]] != 0
                    ? last with
                    {
                        Successes = last.Successes + weight,
                    }
                    : last with
                    {
                        Failures = last.Failures + weight,
                    };
        }
        return [.. gathered];
    }
}
