using PureEcon.Linear;
using PureEcon.Plots;
using PureEcon.Structural;
using static PureEcon.Structural.Arrow;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The figures are lavaan's, from known-answers/structural-equations.R. Its optimizer stops at about five digits.</summary>
public class StructuralEquationTests
{
    private static readonly Dataset Rows = Dataset.Read(Fixture("indicators.csv")).Succeeds();

    private static readonly LinearStructural Factors = new([
        Arrow.Path("F", "x1 x2 x3"),
        Arrow.Path("G", "y1 y2 y3"),
        Arrow.Path("F", "G"),
        Covariance("x2", "y2"),
    ])
    {
        Latents = ["F", "G"],
    };

    private static readonly LinearStructural Full = With(Factors, Arrow.Path("z", "F"), Arrow.Path("w", "G"));

    private static readonly LinearStructural Single = new([Arrow.Path("F", "x1 x2 x3")]) { Latents = ["F"] };

    private static LinearStructural With(LinearStructural model, params Arrow[] more) =>
        model with
        {
            Arrows = [.. model.Arrows, .. more],
        };

    private static Script Tool(string commands) =>
        Script.Run($"import delimited \"{Fixture("indicators.csv")}\"; {commands}");

    private static void Has(IHasEstimates fit, string name, double value, double error)
    {
        var estimate = fit.Estimates[name].Succeeds();
        Assert.Equal(value, estimate.Value, 2e-4 * error);
        Close(error, estimate.StandardError, 1e-4);
    }

    private static double Statistic(LanguageExt.Option<TestResult> test) => ((TestResult)test).Statistic;

    [Fact]
    public void Estimates_and_fit_indexes_agree()
    {
        var fit = Rows.Fit(Full).Succeeds();
        Has(fit, "x3:F", -1.2363194688, 0.12485192309);
        Has(fit, "G:F", 0.5707852930, 0.09045189457);
        Has(fit, "cov(e.x2,e.y2)", -0.1099030148, 0.07297069410);
        Has(fit, "var(e.G)", 0.9165187141, 0.15521120071);
        Has(fit, "y3:_cons", 0.2507365720, 0.26434621985);
        Close(-3181.601235, (double)fit.LogLikelihood);

        var indexes = fit.Postestimate(new StructuralGoodnessOfFit()).Succeeds();
        Assert.Equal((17, 27), (fit.SpareMoments, ((TestResult)indexes.BaselineTest).DegreesOfFreedom));
        Close(21.33573994497, Statistic(indexes.ModelTest), 1e-7);
        Close(628.77570328278, Statistic(indexes.BaselineTest), 1e-7);
        Close(0.03194016444, (double)indexes.ApproximationError, 1e-7);
        var (low, high) = indexes.ApproximationInterval.IfNone((1, 1));
        Assert.Equal(0, low);
        Close(0.06915724596, high, 1e-6);
        Close(0.75014822082, (double)indexes.CloseFitPValue, 1e-7);
        Close(0.99279508973, (double)indexes.ComparativeFit, 1e-7);
        Close(0.98855690722, (double)indexes.TuckerLewis, 1e-7);
        Close(0.03448449385, indexes.StandardizedResidual, 1e-4);
    }

    [Fact]
    public void Standardized_parameters_effects_and_scores_agree()
    {
        var fit = Rows.Fit(Full).Succeeds();
        var scaled = fit.Postestimate(new StandardizedPaths()).Succeeds();
        Has(scaled, "x3:F", -0.8402915253, 0.03621021004);
        Has(scaled, "G:F", 0.4943841170, 0.05807770616);
        Has(scaled, "cov(e.x2,e.y2)", -0.1116512858, 0.07359360753);
        Has(scaled, "var(e.G)", 0.5946188966, 0.06142246541);
        Has(scaled, "y3:_cons", 0.1336658404, 0.14406247369);
        Has(fit.Postestimate(new PathEffects(EffectRoute.Indirect)).Succeeds(), "G:z", 0.2972697521, 0.05777282963);
        var scores = fit.Postestimate(new Predict("score", Prediction.RandomEffect("G")))
            .Succeeds()
            .Values("score");
        Close(0.7329119713, scores[0], 1e-4);
        Close(0.9735982285, scores[1], 1e-4);
    }

    [Fact]
    public void Variances_without_normality_agree()
    {
        var robust = Rows.Fit(Full with { Vce = Vce.Robust }).Succeeds();
        Has(robust, "var(e.G)", 0.9165187141, 0.16843973228 * Math.Sqrt(250.0 / 249));
        Assert.True(robust.SaturatedTest.IsNone);

        var scaled = Rows.Fit(Full with { Method = StructuralMethod.SatorraBentler }).Succeeds();
        Has(scaled, "x3:F", -1.2363194688, 0.11206764269);
        Has(scaled, "var(e.G)", 0.9165187141, 0.15933270928);
        var indexes = scaled.Postestimate(new StructuralGoodnessOfFit()).Succeeds();
        Close(21.999525550, Statistic(indexes.ModelTest), 1e-5);
        Close(574.759108790, Statistic(indexes.BaselineTest), 1e-5);
    }

    [Fact]
    public void Missing_values_agree()
    {
        var fit = Rows.Transform(
                new Replace("x1", "cond(mod(_n, 3), x1, .)"),
                new Replace("y2", "cond(mod(_n, 5), y2, .)"),
                new Replace("z", "cond(mod(_n, 7), z, .)")
            )
            .Fit(Full with { Method = StructuralMethod.MissingValues })
            .Succeeds();
        Assert.Equal(250, fit.Observations);
        Has(fit, "x3:F", -1.24341553045, 0.15786360536);
        Has(fit, "y3:_cons", 0.24918411792, 0.26931730746);
        Close(-2945.7256162950, (double)fit.LogLikelihood);
        var indexes = fit.Postestimate(new StructuralGoodnessOfFit()).Succeeds();
        Close(19.4509087805, Statistic(indexes.ModelTest), 1e-6);
        Close(529.9306972681, Statistic(indexes.BaselineTest), 1e-6);
    }

    [Fact]
    public void Weighted_moments_agree()
    {
        var fit = Rows.Fit(Factors with { Method = StructuralMethod.DistributionFree }).Succeeds();
        Has(fit, "G:F", 0.66858337228, 0.09871109001);
        Has(fit, "y3:_cons", 1.98920443419, 0.11583838394);
        Close(7.836866652, Statistic(fit.SaturatedTest), 1e-6);
    }

    [Fact]
    public void A_mismeasured_regressor_covaries_with_the_observed_ones()
    {
        var fit = Rows.Fit(With(Single, Arrow.Path("F w", "y3"))).Succeeds();
        Has(fit, "x3:F", -1.244345024, 0.1323756944);
        Has(fit, "y3:_cons", 1.364451564, 0.1589735073);
        Close(-2122.810376, (double)fit.LogLikelihood);
        Assert.Equal(4, fit.SpareMoments);
    }

    [Fact]
    public void A_growth_curve_with_a_negative_variance_says_so()
    {
        var run = Tool(
            "sem (y1 <- F@1 G@0) (y2 <- F@1 G@1) (F@1 G@2 -> y3), noconstant means(F G) var(e.y1@v e.y2@v e.y3@v)"
        );
        Close(-1322.1875978, run.Stat("ll"));
        Close(113.9611104, run.Stat("chi2_ms"), 1e-8);
        Close(-0.1503921618, run.Column("estimate")[Array.IndexOf(run.Terms(), "var(G)")], 1e-5);
        Assert.Contains(
            "'var(G)' is estimated at or below zero",
            run.Last.GetProperty("notes")[0].GetRawText().Replace("\\u0027", "'")
        );
    }

    [Fact]
    public void A_known_reliability_undoes_attenuation()
    {
        var naive = Rows.Fit(new LinearRegression("y1", "x1")).Succeeds().Coefficients["x1"].Succeeds().Value;
        Close(naive / 0.6, Tool("sem (x1 <- X) (y1 <- X), reliability(x1 .6)").Column("estimate")[1], 1e-8);
    }

    [Fact]
    public void The_tool_gives_what_the_library_does()
    {
        const string Sem = "sem (F -> x1-x3) (y? <- G) (G <- F) (F <- z) (G <- w), cov(e.x2*e.y2)";
        var fit = Rows.Fit(Full).Succeeds();
        Tool(Sem).Shows(fit.Coefficients);
        Tool($"{Sem} standardized").Shows(fit.Postestimate(new StandardizedPaths()).Succeeds());
        Tool($"{Sem}; estat teffects, nodirect noindirect").Shows(fit.Postestimate(new PathEffects()).Succeeds());
        Close(0.99279508973, Tool($"{Sem}; estat gof, stats(all)").Stat("cfi"), 1e-7);
        Close(21.999525550, Tool($"{Sem} vce(sbentler)").Stat("chi2sb_ms"), 1e-5);
        Close(0.7329119713, Tool($"{Sem}; predict s*, latent; display s2[1]").Value, 1e-4);
        Tool("sem (x1 x2 x3 <- F), cov(x1*x2)").IsRefused(2, "write e.x1");
    }

    [Fact]
    public void A_diagram_names_every_variable_and_estimate()
    {
        var svg = Rows.Fit(Full).Postestimate(new PathDiagram()).Bind(chart => chart.ToSvg()).Succeeds();
        Assert.Contains("y3", svg);
        Assert.Contains("0.571", svg);
    }

    [Fact]
    public void Bad_models_are_refused_in_words()
    {
        Rows.Fit(Single with { Arrows = [Arrow.Path("F", "x1 x2")] })
            .Fails("not identified", "6 parameters for 5 moments", "var(F)");
        Rows.Fit(
                new LinearStructural([
                    Arrow.Path("x1 z", "y1"),
                    Arrow.Path("z", "x1"),
                    Covariance("x1", "y1"),
                    Arrow.Path("z", "y2"),
                ])
            )
            .Fails("not identified", "y1:x1");
        Rows.Transform(new Replace("x1", "cond(_n > 100, x1, .)"), new Replace("x2", "cond(_n > 100, ., x2)"))
            .Fit(Single with { Method = StructuralMethod.MissingValues })
            .Fails("not identified", "9 parameters for 8 moments");
        Rows.Fit(Single with { Latents = [] }).Fails("no variable 'F'");
        Rows.Fit(Single with { Latents = ["F", "H"] }).Fails("'H'");
        Rows.Fit(new LinearStructural([])).Fails("No path");
        Rows.Fit(With(Single, Arrow.Path("x1", "x1"))).Fails("'x1'", "itself");
        Rows.Fit(With(Single, Variance("x1") with { Fixed = -1 })).Fails("'x1'", "from zero up");
        Rows.Fit(With(Single, Variance("x1") with { Fixed = 1 }, Reliability("x1", 0.5)))
            .Fails("var(e.x1)", "two ways");
        Rows.Fit(With(Single, Reliability("x1", 2))).Fails("reliability of 'x1'");
        Rows.Fit(Single with { Method = StructuralMethod.SatorraBentler, Vce = Vce.Robust }).Fails("own variance");
        Rows.Transform(new Replace("x3", "x1 - x2")).Fit(Single).Fails("'x3' is collinear");
        Rows.Transform(new Replace("x3", "0.1")).Fit(Single).Fails("'x3' does not vary");
        Rows.Fit(Single with { Method = StructuralMethod.DistributionFree, Where = "_n < 9" }).Fails("more rows");
    }
}
