using LanguageExt;
using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Properties;

/// <summary>The laws of the kernel variances and of the wild bootstrap.</summary>
public class DependenceLaws
{
    private static Model[] Models(PanelProcess process) =>
        [
            new LinearRegression("y", process.Regressors),
            new FixedEffects("y", process.Regressors) { Absorb = "t" },
            new RandomEffects("y", process.Regressors),
            new FirstDifferences("y", process.Regressors),
        ];

    private static Verdict SameTest(Fin<WildBootstrapResult> expected, Fin<WildBootstrapResult> actual) =>
        Verdict.Of(
            from first in expected
            from second in actual
            from wanted in first.Interval.ToFin()
            from got in second.Interval.ToFin()
            let tolerance = Laws.Tolerance * (wanted.High - wanted.Low)
            select Verdict.All(
                Verdict.Close("The p-value", first.PValue, second.PValue, 0),
                Verdict.Close("The lower limit", wanted.Low, got.Low, tolerance),
                Verdict.Close("The upper limit", wanted.High, got.High, tolerance)
            )
        );

    [Law]
    public Property Without_lags_the_kernel_variances_are_robust_or_clustered_by_period(PanelProcess process) =>
        process.Obeys(data =>
        {
            var model = new LinearRegression("y", process.Regressors) { Weights = Weights.Analytic("weight") };
            Verdict Same(Vce first, Vce second) =>
                Laws.SameEstimates(
                    (model with { Vce = first }).Estimate(data),
                    (model with { Vce = second }).Estimate(data)
                );
            return Verdict.All(
                Same(Vce.Robust, Vce.Hac(0, LagKernel.Parzen)),
                Same(Vce.Cluster("t"), Vce.DriscollKraay(0))
            );
        });

    [Law]
    public Property Lags_go_by_time_and_not_by_row(PanelProcess process, LagKernel kernel) =>
        process.Obeys(data =>
            from stretched in data.Transform(
                new Generate("month", "3*t + 7"),
                new DeclarePanel("id", "month") { Delta = 3 }
            )
            select Models(process)
                .SelectMany(
                    model => new[] { Vce.Hac(2, kernel), Vce.DriscollKraay(1, kernel) },
                    (model, vce) => model with { Vce = vce }
                )
                .Where(model => model is not FixedEffects || model.Vce == Vce.Hac(2, kernel))
                .Each(model =>
                    Verdict.All(
                        Laws.IgnoresRowOrder(model, data, process.Seed),
                        Laws.SameEstimates(model.Estimate(data), model.Estimate(stretched))
                    )
                )
        );

    [Law]
    public Property Fixed_effects_have_the_HAC_variance_of_absorbed_ones(PanelProcess process, LagKernel kernel) =>
        process.Obeys(data =>
        {
            var (vce, weights) = (Vce.Hac(2, kernel), Weights.Analytic("weight"));
            return Laws.SameEstimates(
                new LinearRegression("y", process.Regressors)
                {
                    Absorb = "id",
                    Vce = vce,
                    Weights = weights,
                }.Estimate(data),
                new FixedEffects("y", process.Regressors) { Vce = vce, Weights = weights }.Estimate(data)
            );
        });

    /// <summary>Kernel variances are too small by a share of about 1 / lags + lags / T, so the series must be long.</summary>
    [Fact]
    public void HAC_intervals_cover_under_serial_correlation()
    {
        var process = new PanelProcess
        {
            Units = 2,
            Periods = 2000,
            EffectDeviation = 0,
            SerialCorrelation = 0.5,
            Seed = 6,
        };
        Support.Holds(
            new[] { Vce.Hac(30, LagKernel.Parzen), Vce.DriscollKraay(30) }
                .Select(vce => new FixedEffects("y", process.Regressors) { Vce = vce })
                .Each(model => SamplingLaws.Covers(model, process))
        );
    }

    [Law]
    public Property The_wild_bootstrap_of_effects_is_that_of_their_indicators(
        PanelProcess process,
        WildMultipliers multipliers
    ) =>
        process.Obeys(data =>
        {
            var step = new WildBootstrap("x1 = 0.3")
            {
                Multipliers = multipliers,
                Replications = 199,
                ConfidenceLevel = 0.8,
            };
            Fin<WildBootstrapResult> Test(Model model) =>
                (model with { Vce = Vce.Cluster("cluster"), Weights = Weights.Analytic("weight") })
                    .Estimate(data)
                    .Postestimate(step);
            return SameTest(
                Test(new LinearRegression("y", process.Regressors + "i.id i.t")),
                Test(new FixedEffects("y", process.Regressors) { Absorb = "t" })
            );
        });

    [Law]
    public Property The_wild_bootstrap_of_a_copied_instrument_is_that_of_least_squares(EndogenousProcess process) =>
        process.Obeys(data =>
            from copied in data.Transform(new Generate("copy", "d"))
            let step = new WildBootstrap("d + x - _cons = 1") { Replications = 99, Seed = process.Seed }
            let vce = Vce.Cluster("cluster")
            select SameTest(
                copied.Fit(new LinearRegression("y", "d x") { Vce = vce }).Postestimate(step),
                copied.Fit(new InstrumentalVariables("y", "x", "d", "copy") { Vce = vce }).Postestimate(step)
            )
        );

    [Law]
    public Property The_wild_interval_ends_where_the_test_starts_to_reject(
        EndogenousProcess process,
        bool equalTailed
    ) =>
        process.Obeys(data =>
            from fit in data.Fit(
                new InstrumentalVariables("y", "x", "d", process.Instruments) { Vce = Vce.Cluster("cluster") }
            )
            let step = new WildBootstrap("d") { Replications = 199, EqualTailed = equalTailed }
            from result in fit.Postestimate(step)
            from limits in result.Interval.ToFin()
            let nudge = 1e-6 * (limits.High - limits.Low)
            let rejects = new[]
            {
                limits.Low - nudge,
                limits.Low + nudge,
                limits.High - nudge,
                limits.High + nudge,
            }.Select(value =>
                fit.Postestimate(step with { Hypothesis = Expr.Parameter("d") - value, Interval = false })
                    .Exists(test => test.PValue <= 0.05)
            )
            select Verdict.That(
                rejects.SequenceEqual([true, false, false, true]),
                "A limit is not where the p-value crosses 5%."
            )
        );

    [Theory]
    [InlineData(WildMultipliers.Rademacher)]
    [InlineData(WildMultipliers.Webb)]
    public void With_ten_clusters_the_wild_bootstrap_has_its_size_and_the_sandwich_does_not(
        WildMultipliers multipliers
    )
    {
        var process = new EndogenousProcess
        {
            Units = 300,
            ClusterSize = 30,
            ClusterCorrelation = 0.5,
            Strength = 2,
        };
        var model = new InstrumentalVariables("y", "x", "d", process.Instruments) { Vce = Vce.Cluster("cluster") };
        var results = Enumerable
            .Range(0, 400)
            .Select(seed =>
                from fit in (process with { Seed = seed }).Simulate().Fit(model)
                from wald in fit.Postestimate(new WaldTest("d = 1"))
                from wild in fit.Postestimate(
                    new WildBootstrap("d = 1")
                    {
                        Multipliers = multipliers,
                        Replications = 199,
                        Seed = seed,
                        Interval = false,
                    }
                )
                select (Wald: wald.PValue, Wild: wild.PValue)
            )
            .Select(result => result.ThrowIfFail())
            .ToArray();
        // A test of size 5% rejects from 5 to 39 times in 400, for all but one seed in 10,000.
        Assert.InRange(results.Count(each => each.Wild < 0.05), 5, 39);
        Assert.InRange(results.Count(each => each.Wald < 0.05), 40, 400);
    }
}
