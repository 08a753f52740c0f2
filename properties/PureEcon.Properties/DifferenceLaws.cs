using PureEcon.Binary;
using PureEcon.Linear;
using PureEcon.Treatment;

namespace PureEcon.Properties;

/// <summary>Differences in differences, and the effects that an instrument shows.</summary>
public class DifferenceLaws : ISuites
{
    // Cohorts start in periods 3 and 4, and the effect grows by one in each period of treatment.
    private static readonly DataProcess Panels = new PanelProcess
    {
        Units = 240,
        Periods = 4,
        Seed = 25,
        SerialCorrelation = 0.5,
    }.Then(
        new Generate("d", "mod(cluster, 2) & t >= 3"),
        new Generate("once", "y + t + d"),
        new Generate("triple", "y + t*mod(id, 2) + 3*d + d*mod(id, 2)"),
        new Generate("half", "mod(id, 2)"),
        new Generate("third", "d*half"),
        new Generate("size", "mod(id, 5)"),
        new Generate("exposure", "cond(mod(id, 3) == 0 | (size == 0 & half), 0, max(0, t - 1 - mod(id, 3)))"),
        new Generate("on", "exposure > 0"),
        new Generate("grows", "y + t*size + exposure")
    );

    // Resistance is normal(u), and the effect falls with it from 2 to 0.
    private static readonly DataProcess Chosen = new RowProcess { Units = 1500, Seed = 25 }
        .Normal("x1")
        .Normal("z")
        .Normal("u")
        .Normal("e")
        .Then(
            new Generate("d", "z + 0.3*x1 > u"),
            new Generate("y", "x1 + d*(2 - 2*normal(u)) + e"),
            new Generate("offered", "z + 0.4*x1 > 0"),
            new Generate("took", "2*offered - 1 > u"),
            new Generate("spent", "x1 + took*(1 + u) + u + e")
        );

    private static readonly DifferenceInDifferences TwoWay = new("once", "d", "cluster", "t")
    {
        Covariates = "x1 x2",
    };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            (
                "effects, two-way",
                new(TwoWay with { PanelEffects = true }, Panels.WithTruth(("d", 1))) { Samples = 100 }
            ),
            (
                "effects, group means",
                new(TwoWay with { OnGroupMeans = true }, Panels.WithTruth(("d", 1))) { Samples = 0 }
            ),
            (
                "effects, triple difference",
                new(
                    TwoWay with
                    {
                        Outcome = "triple",
                        Treatment = "third",
                        Subgroup = "half",
                    },
                    Panels.WithTruth(("third", 1))
                )
                {
                    Samples = 0,
                }
            ),
            (
                "effects, staggered",
                new(
                    new StaggeredEffects("grows", "on", "id", "t") { Covariates = "size" },
                    Panels.WithTruth(("cohort3:2.t", 0), ("cohort3:3.t", 1), ("cohort3:4.t", 2), ("cohort4:4.t", 1))
                )
                {
                    Regressor = "size",
                    Samples = 60,
                }
            ),
            (
                "effects, compliers",
                new(
                    new ComplierRegression("spent", "took", new Probit("offered", "x1")) { Regressors = "x1" },
                    Chosen.WithTruth(("took", 1), ("/compliers", 0.6826894921))
                )
                {
                    Samples = 100,
                }
            ),
            (
                "effects, marginal",
                new(
                    new MarginalTreatmentEffects("y", "x1", new Probit("d", "x1 z")),
                    Chosen.WithTruth(("/gain", 2), ("/p2", -1))
                )
                {
                    Samples = 100,
                }
            ),
        ];

    [Law(MaxTest = 5)]
    public Property With_one_cohort_the_estimators_agree(int seed) =>
        (Panels with { Seed = seed }).Obeys(data =>
        {
            var plain = TwoWay with { Covariates = Terms.None };
            var events = data.Fit(plain).Postestimate(new EventStudy()).ThrowIfFail().Estimates;
            var cohorts = data.Fit(new StaggeredEffects("once", "d", "id", "t"))
                .ThrowIfFail()
                .ByExposure()
                .Estimates;
            double Effect(Model model) => model.Estimate(data).ThrowIfFail().Coefficients[0].Value;
            return Verdict.All(
                Verdict.Close("the last period's effect", events.Values[^1], cohorts.Values[^1], 1e-9),
                Verdict.Close(
                    "the effect in group means",
                    Effect(plain),
                    Effect(plain with { OnGroupMeans = true }),
                    1e-9
                ),
                Verdict.Close(
                    "the effect with panel effects",
                    Effect(plain),
                    Effect(plain with { PanelEffects = true }),
                    1e-9
                )
            );
        });

    [Law(MaxTest = 5)]
    public Property Without_covariates_the_compliers_effect_is_a_ratio_of_differences(int seed) =>
        (Chosen with { Seed = seed }).Obeys(data =>
        {
            double Difference(string outcome) =>
                data.Fit(new LinearRegression(outcome, "offered")).ThrowIfFail().Coefficients[0].Value;
            var fit = data.Fit(new ComplierRegression("spent", "took", new Logit("offered", Terms.None)))
                .ThrowIfFail();
            return Verdict.All(
                Verdict.Close(
                    "the effect",
                    Difference("spent") / Difference("took"),
                    fit.Coefficients[0].Value,
                    1e-8
                ),
                Verdict.Close("the share", Difference("took"), fit.Compliers.Value, 1e-8)
            );
        });

    [Fact]
    public void The_tests_of_earlier_trends_have_their_size()
    {
        Support.Holds(
            SamplingLaws.HasNominalSize(
                data => data.Fit(TwoWay).Postestimate(new ParallelTrendsTest()),
                Panels,
                150
            )
        );
    }
}
