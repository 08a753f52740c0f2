namespace PureEcon.Treatment;

/// <summary>
/// Refits a difference in differences with an effect for each period from the start of treatment, against the period
/// before it: <c>estat grangerplot</c>. Under staggered adoption it needs the same effects in every cohort.
/// </summary>
public sealed record EventStudy : IStep<DifferenceFit, EffectsByExposure>
{
    /// <summary>Earlier periods are merged with the one so many before the start; null for all.</summary>
    public int? Leads { get; init; }

    /// <summary>Later periods are merged with the one so many after it; null for all.</summary>
    public int? Lags { get; init; }

    /// <inheritdoc/>
    public Fin<EffectsByExposure> Run(DifferenceFit input, Execution? execution = null) =>
        from _ in Check.That(
            Leads is null or >= 1 && Lags is null or >= 0,
            () =>
                new InvalidOption(
                    nameof(Leads),
                    "An event study needs a lead, and its lags cannot be negative.",
                    "Correct them."
                )
        )
        from timing in input.Timing()
        let exposures = Enumerable
            .Range(0, input.Sample.Count)
            .Select(row => Math.Clamp(timing.Exposure(row) ?? -1, -(Leads ?? int.MaxValue), Lags ?? int.MaxValue))
            .ToArray()
        let periods = exposures.Distinct().Where(period => period != -1).Order().ToValueList()
        from effects in input.Adding(
            [
                .. periods.Select(period =>
                    (EffectsByExposure.NameOf(period), (Func<int, double>)(row => exposures[row] == period ? 1 : 0))
                ),
            ],
            keepsTreatment: false,
            execution
        )
        select new EffectsByExposure(effects, periods) { Notes = input.Notes };
}

/// <summary>Effects by the number of periods since treatment started. Those before it should be zero.</summary>
/// <param name="Estimates">The effects, named <c>_lead2</c>, <c>_lag0</c> and so on.</param>
/// <param name="Periods">The number of periods for each.</param>
public sealed record EffectsByExposure(Estimates Estimates, ValueList<int> Periods) : Reportable, IHasEstimates
{
    internal static string NameOf(int period) => Invariant($"{(period < 0 ? "_lead" : "_lag")}{Math.Abs(period)}");

    private protected override Report Describe() =>
        new("Effects by time since treatment") { Tables = [Estimates.ToTable("Period")] };
}

/// <summary>Tests that treated and control groups moved together before a treatment that all start at once.</summary>
/// <param name="Linear">
/// Tests only for a difference in linear trends (<c>estat ptrends</c>), and otherwise for an effect in any earlier period (<c>estat granger</c>).
/// </param>
public sealed record ParallelTrendsTest(bool Linear = true) : IStep<DifferenceFit, TestResult>
{
    /// <inheritdoc/>
    public Fin<TestResult> Run(DifferenceFit input, Execution? execution = null) =>
        from timing in input.Timing()
        from _ in Check.That(
            timing.Cohorts is [>= 2],
            () =>
                new NotApplicable(
                    "This test needs one start of treatment, with two periods before it.",
                    "Under staggered adoption, test the leads of an event study."
                )
        )
        from added in input.Adding(Linear ? Trends(timing) : Leads(timing), keepsTreatment: true, execution)
        from test in (Linear ? added.Select([0]) : added)
            .TestZero(
                Linear ? "Test of parallel linear trends before treatment" : "Test of no effect before treatment"
            )
            .ToFin(
                new InsufficientData(
                    "The covariance of the earlier periods' effects is singular: groups are too few.",
                    "Test for a linear trend."
                )
            )
        select test;

    private static (string, Func<int, double>)[] Trends(Adoption timing)
    {
        var start = timing.Cohorts[0];
        double Since(int row) => timing.Times[timing.PeriodOf[row]] - timing.Times[start];
        (string, Func<int, double>)[] trends =
        [
            ("_trend_before", row => timing.Exposure(row) < 0 ? Since(row) : 0),
            ("_trend_after", row => timing.Exposure(row) >= 0 ? Since(row) : 0),
        ];
        return start == timing.Times.Length - 1 ? trends[..1] : trends;
    }

    private static (string, Func<int, double>)[] Leads(Adoption timing) =>
        [
            .. Enumerable
                .Range(2, timing.Cohorts[0] - 1)
                .Select(lead =>
                    (
                        EffectsByExposure.NameOf(-lead),
                        (Func<int, double>)(row => timing.Exposure(row) == -lead ? 1 : 0)
                    )
                ),
        ];
}
