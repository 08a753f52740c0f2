namespace PureEcon.Durations;

/// <summary>How a rank test weighs the failure times.</summary>
public enum RankWeights
{
    /// <summary>Equally: the log-rank test.</summary>
    LogRank,

    /// <summary>By the number at risk: the Wilcoxon test of Gehan and Breslow.</summary>
    Wilcoxon,

    /// <summary>By its square root.</summary>
    TaroneWare,
}

/// <summary>The test that groups have the same survivor function.</summary>
public sealed record LogRankTest : SpellDescription<LogRankResult>
{
    private const int MaxGroups = 100;

    /// <summary>A comparison of the groups of some variables.</summary>
    public LogRankTest(Spells Spells, Terms By)
        : base(Spells) => this.By = By;

    /// <summary>The variables whose groups are compared.</summary>
    public Terms By { get; init; }

    /// <summary>Variables within whose groups the comparison is made.</summary>
    public Terms Strata { get; init; } = Terms.None;

    /// <inheritdoc cref="RankWeights"/>
    public RankWeights Weighting { get; init; }

    private protected override Terms[] Keys => [By, Strata];

    private protected override Fin<LogRankResult> Describe(SpellSample records, string[][] keys) =>
        from _ in records.CheckHasFailures()
        let groups = records.By(keys[0])
        from __ in Weights is { Kind: not WeightKind.Frequency }
            ? new InvalidOption(
                nameof(Weights),
                "A rank test takes only frequency weights.",
                "Fit a Cox model of the groups."
            )
            : Check.That(
                groups.Count <= MaxGroups,
                () => new LimitExceeded("The number of groups", MaxGroups, "Merge some.")
            )
        from result in Test(
            records,
            groups,
            RiskSets.Of(records, records.Failed, records.By(keys[1])),
            records.NamesOf(groups, keys[0])
        )
        select result;

    private Fin<LogRankResult> Test(SpellSample records, Grouping groups, RiskSets sets, string[] names)
    {
        var (count, endings) = (groups.Count, sets.Endings(records.Failed));
        double[][] members = [.. Enumerable.Range(0, count).Select(Members)];
        double[] Members(int group) => [.. groups.Codes.Select((code, i) => code == group ? records.Weight(i) : 0)];
        var (atRisk, failing) = (Array.ConvertAll(members, sets.Sizes), Array.ConvertAll(members, endings.Totals));
        var (sizes, failures) = (sets.Sizes(records.Sample.Weights), endings.Totals(records.Sample.Weights));
        var (expected, scores, variance) = (new double[count], new double[count], new double[count, count]);
        for (var slot = 0; slot < sets.Slots; slot++)
        {
            var (size, failed) = (sizes[slot], failures[slot]);
            var weight = Weighting switch
            {
                RankWeights.Wilcoxon => size,
                RankWeights.TaroneWare => Math.Sqrt(size),
                _ => 1,
            };
            // Given the margins, the failures' groups are hypergeometric.
            var spread = size > 1 ? weight * weight * failed * (size - failed) / (size - 1) : 0;
            for (var g = 0; g < count; g++)
            {
                var share = atRisk[g][slot] / size;
                expected[g] += failed * share;
                scores[g] += weight * (failing[g][slot] - failed * share);
                for (var h = 0; h < count; h++)
                    variance[g, h] += spread * share * ((g == h ? 1 : 0) - atRisk[h][slot] / size);
            }
        }
        var triangle = Triangle.OfGram(Matrix.Of(variance), CrossProducts.CollinearShare);
        if (triangle.Rank == 0)
            return new InsufficientData(
                $"No two groups of '{By}' are at risk together at a failure.",
                "Compare at least two groups, which differ within strata."
            );
        double[] kept = [.. triangle.Kept.Select(g => scores[g])];
        var name =
            Weighting == RankWeights.Wilcoxon ? "Wilcoxon"
            : Weighting == RankWeights.TaroneWare ? "Tarone-Ware"
            : "Log-rank";
        return new LogRankResult(
            [.. names.Select((group, g) => new LogRankGroup(group, failing[g].SkipLast(1).Sum(), expected[g]))],
            TestResult.ChiSquared(
                $"{name} test of equal survivor functions",
                triangle.Inverse().Between(kept, kept),
                triangle.Rank
            )
        );
    }
}

/// <summary>A group's failures, and the number expected if all groups were alike.</summary>
public sealed record LogRankGroup(string Name, double Observed, double Expected);

/// <summary>The result of <see cref="LogRankTest"/>.</summary>
public sealed record LogRankResult(ValueList<LogRankGroup> Groups, TestResult Test) : Reportable
{
    private protected override Report Describe() =>
        new(Test.Name)
        {
            Tables =
            [
                new(
                    ["Group", "Failures", "Expected"],
                    [
                        .. Groups.Select(each =>
                            ValueList.Create<Cell>(
                                each.Name,
                                Cell.Count(each.Observed),
                                Cell.Fixed(each.Expected, 2)
                            )
                        ),
                    ]
                ),
            ],
            Footer = [.. Test.Figures()],
        };
}
