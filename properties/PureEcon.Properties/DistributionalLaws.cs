using FsCheck.Fluent;
using PureEcon.Quantiles;
using PureEcon.Treatment;

namespace PureEcon.Properties;

public class DistributionalLaws : ISuites
{
    private static readonly DataProcess Shocks = new RowProcess { Units = 500 }
        .Normal("x1")
        .Normal("e")
        .Normal("v")
        .Normal("s");

    // The instrument depends on x1, and the treatment on the outcome's error. The effect is one at every quantile.
    private static readonly DataProcess Assigned = Shocks.Draw("z", new BernoulliFamily(Link.Logit), "0.5*x1");

    private static readonly DataProcess Chosen = Assigned.Then(
        new Generate("d", "3*z - 1.5 + 0.5*e + 0.8*v > 0"),
        new Generate("y", "d + 0.5*x1 + e")
    );

    private static readonly DataProcess Exogenous = Assigned.Then(
        new Generate("d", "z"),
        new Generate("y", "d + 0.5*x1 + e")
    );

    // The groups differ by 0.5 in x1, whose slope is 1, and by 1 in their constants.
    private static readonly DataProcess Groups = (Shocks with { Units = 200 })
        .Then(new Generate("g", "s > 0"), new Replace("x1", "x1 + 0.5*g"), new Generate("y", "g + x1 + e"))
        .WithTruth(("total:q50", -1.5), ("characteristics:q50", -0.5), ("coefficients:q50", -1));

    // The scale rises with the endogenous d, so its slope at the lower quartile is 1 - 0.2 * 0.6745.
    private static readonly DataProcess Continuous = Shocks
        .Then(new Generate("d", "4*normal(s + 0.4*e + 0.3*v)"), new Generate("y", "d + 0.5*x1 + (1 + 0.2*d)*e"))
        .WithTruth(("d", 1 - 0.2 * 0.6744897501960817), ("x1", 0.5), ("_cons", -0.6744897501960817));

    private static readonly QuantileEffects Effects = new("y", "d", "x1") { Quantiles = [0.25, 0.5] };
    private static readonly ComplierQuantileRegression Compliers = new("y", "d", "z", "x1");
    private static readonly InstrumentalQuantileRegression Structural = new("y", "x1", "d", "s")
    {
        Quantile = 0.25,
    };

    private static readonly QuantileDecomposition Split = new("y", "x1", "g")
    {
        Quantiles = [0.5],
        Method = ConditionalDistribution.Location,
        GridSize = 10,
        Vce = Vce.Bootstrap(40),
    };

    public static TheoryData<ConditionalDistribution> Methods => [.. Enum.GetValues<ConditionalDistribution>()];

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("distributional: effects", new(Effects, Exogenous.WithTruth(("q25", 1), ("q50", 1)))),
            (
                "distributional: effects for compliers",
                new(Effects with { Instrument = "z" }, Chosen.WithTruth(("q25", 1), ("q50", 1)))
            ),
            ("distributional: conditional for compliers", new(Compliers, Chosen.WithTruth(("d", 1), ("x1", 0.5)))),
            (
                "distributional: conditional",
                new(
                    new QuantileRegression("y", "d x1")
                    {
                        Vce = Vce.Robust,
                        Density = QuantileDensity.NormalKernel,
                    },
                    Exogenous.WithTruth(("d", 1), ("x1", 0.5))
                )
            ),
            (
                "distributional: influence",
                new(
                    new UnconditionalQuantileRegression("y", "x1"),
                    Shocks.Then(new Generate("y", "0.2*x1 + e")).WithTruth(("x1", 0.2))
                )
            ),
            ("distributional: decomposition", new(Split, Groups) { Samples = 100 }),
            ("distributional: inverse", new(Structural, Continuous) { Samples = 100 }),
            (
                "distributional: location and scale",
                new(Structural with { Method = InstrumentalQuantileMethod.LocationScale }, Continuous)
            ),
        ];

    [Law]
    public Property Without_controls_an_effect_is_the_gap_between_the_arms_quantiles(int seed) =>
        (Exogenous with { Seed = seed }).Obeys(data =>
            from fit in data.Fit(Effects with { Regressors = Terms.None, Quantiles = [0.3] })
            from treated in new Percentiles("y", [30]) { Where = "d == 1" }.Run(data)
            from untreated in new Percentiles("y", [30]) { Where = "d == 0" }.Run(data)
            select Verdict.Close(
                "The effect",
                treated.Values[0] - untreated.Values[0],
                fit.Coefficients[0].Value,
                1e-12
            )
        );

    [Law]
    public Property When_everyone_complies_the_conditional_effect_is_a_quantile_regression(int seed) =>
        (Exogenous with { Seed = seed }).Obeys(data =>
            Laws.SameValues(Compliers.Estimate(data), new QuantileRegression("y", "d x1").Estimate(data))
        );

    [Fact]
    public void A_very_wide_window_gives_the_global_score()
    {
        var data = Chosen.Simulate();
        Support.Holds(Laws.SameEstimates(data.Fit(Compliers), data.Fit(Compliers with { Bandwidth = 1e6 })));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_parts_add_to_the_total_and_recover_the_truth(ConditionalDistribution method)
    {
        var model = Split with { Method = method, GridSize = 50, Vce = Vce.Bootstrap(2) };
        var parts = (Groups with { Units = 4000 }).Simulate().Fit(model).ThrowIfFail().Coefficients.Values;
        Assert.Equal(parts[0], parts[1] + parts[2], 1e-12);
        Assert.Equal([-1.5, -0.5, -1, 0, 0], parts.ToArray(), (a, b) => Math.Abs(a - b) < 0.2);
    }

    [Fact]
    public void Uniform_bands_cover_and_true_hypotheses_stand()
    {
        const int Samples = 100;
        var model = Split with { Quantiles = [0.25, 0.5, 0.75], GridSize = 20, Vce = Vce.Bootstrap(60) };
        var results = Enumerable
            .Range(0, Samples)
            .Select(seed => (Groups with { Seed = seed }).Simulate().Fit(model).ThrowIfFail().Uniform)
            .ToArray();
        int Rejections(string part, ProcessHypothesis hypothesis) =>
            results.Count(result =>
                result.Tests.Single(test => test.Part == part && test.Hypothesis == hypothesis)
                    is { KolmogorovSmirnov: < 0.05 }
                        or { CramerVonMises: < 0.05 }
            );
        Assert.InRange(
            results.Count(result =>
                result.Bands.Where(band => band.Part == "total").All(band => band.Low < -1.5 && band.High > -1.5)
            ),
            87,
            99
        );
        Assert.InRange(Rejections("total", ProcessHypothesis.Constant), 0, 13);
        Assert.InRange(Rejections("misfit0", ProcessHypothesis.Zero), 0, 13);
        Assert.Equal(0, Rejections("total", ProcessHypothesis.NotPositive));
        Assert.Equal(Samples, Rejections("total", ProcessHypothesis.NotNegative));
    }
}
