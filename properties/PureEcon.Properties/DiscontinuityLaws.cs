using FsCheck.Fluent;
using PureEcon.Treatment;

namespace PureEcon.Properties;

public class DiscontinuityLaws : ISuites
{
    private static readonly DataProcess Rows = new RowProcess { Units = 1000 }
        .Normal("x")
        .Normal("x1")
        .Normal("e")
        .Normal("v");

    // The curvature changes sign at the cutoff, so that a local line is biased. The treatment shares the error e.
    private static readonly DataProcess Jump = Rows.Then(
            new Generate("d", "x >= 0"),
            new Generate("t", "e + v + 3*d > 1.5"),
            new Generate("smooth", "x + x*abs(x) + 0.5*x1 + e"),
            new Generate("y", "2*d + smooth")
        )
        .WithTruth(("Robust", 2));

    private static readonly RegressionDiscontinuity Sharp = new("y", "x");

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("discontinuity", new(Sharp, Jump) { Regressor = null }),
            (
                "discontinuity, covariates and weights",
                new(
                    Sharp with
                    {
                        Covariates = "x1",
                        Weights = Weights.Sampling("weight"),
                        Residuals = LocalResiduals.Hc2,
                    },
                    Jump
                )
            ),
            (
                "discontinuity, clustered",
                new(
                    Sharp with
                    {
                        Vce = Vce.Cluster("cluster"),
                    },
                    Jump.Then(
                        new Replace("x", "x[3*cluster - 2]"),
                        new Replace("y", "2*(x >= 0) + x + v + e[3*cluster - 2]")
                    ) with
                    {
                        Units = 2400,
                    }
                )
                {
                    Regressor = null,
                }
            ),
            (
                "discontinuity, fuzzy",
                new(Sharp with { Treatment = "t" }, Jump.Then(new Replace("y", "2*t + smooth")))
                {
                    Regressor = null,
                }
            ),
            (
                "discontinuity, kink",
                new(
                    Sharp with
                    {
                        Derivative = 1,
                        Bandwidth = 1.5,
                    },
                    Jump.Then(new Replace("y", "2*d*x + smooth + x^3"))
                )
                {
                    Regressor = null,
                }
            ),
        ];

    [Law]
    public Property With_one_bandwidth_correcting_the_bias_raises_the_order() =>
        OnDesigns(
            (model, data) =>
                Verdict.Of(
                    from fit in data.Fit(model with { Bandwidth = 1.1 })
                    from higher in data.Fit(model with { Bandwidth = 1.1, Degree = model.Degree + 1 })
                    select Same(higher.Conventional, fit.Robust, 1)
                )
        );

    [Law]
    public Property A_polynomial_of_the_order_gives_the_exact_jump() =>
        OnDesigns(
            (model, data) =>
                Verdict.Of(
                    from fit in data.Transform(
                            new Replace("y", $"cond(d, 3 + (1 + x)^{model.Degree}, (1 - 2*x)^{model.Degree})")
                        )
                        .Fit(model with { Bandwidth = new(0.8, 1.3), BiasBandwidth = 1.5 })
                    select Verdict.All(
                        Verdict.Close("The jump", 3, fit.Conventional.Value, 1e-9),
                        Verdict.Close("The robust jump", 3, fit.Robust.Value, 1e-9)
                    )
                )
        );

    [Law]
    public Property Fuzzy_with_full_compliance_is_sharp() =>
        OnDesigns(
            (model, data) =>
                Laws.SameEstimates(
                    data.Fit(model),
                    data.Fit(model with { Treatment = "d" }),
                    "Conventional",
                    "Robust"
                )
        );

    [Law]
    public Property Bandwidths_follow_the_running_variable_and_estimates_the_outcome() =>
        OnDesigns(
            (model, data) =>
                Verdict.Of(
                    from fit in data.Fit(model)
                    from moved in data.Transform(new Replace("x", "1e6*x + 5e7"), new Replace("y", "y/1000 + 4"))
                        .Fit(model with { Cutoff = 5e7 })
                    select Verdict.All(
                        Same(fit.Robust, moved.Robust, 1000),
                        Verdict.Close("h", fit.Bandwidths.Main.Left, moved.Bandwidths.Main.Left / 1e6, 1e-7),
                        Verdict.Close("b", fit.Bandwidths.Bias.Right, moved.Bandwidths.Bias.Right / 1e6, 1e-7)
                    )
                )
        );

    [Fact]
    public void Only_the_robust_interval_covers_at_a_wide_bandwidth()
    {
        var wide = Sharp with { Bandwidth = 2 };
        Support.Holds(SamplingLaws.Covers(wide, Jump, 200));
        Assert.False(SamplingLaws.Covers(wide, Jump.WithTruth(("Conventional", 2)), 200).Holds);
    }

    [Fact]
    public void The_density_test_has_its_size_and_detects_sorting()
    {
        var test = new DensityTest("x") { Cutoff = 0.3 };
        Support.Holds(SamplingLaws.HasNominalSize(data => data.Fit(test).Map(density => density.Test), Rows, 300));
        var sorted = Rows.Then(new Replace("x", "cond(x < 0.3 & x > -0.7 & e > 0, 0.6 - x, x)")) with
        {
            Units = 5000,
        };
        Assert.InRange(sorted.Simulate().Fit(test).ThrowIfFail().Test.Statistic, 3, 100);
    }

    private static Verdict Same(Estimate expected, Estimate actual, double factor) =>
        Verdict.All(
            Verdict.Close("The estimate", expected.Value, factor * actual.Value, 1e-7),
            Verdict.Close("The standard error", expected.StandardError, factor * actual.StandardError, 1e-7)
        );

    private static Property OnDesigns(Func<RegressionDiscontinuity, Dataset, Verdict> law) =>
        Prop.ForAll(
            Arb.From(Gen.Choose(0, 100_000)),
            seed =>
            {
                var draws = new Draws(seed);
                var model = Sharp with
                {
                    Degree = draws.Below(3),
                    Kernel = (SmoothingKernel)draws.Below(3),
                    Residuals = (LocalResiduals)draws.Below(5),
                    Rule = (CutoffBandwidthRule)draws.Below(10),
                    Weights = draws.Below(2) == 0 ? null : Weights.Analytic("weight"),
                };
                return (Jump with { Seed = seed }).Obeys(data => law(model, data));
            }
        );
}
