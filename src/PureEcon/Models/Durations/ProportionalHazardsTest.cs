namespace PureEcon.Durations;

/// <summary>A scale of time, along which a coefficient may drift.</summary>
public enum TimeScale
{
    /// <summary>The duration itself.</summary>
    Identity,

    /// <summary>Its log.</summary>
    Log,

    /// <summary>Its rank among the failures.</summary>
    Rank,

    /// <summary>One less the Kaplan-Meier estimate.</summary>
    KaplanMeier,
}

/// <summary>
/// Grambsch and Therneau's (1994) test that hazards are proportional: that the scaled Schoenfeld residuals have no trend in time.
/// It uses the fit's own covariance.
/// </summary>
public sealed record ProportionalHazardsTest : IStep<PartialLikelihoodFit, ProportionalHazardsResult>
{
    /// <inheritdoc cref="TimeScale"/>
    public TimeScale Scale { get; init; }

    /// <inheritdoc/>
    public Fin<ProportionalHazardsResult> Run(PartialLikelihoodFit input, Execution? execution = null) =>
        from _ in Check.That(
            input is { Specification: Cox { Constraints.Count: 0 }, ModelDegreesOfFreedom: > 0 },
            () =>
                new NotApplicable(
                    "This test needs a Cox model that has regressors and no constraints.",
                    "Fit such a model."
                )
        )
        from risks in FittedRisks.Of(input, input.Sample.Data, execution ?? Execution.Default)
        from result in Test(risks)
        select result;

    private Fin<ProportionalHazardsResult> Test(FittedRisks risks)
    {
        var (records, covariance) = (risks.Records, risks.Covariance);
        double[] weights = [.. records.Failed.Select((failed, i) => failed * records.Weight(i))];
        double[] Centred(double[] values)
        {
            var mean = Sums.Dot(values, weights) / Sums.Of(weights);
            return Array.ConvertAll(values, value => value - mean);
        }
        double Product(double[] left, double[] right) =>
            left.Select((value, i) => weights[i] * value * right[i]).Sum();
        if (records.End.Where((_, i) => weights[i] > 0).Distinct().Take(2).Count() < 2)
            return new InsufficientData(
                "All failures are at one time, so no trend can be seen.",
                "Use finer times."
            );

        var (time, residuals) = (Centred(Scaled(records, weights)), risks.Problem.Schoenfeld(risks.State));
        var spread = Product(time, time);
        var trends = RowStream.Of(residuals, records.Sample.Execution).Scale(time).Scale(weights).Sum()[1..^1];

        var perFailure = Sums.Of(weights) / spread;
        ProportionalHazardsRow RowOf(int j)
        {
            var (scaled, trend) = (
                Centred(risks.ScaledSchoenfeld(residuals, j)),
                Sums.Dot(covariance.Row(j), trends)
            );
            return new(
                risks.Fit.Coefficients.Names[j],
                Product(scaled, time) / Math.Sqrt(Product(scaled, scaled) * spread),
                TestResult.ChiSquared(
                    "Test of a proportional hazard",
                    perFailure * trend * trend / covariance[j, j],
                    1
                )
            );
        }
        return new ProportionalHazardsResult(
            [.. Enumerable.Range(0, trends.Length).Select(RowOf)],
            TestResult.ChiSquared(
                "Test of proportional hazards",
                perFailure * covariance.Between(trends, trends),
                trends.Length
            )
        );
    }

    private double[] Scaled(SpellSample records, double[] failures)
    {
        if (Scale is TimeScale.Identity or TimeScale.Log)
            return Scale == TimeScale.Log ? Array.ConvertAll(records.End, Math.Log) : records.End;
        var sets = RiskSets.Of(records, null, Grouping.Single(records.Count));
        var (sizes, counts) = (sets.Sizes(records.Sample.Weights), sets.Endings(records.Failed).Totals(failures));
        var sums = sets.Cumulated(
            sizes.Select(
                (size, slot) =>
                    Scale == TimeScale.Rank ? counts[slot] : Special.Log1p(-Math.Min(1, counts[slot] / size))
            )
        );
        return Array.ConvertAll(
            sets.End,
            end => Scale == TimeScale.Rank ? sums[end - 1] - counts[end - 1] / 2 : -Special.Expm1(sums[end - 1])
        );
    }
}

/// <summary>One coefficient's test, with the correlation of its scaled residuals and time.</summary>
public sealed record ProportionalHazardsRow(string Term, double Correlation, TestResult Test);

/// <summary>The result of <see cref="ProportionalHazardsTest"/>: a test for each coefficient, and one for all.</summary>
public sealed record ProportionalHazardsResult(ValueList<ProportionalHazardsRow> Terms, TestResult Global)
    : Reportable
{
    private protected override Report Describe() =>
        new(Global.Name)
        {
            Tables =
            [
                new(
                    ["Term", "Correlation", "chi2(1)", "p-value"],
                    [
                        .. Terms.Select(row =>
                            ValueList.Create<Cell>(
                                row.Term,
                                Cell.Fixed(row.Correlation, 5),
                                Cell.Fixed(row.Test.Statistic, 2),
                                Cell.Fixed(row.Test.PValue, 4)
                            )
                        ),
                    ]
                ),
            ],
            Footer = [.. Global.Figures("All terms")],
        };
}
