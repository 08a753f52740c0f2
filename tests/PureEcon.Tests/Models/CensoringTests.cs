using PureEcon.Censoring;
using PureEcon.Linear;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The expected figures are from tests/known-answers/censoring.R.</summary>
public class CensoringTests
{
    internal const string X = "other education experience youngkids";

    internal static readonly Dataset Women = Shipped("mroz")
        .Transform(
            new Generate("other", "(fincome - wage*hours) / 1000"),
            new Generate("h", "hours / 1000"),
            new Generate("lo", "cond(h == 0, ., cond(h < 0.5, h, min(floor(2*h) / 2, 2.5)))"),
            new Generate("hi", "cond(h < 0.5, h, cond(h >= 2.5, ., lo + 0.5))"),
            new Generate("kids", "oldkids > 0"),
            new Generate("lnh", "ln(h)")
        )
        .Succeeds();

    private static readonly Tobit TwoLimits = new("h", X) { Lower = 0, Upper = 2.5 };
    private static readonly InstrumentalTobit Instrumented = new(
        "h",
        "education experience youngkids",
        "other",
        "heducation hage"
    )
    {
        Lower = Limit.SampleExtreme,
    };

    [Fact]
    public void A_tobit_with_two_limits_matches_survreg()
    {
        var fit = Women.Fit(TwoLimits).Succeeds();
        Has(fit, "education", 0.11184529389, 0.022152228375);
        Has(Women.Fit(TwoLimits with { Vce = Vce.Robust }).Succeeds(), "education", 0.11184529389, 0.021873520048);
        Close(1.3800915233, ((Estimates)fit.Derived)["var(e.h)"].Succeeds().Value, 1e-8);
        Close(-893.56379634, fit.LogLikelihood);
        Assert.Equal((325, 753 - 4), (fit.Counts.Left, (double)fit.Coefficients.DegreesOfFreedom));
        Assert.True(fit.Postestimate(new Margins()).Succeeds().DegreesOfFreedom.IsNone);
    }

    [Fact]
    public void Predictions_between_two_ends_match_integrals_and_survive_saving()
    {
        var saved = Women.Fit(TwoLimits).Bind(fit => fit.ToJson()).Bind(Saved.FromJson<ModelFit>).Succeeds();
        Close(0.17685774929, Predicted(saved, Prediction.ProbabilityBetween(1, 2))[0], 1e-8);
        Close(1.4215666376, Predicted(saved, Prediction.TruncatedMean(1, 2))[0], 1e-8);
        Close(1.132115114, Predicted(saved, Prediction.CensoredMean(1, 2))[0], 1e-8);
        var margins = new Margins { Prediction = Prediction.TruncatedMean("lo", null) };
        Assert.Equal(margins, margins.ToJson().Bind(Saved.FromJson<Margins>).Succeeds());
    }

    [Fact]
    public void A_missing_end_is_open_and_a_distant_window_keeps_its_digits()
    {
        var fit = Women.Fit(TwoLimits).Succeeds();
        var (idle, sigma) = (Array.IndexOf(Women.Values("h"), 0), Predicted(fit, Prediction.LatentDeviation)[0]);
        foreach (
            var kind in new[] { Prediction.ProbabilityBetween, Prediction.TruncatedMean, Prediction.CensoredMean }
        )
            Close(Predicted(fit, kind(null, 0))[idle], Predicted(fit, kind("lo", "hi"))[idle], 1e-12);
        // Far out, the excess over the nearer end is exponential.
        var mean = Predicted(fit, Prediction.Linear)[0];
        Close(sigma * sigma / (200 - mean), Predicted(fit, Prediction.TruncatedMean(200, 300))[0] - 200, 1e-4);
        Close(sigma * sigma / (200 + mean), -200 - Predicted(fit, Prediction.TruncatedMean(-300, -200))[0], 1e-4);
    }

    [Fact]
    public void Moment_tests_match_those_from_integrated_residuals()
    {
        (double, int) Of(TobitMomentTest test) =>
            Women
                .Fit(TwoLimits)
                .Postestimate(test)
                .Map(result => (Math.Round(result.Test.Statistic, 5), result.Test.DegreesOfFreedom))
                .Succeeds();
        Assert.Equal((10.59726, 2), Of(new TobitNormalityTest()));
        Assert.Equal((13.73278, 4), Of(new TobitVarianceTest()));
        Assert.Equal((0.09889, 1), Of(new TobitVarianceTest("age")));
    }

    [Fact]
    public void A_truncated_regression_matches_a_likelihood_written_in_R()
    {
        var fit = Women.Fit(new TruncatedRegression("h", X) { Lower = 0, Upper = 3 }).Succeeds();
        Has(fit, "experience", 0.033217556625, 0.0066386391283);
        Close(0.80085144418, ((Estimates)fit.Derived)["sigma"].Succeeds().Value, 1e-7);
        Close(-385.08230886, fit.LogLikelihood);
        Assert.Equal((418, 753 - 418), (fit.Observations, fit.Truncated));
    }

    [Fact]
    public void An_interval_regression_matches_survreg()
    {
        var model = new IntervalRegression("lo", "hi", X);
        var fit = Women.Fit(model).Succeeds();
        Has(fit, "education", 0.11476650579, 0.02231530275);
        Close(-1121.676993, fit.LogLikelihood);
        Close(-1215.7554757, (double)fit.NullLogLikelihood);
        var scaled = Women.Fit(model with { ScaleRegressors = "kids" }).Succeeds();
        Close(-0.052715107443, scaled.Coefficients["lnsigma:kids"].Succeeds().Value, 1e-7);
        Close(-1121.4479206, scaled.LogLikelihood);
        var asFamily = new FamilyRegression(new IntervalCensored(new NormalFamily(), "hi"), "lo", X);
        Close(fit.LogLikelihood, Women.Fit(asFamily).Succeeds().LogLikelihood);
    }

    [Fact]
    public void An_instrumental_tobit_matches_its_likelihood_and_Neweys_steps_in_R()
    {
        var joint = Assert.IsType<JointTobitFit>(Women.Fit(Instrumented).Succeeds());
        Has(joint, "other", -0.10939333753, 0.021731221278);
        Close(0.45457363494, joint.Coefficients["/lnsigma1"].Succeeds().Value, 1e-6);
        Close(-3721.2418051, joint.LogLikelihood);
        Close(30.317156715, ((TestResult)joint.Exogeneity).Statistic, 1e-5);
        var steps = Women.Fit(Instrumented with { Method = TobitMethod.TwoStep }).Succeeds();
        Has(steps, "other", -0.079709179899, 0.016181348422);
        Close(24.159083917, ((TestResult)steps.Exogeneity).Statistic, 1e-5);
    }

    [Fact]
    public void Two_parts_match_separate_fits_in_R()
    {
        var logs = Women.Fit(new TwoPart("h", X)).Succeeds();
        Has(logs, "experience", 0.027534503413, 0.0056609939998);
        Close(-1000.657806, logs.LogLikelihood);
        Close(0.87344630514, Average(logs, null), 1e-7);
        Close(0.77383221376, Average(logs, Prediction.MeanFromLogs(Retransformation.Smearing)), 1e-7);

        var gamma = ExponentialFamily.Gamma with { Link = Link.Log };
        var fit = Women
            .Fit(new TwoPart("h", X) { Link = Link.Logit, Positives = PositivePart.Generalized(gamma) })
            .Succeeds();
        var alone = Women.Fit(new GeneralizedLinear(gamma, "h", X) { Where = "h > 0" }).Succeeds();
        Has(fit, "experience", 0.020737140991, alone.Coefficients["experience"].Succeeds().StandardError);
        Close(0.036335020263, fit.Postestimate(new Margins { Slopes = "experience" }).Succeeds()[0].Value, 1e-6);
        Close(
            alone.LogLikelihood + Women.Fit(new Binary.Logit("h", X)).Succeeds().LogLikelihood,
            fit.LogLikelihood
        );
    }

    [Fact]
    public void A_regression_in_logs_is_retransformed_as_in_R()
    {
        var fit = Women.Fit(new LinearRegression("lnh", X)).Succeeds();
        Close(1.536504348, Average(fit, Prediction.MeanFromLogs()));
        var smeared = fit.Postestimate(new Retransform("level") { Method = Retransformation.Smearing })
            .Transform(new Keep("h > 0"));
        Close(1.3612703541, smeared.Succeeds().Values("level").Average());
    }

    [Fact]
    public void A_tobit_in_logs_is_retransformed_by_the_tail_of_a_lognormal()
    {
        var fit = Women
            .Transform(new Replace("lnh", -2) { Where = "h == 0" })
            .Fit(new Tobit("lnh", X) { Lower = -2 })
            .Succeeds();
        var levels = fit.Postestimate(new Retransform("all", "positive")).Succeeds();
        var (mean, sigma) = (Predicted(fit, Prediction.Linear)[0], Predicted(fit, Prediction.LatentDeviation)[0]);
        var integral = MathNet.Numerics.Integrate.GaussLegendre(
            y => Math.Exp(y) * Special.NormalDensity((y - mean) / sigma) / sigma,
            -2,
            40,
            128
        );
        Close(integral, levels.Values("all")[0]);
        Close(integral / Special.NormalCdf((mean + 2) / sigma), levels.Values("positive")[0]);
        fit.Postestimate(new Retransform("all") { Method = Retransformation.Smearing })
            .Fails("Smearing", "censored");
    }

    [Theory]
    [InlineData(0.5, 214.61222503, 0.1269372091)]
    [InlineData(0.75, 197.1157469, 0.067087440976)]
    public void Powells_estimator_reaches_the_best_of_hundreds_of_starts_in_quantreg(
        double quantile,
        double loss,
        double education
    )
    {
        var fit = Women
            .Fit(
                new CensoredQuantileRegression("h", X)
                {
                    Lower = 0,
                    Quantile = quantile,
                    Vce = Vce.Bootstrap(5),
                }
            )
            .Succeeds();
        Close(loss, fit.Deviations);
        Close(education, fit.Coefficients["education"].Succeeds().Value, 1e-8);
    }

    private static double[] Predicted(ModelFit fit, Prediction kind) =>
        fit.Postestimate(new Predict("p", kind) { Data = Women }).Succeeds().Values("p");

    private static double Average(ModelFit fit, Prediction kind) =>
        fit.Postestimate(new Margins { Prediction = kind }).Succeeds()[0].Value;

    private static void Has(ModelFit fit, string term, double value, double error)
    {
        var estimate = fit.Coefficients[term].Succeeds();
        Close(value, estimate.Value, 1e-6);
        Close(error, estimate.StandardError, 1e-5);
    }
}
