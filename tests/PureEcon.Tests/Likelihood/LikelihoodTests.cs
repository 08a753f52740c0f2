using PureEcon.Binary;
using PureEcon.Counts;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Known answers from R (tests/known-answers/likelihood.R), and what a fit offers.</summary>
public class LikelihoodTests
{
    private static void Matches(Model model, double slope, double? standardError, double logLikelihood) =>
        Close(logLikelihood, ((LikelihoodFit)model.Has("w", slope, standardError)).LogLikelihood, 1e-10);

    [Fact]
    public void Binary_models_match_glm()
    {
        var logit = new Logit("big", "w k");
        Matches(logit, 0.00156193170604, 0.393162773362, -251.92561553);
        Matches(logit with { Vce = Vce.Cluster("firm") }, 0.00156193170604, 1.08285612504, -251.92561553);
        Matches(logit with { Vce = Vce.OuterProduct }, 0.00156193170604, 0.37245350159, -251.92561553);
        Matches(new Probit("big", "w k"), 0.0257426242626, null, -250.049069972);
        Matches(new ComplementaryLogLog("big", "w k"), -0.208406280437, null, -251.13184172);
        Close(
            2 * (700.051302725 - 251.92561553),
            ((TestResult)Plants.Data.Fit(logit).Succeeds().ModelTest).Statistic
        );
    }

    [Fact]
    public void Count_models_match_glm_and_glm_nb()
    {
        Matches(
            new Poisson("staff", "w k") { Exposure = "output", Vce = Vce.Robust },
            -0.85762478901,
            0.130418666789,
            -2407.64194401
        );
        Matches(new NegativeBinomial("staff", "w k"), -0.327170421755, null, -2051.96912194);
        Close(
            0.171787005719,
            ((Estimates)Plants.Data.Fit(new NegativeBinomial("staff", "w k")).Succeeds().Derived)["alpha"]
                .Succeeds()
                .Value,
            1e-6
        );
    }

    [Fact]
    public void A_censored_normal_matches_survreg() =>
        Matches(
            new FamilyRegression(new Censored(new NormalFamily()) { Lower = 0 }, "n", "w k"),
            -0.264817743059,
            0.0677137279417,
            -783.209711934
        );

    [Fact]
    public void Predicting_the_sample_keeps_the_exposure_and_gives_the_outcomes_total()
    {
        var fit = Plants.Data.Fit(new Poisson("staff", "w i.sector") { Exposure = "output" }).Succeeds();
        double[] Predicted(Prediction kind) => fit.Postestimate(new Predict("p", kind)).Succeeds().Values("p");
        Close(Plants.Data.Values("staff").Sum(), Predicted(null).Sum());
        Close(Predicted(null)[5], Predicted(Prediction.Rate)[5] * Plants.Data.Values("output")[5]);
        Close(Math.Exp(-Predicted(null)[5]), Predicted(Prediction.Probability(0))[5]);
        Close(
            1,
            Predicted(Prediction.Probability(0, 3))[5]
                + Predicted(Prediction.Probability(4, double.PositiveInfinity))[5]
        );
        Close(fit.LogLikelihood, Predicted(Prediction.LogDensity).Sum());
        Assert.Equal(
            0,
            Predicted(Prediction.Score).Sum() / Math.Sqrt(Predicted(null).Sum()),
            new Optimization().Tolerance
        );
    }

    [Fact]
    public void Odds_ratios_keep_the_coefficients_tests_and_map_their_intervals()
    {
        var fit = Plants.Data.Fit(new Logit("big", "w k")).Succeeds();
        var (coefficient, ratio) = (fit.Coefficients[1], fit.Postestimate(new Ratios()).Succeeds()[1]);
        Close(coefficient.Statistic, ratio.Statistic);
        Close(Math.Exp(coefficient.Low), ratio.Low);
    }

    [Fact]
    public void A_slope_that_passes_through_two_equations_is_the_derivative_of_the_mean()
    {
        var fit = Plants
            .Data.Fit(
                new FamilyRegression(new Hurdle(new PoissonFamily()), "staff", "w")
                {
                    Equations = [new(Hurdle.Index, "w k")],
                }
            )
            .Succeeds();
        double MeanAt(Expr wage) =>
            fit.Postestimate(new Margins { At = [Scenario.Of("w", wage)] }).Succeeds()[0].Value;
        Close(
            (MeanAt("w + 1e-5") - MeanAt("w - 1e-5")) / 2e-5,
            fit.Postestimate(new Margins { Slopes = "w" }).Succeeds()[0].Value,
            1e-7
        );
    }

    [Fact]
    public void The_log_runs_from_the_start_to_the_estimates()
    {
        var fit = Plants
            .Data.Fit(new Poisson("staff", "w") { Optimization = new() { Start = [("w", 1), ("_cons", -9)] } })
            .Succeeds();
        Assert.Equal(1, fit.Iterations[0].Parameters[0]);
        Assert.Equal(fit.Coefficients.Values, fit.Iterations[^1].Parameters);
        Assert.Contains(fit.Iterations, step => step.StepLength is > 0 and < 1);
    }
}
