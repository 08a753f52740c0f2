namespace PureEcon.Verification;

/// <summary>Every general law that applies to a model, on a process whose truth it should recover.</summary>
/// <param name="Model">The model, with a variance that is valid for the process.</param>
/// <param name="Process">The data. Its size should be enough for the model's large-sample theory.</param>
public sealed record LawSuite(Model Model, DataProcess Process)
{
    /// <summary>A regressor that enters once and linearly, whose scale the estimates must follow; null to skip that law.</summary>
    public string? Regressor { get; init; } = "x1";

    /// <summary>The number of samples on which coverage is checked; zero to skip that law.</summary>
    public int Samples { get; init; } = 200;

    /// <summary>Each law's name and verdict, computed as they are read.</summary>
    public IEnumerable<(string Law, Verdict Verdict)> Verdicts() =>
        PredictionLaws.ApplyTo(Model) ? PredictionLaws.Of(this, RepeatsRows()) : OfEstimates();

    /// <summary>The first law that fails, with the seed and size that repeat the failure.</summary>
    public Verdict Check() =>
        Verdict.All(
            Verdicts()
                .Select(each =>
                    Verdict.That(
                        each.Verdict.Holds,
                        Invariant(
                            $"The law of {each.Law} fails at seed {Process.Seed} with {Process.Units} units. {each.Verdict.Explanation}"
                        )
                    )
                )
        );

    private IEnumerable<(string Law, Verdict Verdict)> OfEstimates()
    {
        Verdict OnData(Func<Dataset, Verdict> law) => Verdict.Of(Process.Simulate().Map(law));
        yield return ("row order", OnData(data => Laws.IgnoresRowOrder(Model, data, Process.Seed)));
        yield return ("threads", OnData(data => Laws.IgnoresThreads(Model, data)));
        if (Regressor is not null)
            yield return (
                "scale",
                OnData(data =>
                    Verdict.All(
                        Laws.FollowsRegressorScale(Model, data, Regressor, 1e-6),
                        Laws.FollowsRegressorScale(Model, data, Regressor, 1e6)
                    )
                )
            );
        if (RepeatsRows())
            yield return ("frequency weights", OnData(data => Laws.FrequenciesRepeatRows(Model, data, "weight")));
        if (Model is IAnalysis<Dataset, IHasObjective> maximizer)
        {
            yield return ("maximum", OnData(data => ObjectiveLaws.IsAtMaximum(maximizer, data)));
            yield return (
                "derivatives",
                OnData(data => ObjectiveLaws.DerivativesMatchDifferences(maximizer, data, Process.Seed))
            );
        }
        yield return ("consistency", SamplingLaws.IsConsistent(Model, Process));
        if (Samples > 0)
            yield return ("coverage", SamplingLaws.Covers(Model, Process, Samples));
    }

    /// <summary>In a panel a repeated row needs the panel declared anew, which only the caller knows how to do.</summary>
    private bool RepeatsRows() =>
        Model.Weights is null
        && Model.AllowedWeights.Contains(WeightKind.Frequency)
        && Process.Simulate().Exists(data => data.Panel.IsNone && data.Contains("weight"));
}
