using LanguageExt;
using PureEcon.Binary;
using PureEcon.Censoring;
using PureEcon.Linear;

namespace PureEcon.Properties;

/// <summary>Outcomes that are censored, truncated, in intervals or in two parts.</summary>
public class CensoringLaws : ISuites
{
    private static readonly DataProcess Shocks = new RowProcess { Units = 400, Seed = 19 }
        .Normal("x1")
        .Normal("x2")
        .Normal("e")
        .Normal("v");

    // The latent outcome s is seen as y between 0 and 3, and in bands of one unit.
    private static readonly DataProcess Latent = Shocks
        .Then(
            new Generate("s", "1 + 0.8*x1 - 0.5*x2 + 1.2*e"),
            new Generate("y", "min(max(s, 0), 3)"),
            new Generate("lo", "cond(s < 0, ., min(floor(s), 3))"),
            new Generate("hi", "cond(s >= 3, ., max(floor(s) + 1, 0))")
        )
        .WithTruth(("x1", 0.8), ("x2", -0.5), ("_cons", 1), ("/lnsigma", Math.Log(1.2)));

    private static readonly DataProcess Endogenous = Shocks
        .Normal("z")
        .Then(
            new Generate("d", "0.3*x1 + 0.8*x2 + 0.5*z + v"),
            new Generate("y", "max(0.5 + 0.4*x1 - 0.6*d + 0.9*v + 1.2*e, 0)")
        )
        .WithTruth(
            ("d", -0.6),
            ("x1", 0.4),
            ("/athrho2_1", Math.Atanh(0.6)),
            ("/lnsigma1", Math.Log(1.5)),
            ("/c_d", 0.9),
            ("/sigma_u", 1.5)
        );

    private static readonly DataProcess Spending = Shocks
        .Then(new Generate("y", "cond(0.4 + 0.6*x1 + v > 0, exp(1 + 0.3*x1 - 0.2*x2 + 0.5*e), 0)"))
        .WithTruth(("x1", 0.3), ("x2", -0.2), ("positive:x1", 0.6), ("/lnsigma", Math.Log(0.5)));

    private static readonly Tobit TwoLimits = new("y", "x1 x2") { Lower = 0, Upper = 3 };
    private static readonly InstrumentalTobit Joint = new("y", "x1", "d", "x2 z") { Lower = 0 };
    private static readonly InstrumentalTobit TwoStep = Joint with { Method = TobitMethod.TwoStep };
    private static readonly CensoredQuantileRegression Powell = new("y", "x1 x2")
    {
        Lower = 0,
        Upper = 3,
        Vce = Vce.Bootstrap(2),
    };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("censoring: tobit", new(TwoLimits with { Lower = Limit.SampleExtreme }, Latent) { Samples = 100 }),
            (
                "censoring: truncated",
                new(new TruncatedRegression("s", "x1 x2") { Lower = 0 }, Latent) { Samples = 100 }
            ),
            ("censoring: intervals", new(new IntervalRegression("lo", "hi", "x1 x2"), Latent) { Samples = 100 }),
            ("censoring: instrumental, joint", new(Joint, Endogenous) { Samples = 80 }),
            ("censoring: instrumental, two-step", new(TwoStep, Endogenous) { Samples = 80 }),
            ("censoring: two parts in logs", new(new TwoPart("y", "x1 x2"), Spending) { Samples = 80 }),
            (
                "censoring: two parts, gamma",
                new(
                    new TwoPart("y", "x1 x2")
                    {
                        Positives = PositivePart.Generalized(ExponentialFamily.Gamma with { Link = Link.Log }),
                        Vce = Vce.Robust,
                    },
                    Spending
                )
                {
                    Samples = 80,
                }
            ),
            // Resampling by cluster draws the same rows in any row order.
            (
                "censoring: Powell",
                new(Powell with { Vce = Vce.Bootstrap(20, cluster: "id") }, Latent with { Units = 150 })
                {
                    Samples = 40,
                }
            ),
        ];

    [Law]
    public Property Limits_that_no_row_reaches_give_least_squares(int seed) =>
        (Latent with { Seed = seed }).Obeys(data =>
            from linear in data.Fit(new LinearRegression("s", "x1 x2"))
            from tobit in data.Fit(new Tobit("s", "x1 x2") { Lower = -50 })
            from truncated in data.Fit(new TruncatedRegression("s", "x1 x2") { Upper = 50 })
            select Verdict.All(
                Laws.SameValues<ModelFit>(linear, tobit, "x1", "x2", "_cons"),
                Laws.SameValues<ModelFit>(tobit, truncated),
                Verdict.Close(
                    "The variance",
                    linear.Squares.Residual / data.RowCount,
                    ((Estimates)tobit.Derived)[0].Value,
                    1e-8
                )
            )
        );

    [Law]
    public Property Reflecting_and_rescaling_the_outcome_swaps_the_limits(int seed) =>
        (Latent with { Seed = seed }).Obeys(data =>
            from fit in data.Fit(TwoLimits)
            from mirrored in data.Transform(new Replace("y", "7 - 1000*y"))
                .Fit(TwoLimits with { Lower = -2993, Upper = 7 })
            select Verdict.All(
                Verdict.Close("The slope", -1000 * fit.Coefficients[0].Value, mirrored.Coefficients[0].Value, 1e-5),
                Verdict.Close(
                    "Its statistic",
                    -fit.Coefficients[0].Statistic,
                    mirrored.Coefficients[0].Statistic,
                    1e-5
                ),
                Verdict.That(fit.Counts.Left == mirrored.Counts.Right, "The counts did not swap.")
            )
        );

    [Law]
    public Property A_tobit_is_a_probit_plus_a_truncated_regression_and_is_an_interval_regression(int seed) =>
        (Latent with { Seed = seed })
            .Then(new Replace("y", "max(s, 0)"), new Replace("lo", "cond(y, y, .)"))
            .Obeys(data =>
                from tobit in data.Fit(TwoLimits with { Upper = null })
                from intervals in data.Fit(new IntervalRegression("lo", "y", "x1 x2"))
                let b = tobit.Coefficients.Values
                from first in data.Fit(new Probit("y", "x1 x2"))
                    .Bind(fit => fit.ObjectiveAt([.. b.Take(3).Select(value => value / Math.Exp(b[3]))]))
                from second in data.Fit(new TruncatedRegression("y", "x1 x2") { Lower = 0 })
                    .Bind(fit => fit.ObjectiveAt(b))
                select Verdict.All(
                    Verdict.Close("The log likelihood", tobit.LogLikelihood, first.Value + second.Value, 1e-8),
                    Laws.SameEstimates(tobit, intervals, "x1", "x2", "_cons", "/lnsigma")
                )
            );

    [Law]
    public Property A_limit_that_is_a_variable_acts_as_an_offset(int seed) =>
        (Latent with { Seed = seed })
            .Then(new Generate("floored", "max(s, v)"), new Generate("gap", "floored - v"))
            .Obeys(data =>
                Laws.SameEstimates(
                    data.Fit(new Tobit("floored", "x1 x2") { Lower = "v" }),
                    data.Fit(new Tobit("gap", "x1 x2") { Lower = 0, Offset = "-v" }),
                    "x1",
                    "_cons",
                    "/lnsigma"
                )
            );

    [Law]
    public Property Predictions_between_ends_are_those_of_one_distribution(int seed) =>
        (Latent with { Seed = seed }).Obeys(data =>
            from fit in data.Fit(TwoLimits)
            let inside = Prediction.ProbabilityBetween("v", "v + 2")
            let mean = (Expr)Prediction.TruncatedMean("v", "v + 2")
            from total in Average(
                fit,
                Prediction.ProbabilityBetween(null, "v").ToExpr()
                    + inside
                    + Prediction.ProbabilityBetween("v + 2", null)
            )
            from within in Average(fit, mean > "v" & mean < "v + 2")
            from share in Average(fit, inside)
            from own in Average(fit, Prediction.Mean.ToExpr() - Prediction.CensoredMean(0, 3))
            from slope in fit.Postestimate(
                new Margins { Slopes = "x1", Prediction = Prediction.CensoredMean("v", "v + 2") }
            )
            select Verdict.All(
                Verdict.Close("The total probability", 1, total, 1e-12),
                Verdict.Close("The share of truncated means inside their ends", 1, within, 1e-12),
                Verdict.Close("The gap to the family's mean", 0, own, 1e-12),
                Verdict.Close(
                    "The slope of the censored mean",
                    share * fit.Coefficients[0].Value,
                    slope[0].Value,
                    1e-12
                )
            )
        );

    [Law]
    public Property Exactly_identified_instrumental_tobits_agree(int seed) =>
        (Endogenous with { Seed = seed }).Obeys(data =>
        {
            Fin<Estimates> Effects(InstrumentalTobit model) =>
                data.Fit(model with { Instruments = "x2" })
                    .Postestimate(new Margins { Slopes = "d x1", Prediction = Prediction.CensoredMean(0, null) });
            return Laws.SameValues(Effects(Joint), Effects(TwoStep));
        });

    [Law]
    public Property Two_parts_are_the_two_models_fitted_apart(int seed, bool weighted) =>
        (Spending with { Seed = seed }).Obeys(data =>
        {
            var weights = weighted ? new Weights(WeightKind.Frequency, "weight") : null;
            return from both in data.Fit(
                    new TwoPart("y", "x1 x2") { Positives = PositivePart.Levels, Weights = weights }
                )
                from first in data.Fit(new Probit("y", "x1 x2") { Weights = weights })
                from second in data.Fit(new LinearRegression("y", "x1 x2") { Where = "y > 0", Weights = weights })
                select Verdict.All(
                    Laws.SameEstimates(second, both, "x1", "x2", "_cons"),
                    Verdict.Close(
                        "The log likelihood",
                        first.LogLikelihood + second.LogLikelihood,
                        both.LogLikelihood,
                        1e-8
                    )
                );
        });

    [Fact]
    public void Powells_estimator_nearly_always_finds_the_best_line_through_two_rows()
    {
        bool IsGlobal(int seed)
        {
            var data = (Latent with { Seed = seed, Units = 60 }).Simulate().ThrowIfFail();
            var (x, y) = (data.Column("x1").ThrowIfFail(), data.Column("y").ThrowIfFail());
            var rows = Enumerable.Range(0, data.RowCount).ToArray();
            double Loss(int i, int j) =>
                rows.Sum(row =>
                    Math.Abs(y[row] - Math.Clamp(y[i] + (y[j] - y[i]) * (x[row] - x[i]) / (x[j] - x[i]), 0, 3))
                ) / 2;
            var least = rows.SelectMany(i => rows[..i].Select(j => Loss(i, j))).Min();
            return data.Fit(Powell with { Regressors = "x1", Vce = Vce.Bootstrap(4) })
                .Exists(fit => Math.Abs(fit.Deviations - least) < 1e-9);
        }
        Assert.InRange(Enumerable.Range(0, 40).Count(IsGlobal), 38, 40);
    }

    [Fact]
    public void The_test_of_constant_variance_has_its_size() =>
        Support.Holds(
            SamplingLaws.HasNominalSize(
                data => data.Fit(TwoLimits).Postestimate(new TobitVarianceTest()).Map(result => result.Test),
                Latent with
                {
                    Units = 1000,
                },
                samples: 150
            )
        );

    [Fact]
    public void Bootstrap_critical_values_give_the_normality_test_its_size()
    {
        Fin<MomentTestResult> Test(int seed, int? replications) =>
            (Latent with { Seed = seed, Units = 150 })
                .Simulate()
                .Fit(TwoLimits)
                .Postestimate(new TobitNormalityTest { Replications = replications });
        var critical = ((SimulatedCriticalValues)Test(0, 300).ThrowIfFail().Bootstrap).TenPercent;
        // About 30 of 300 should pass it, give or take 7; the chi-squared value, 4.61, is much too low.
        Assert.InRange(
            Enumerable.Range(1, 300).Count(seed => Test(seed, null).ThrowIfFail().Test.Statistic > critical),
            10,
            52
        );
        Assert.True(critical > 6, $"{critical}");
    }

    private static Fin<double> Average(ModelFit fit, Expr response) =>
        fit.Postestimate(new Margins { Response = response }).Map(margins => margins[0].Value);
}
