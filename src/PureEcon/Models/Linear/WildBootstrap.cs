namespace PureEcon.Linear;

/// <summary>
/// The wild cluster bootstrap of one linear restriction, with the null hypothesis imposed, after least squares,
/// fixed effects or two-stage least squares. It uses the fit's clusters, or its units if its variance is robust.
/// </summary>
/// <param name="Hypothesis">Such as <c>"treated"</c> or <c>"x1 - x2 = 1"</c>.</param>
public sealed record WildBootstrap(Restriction Hypothesis) : IStep<ModelFit, WildBootstrapResult>
{
    private const int MaxReplications = 10_000_000;

    /// <summary>The number of replicates. If the multipliers have no more combinations than this, each is used once.</summary>
    public int Replications { get; init; } = 999;

    /// <summary>The same seed gives the same result.</summary>
    public long Seed { get; init; }

    /// <summary>What each cluster's residuals are multiplied by.</summary>
    public WildMultipliers Multipliers { get; init; }

    /// <summary>Takes twice the smaller tail of t as the p-value, and not the tail of its absolute value.</summary>
    public bool EqualTailed { get; init; }

    /// <summary>Whether to find the confidence interval, which after 2SLS is most of the work.</summary>
    public bool Interval { get; init; } = true;

    /// <summary>The coverage of the interval; by default the fit's.</summary>
    public double? ConfidenceLevel { get; init; }

    /// <inheritdoc/>
    public Fin<WildBootstrapResult> Run(ModelFit input, Execution? execution = null)
    {
        var (run, level) = (execution ?? Execution.Default, ConfidenceLevel ?? input.Coefficients.ConfidenceLevel);
        return from _ in input.CheckHasRows().Bind(_ => CheckOptions(level))
            from linear in Linearize(input.Coefficients)
            from sample in WildSample.Of(input, linear.Weights, run)
            let plan = new WildPlan(Multipliers, sample.Clusters.Count, Replications, Seed)
            let replicates = new WildReplicates(sample.Estimate, sample.Clusters, sample.Restriction)
            let result = Result(
                new(replicates, plan, EqualTailed, run),
                plan,
                linear.Combination,
                linear.Gap,
                level
            )
            from __ in Check.That(!run.IsCancelled, () => new Cancelled())
            select result;
    }

    private Fin<LinearHypothesis> Linearize(Estimates estimates)
    {
        if (
            estimates
                .Linearize([.. Hypothesis.Pairs.Select(pair => pair.Gap)])
                .Failed(out var linear, out var error)
        )
            return error;
        if (linear is not (Values: [var gap], var weights, IsLinear: true) || !weights.Row(0).ContainsAnyExcept(0))
            return new NotApplicable(
                $"\"{Hypothesis}\" is not one linear restriction on the coefficients.",
                "Bootstrap one linear restriction at a time."
            );
        var combination = estimates.Derive([new("", "(1)")], weights.Times(estimates.Values.AsSpan()), weights)[0];
        return combination.StandardError > 0
            ? new LinearHypothesis(weights.Row(0).ToArray(), combination, gap)
            : new InsufficientData(
                $"\"{Hypothesis}\" has a standard error of zero, so it has no t statistic.",
                "Check that the fit is not exact."
            );
    }

    private Fin<Unit> CheckOptions(double level) =>
        Replications > MaxReplications
            ? new LimitExceeded("The number of replications", MaxReplications, "Ask for fewer.")
        : Replications < 2
            ? new InvalidOption(
                nameof(Replications),
                "A bootstrap needs at least two replications.",
                "Ask for more."
            )
        : !Enum.IsDefined(Multipliers)
            ? new InvalidOption(
                nameof(Multipliers),
                "The multipliers are unknown.",
                "Use a member of WildMultipliers."
            )
        : Estimates.CheckLevel(level);

    /// <summary><paramref name="gap"/> is the estimate less its value under the null hypothesis.</summary>
    private WildBootstrapResult Result(WildTest test, WildPlan plan, Estimate combination, double gap, double level)
    {
        double Limit(int side) =>
            combination.Value - test.LastAccepted(-side * combination.StandardError, 1 - level);
        Option<(double Low, double High)> interval = Interval
            ? (Limit(-1), Limit(1))
            : Option<(double, double)>.None;
        var unbounded = new Note(
            NoteKind.Caution,
            nameof(Interval),
            "The interval is unbounded, because the test accepts distant values: the instruments are weak, or the clusters too few for these multipliers."
        );
        return new()
        {
            Hypothesis = $"{Hypothesis}",
            Estimate = combination.Value,
            Statistic = gap / combination.StandardError,
            PValue = test.PValue(gap),
            Interval = interval,
            ConfidenceLevel = level,
            Clusters = plan.Clusters,
            Replications = plan.Count,
            IsEnumerated = plan.IsEnumerated,
            Multipliers = Multipliers,
            Notes = interval.Exists(limits => double.IsInfinity(limits.High - limits.Low)) ? [unbounded] : [],
        };
    }

    private sealed record LinearHypothesis(double[] Weights, Estimate Combination, double Gap);
}

/// <summary>The result of <see cref="WildBootstrap"/>.</summary>
public sealed record WildBootstrapResult : Reportable
{
    internal WildBootstrapResult() { }

    /// <summary>The restriction, as an equation.</summary>
    public string Hypothesis { get; internal init; } = "";

    /// <summary>The combination of coefficients on its left side less that on its right, without any plain number.</summary>
    public double Estimate { get; internal init; }

    /// <summary>The fit's own t statistic for the restriction.</summary>
    public double Statistic { get; internal init; }

    /// <summary>The share of replicates whose statistic is at least as extreme.</summary>
    public double PValue { get; internal init; }

    /// <summary>The values of the combination that the test accepts, if they were asked for. A limit can be infinite.</summary>
    public Option<(double Low, double High)> Interval { get; internal init; }

    /// <summary>The coverage of the interval.</summary>
    public double ConfidenceLevel { get; internal init; }

    /// <summary>The number of clusters.</summary>
    public int Clusters { get; internal init; }

    /// <summary>The number of replicates.</summary>
    public int Replications { get; internal init; }

    /// <summary>Whether they are all the combinations of the multipliers, so that the seed does not matter.</summary>
    public bool IsEnumerated { get; internal init; }

    /// <inheritdoc cref="WildBootstrap.Multipliers"/>
    public WildMultipliers Multipliers { get; internal init; }

    private protected override Report Describe()
    {
        var (percent, (low, high)) = (
            Invariant($"{100 * ConfidenceLevel:0.##}%"),
            Interval.IfNone((Missing.Value, Missing.Value))
        );
        return new("Wild cluster bootstrap, with the null hypothesis imposed")
        {
            Header =
            [
                new("Clusters", Cell.Count(Clusters)),
                new("Multipliers", $"{Multipliers}"),
                new(IsEnumerated ? "Replications (all that there are)" : "Replications", Cell.Count(Replications)),
            ],
            Tables =
            [
                new(
                    ["Hypothesis", "Estimate", "t", "p-value", $"Lower {percent}", $"Upper {percent}"],
                    [
                        [Hypothesis, Estimate, Cell.Fixed(Statistic, 2), Cell.Fixed(PValue, 4), low, high],
                    ]
                ),
            ],
        };
    }
}
