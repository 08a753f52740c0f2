namespace PureEcon.Censoring;

/// <summary>A conditional moment test after a tobit. Its chi-squared form rejects too often in small samples, which the bootstrap corrects.</summary>
public abstract record TobitMomentTest : IStep<TobitFit, MomentTestResult>
{
    private protected TobitMomentTest() { }

    /// <summary>The number of samples to draw from the fitted model, for critical values (Drukker 2002); null for none.</summary>
    public int? Replications { get; init; }

    /// <summary>The seed of those samples.</summary>
    public long Seed { get; init; }

    /// <inheritdoc/>
    public Fin<MomentTestResult> Run(TobitFit input, Execution? execution = null) =>
        from test in Test(new(input, execution ?? Execution.Default))
        from result in Replications is { } count
            ? Bootstrapped(input, test, count, execution ?? Execution.Default)
            : new MomentTestResult(test, default)
        select result;

    private protected abstract Fin<TestResult> Test(ConditionalMoments moments);

    private Fin<MomentTestResult> Bootstrapped(TobitFit fit, TestResult test, int count, Execution execution) =>
        from _ in Replicates.CheckCount(count)
        from __ in Check.That(
            fit.Sample.Weights is null,
            () =>
                new NotApplicable(
                    "The parametric bootstrap draws one outcome for each row, and so allows no weights.",
                    "Expand the data."
                )
        )
        from latent in fit.Values([Prediction.Linear, Prediction.LatentDeviation], execution)
        from replicates in Replicates.Run(
            "bootstrap",
            count,
            execution,
            (replicate, nested) =>
                Redrawn(fit, latent[0], latent[1], new(Seed, replicate), nested)
                    .Bind(refit => Test(new(refit, nested)))
                    .Map(each => each.Statistic)
        )
        select new MomentTestResult(test, SimulatedCriticalValues.Of(replicates.Values, test.Statistic))
        {
            Notes = [.. replicates.Notes],
        };

    /// <summary>The model fitted to outcomes drawn from its own fit. They are missing outside the sample, and the limits censor them.</summary>
    private static Fin<TobitFit> Redrawn(
        TobitFit fit,
        double[] means,
        double[] deviations,
        Draws draws,
        Execution execution
    )
    {
        var (sample, name) = (fit.Sample, "_drawn");
        while (sample.Data.Contains(name))
            name += "_";
        var drawn = Enumerable.Repeat(Missing.Value, sample.Data.RowCount).ToArray();
        for (var i = 0; i < sample.Count; i++)
            drawn[sample.Rows[i]] = means[i] + deviations[i] * draws.Normal();
        var model = (Tobit)fit.Specification;
        var redrawn = model with
        {
            Outcome = name,
            Lower = fit.Limits.Lower,
            Upper = fit.Limits.Upper,
            Where = null,
            Vce = Vce.Conventional,
            Optimization = new(),
        };
        return sample.Data.With(new(name, drawn)).Bind(data => redrawn.Run(data, execution));
    }
}

/// <summary>The test that a tobit's error has the third and fourth moments of a normal: Stata's <c>tobcm</c>.</summary>
public sealed record TobitNormalityTest : TobitMomentTest
{
    private protected override Fin<TestResult> Test(ConditionalMoments moments) => moments.Normality();
}

/// <summary>The test that a tobit's error variance does not move with some variables.</summary>
/// <param name="Variables">The variables; null for the regressors.</param>
public sealed record TobitVarianceTest(Terms? Variables = null) : TobitMomentTest
{
    private protected override Fin<TestResult> Test(ConditionalMoments moments) =>
        moments.ConstantVariance(Variables);
}

/// <summary>Where a statistic stands among those of samples drawn under the null hypothesis.</summary>
/// <param name="Replications">The samples that gave a statistic.</param>
/// <param name="PValue">The share of statistics, the observed one included, that are at least as large as it.</param>
/// <param name="TenPercent">The critical value at 10%.</param>
/// <param name="FivePercent">That at 5%.</param>
/// <param name="OnePercent">That at 1%.</param>
public sealed record SimulatedCriticalValues(
    int Replications,
    double PValue,
    double TenPercent,
    double FivePercent,
    double OnePercent
)
{
    internal IEnumerable<Figure> Figures =>
        [
            new("Bootstrap replications", Cell.Count(Replications)),
            new("Bootstrap p-value", Cell.Fixed(PValue, 4)),
            new("Critical value at 10%", Cell.Fixed(TenPercent, 2)),
            new("Critical value at 5%", Cell.Fixed(FivePercent, 2)),
            new("Critical value at 1%", Cell.Fixed(OnePercent, 2)),
        ];

    internal static SimulatedCriticalValues Of(List<double> statistics, double observed)
    {
        double Critical(double level) => OrderStatistics.Quantile([.. statistics], null, level);
        var share = (1.0 + statistics.Count(statistic => statistic >= observed)) / (1 + statistics.Count);
        return new(statistics.Count, share, Critical(0.9), Critical(0.95), Critical(0.99));
    }
}

/// <summary>The result of a <see cref="TobitMomentTest"/>.</summary>
/// <param name="Test">The statistic, with its chi-squared p-value.</param>
/// <param name="Bootstrap">Present if replications were asked for.</param>
public sealed record MomentTestResult(TestResult Test, Option<SimulatedCriticalValues> Bootstrap) : Reportable
{
    private protected override Report Describe() =>
        new(Test.Name)
        {
            Header = [.. Test.Figures(), .. Bootstrap.AsEnumerable().SelectMany(values => values.Figures)],
        };
}
