using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Script;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Margins' options, contrasts, diagnostics and forecasts reach the records that they stand for.</summary>
public class ComparisonCommandTests
{
    private const string Regress = "gen big = k > 0; reg n i.sector##c.w i.big k if year > 1977, robust";

    private static readonly LinearRegressionFit Fit = Firms
        .Transform(new Generate("big", "k > 0"))
        .Fit(new LinearRegression("n", "i.sector##c.w i.big k") { Where = "year > 1977", Vce = Vce.Robust })
        .Succeeds();

    private static Script After(string commands) => OnFirms($"{Regress}; {commands}");

    private static Estimates Of(Margins margins) => Fit.Postestimate(margins).Succeeds();

    private static void Starts(Script script, IHasEstimates expected)
    {
        var rows = script.Last.GetProperty("rows").EnumerateArray().Take(expected.Estimates.Count).ToArray();
        Assert.Equal(expected.Estimates.Select(row => row.Term), rows.Select(row => $"{row.GetProperty("term")}"));
        Assert.Equal(
            expected.Estimates.Select(row => row.Low),
            rows.Select(row => row.GetProperty("low").GetDouble())
        );
    }

    [Fact]
    public void Margins_see_the_current_data_on_the_estimation_sample()
    {
        After("gen g = year > 1980; margins, over(g)")
            .Shows(
                Fit.Postestimate(
                        new Margins
                        {
                            Over = "g",
                            Where = "year > 1977",
                            Data = Firms
                                .Transform(new Generate("big", "k > 0"), new Generate("g", "year > 1980"))
                                .Succeeds(),
                        }
                    )
                    .Succeeds()
            );
        After("replace k = k + 1; margins").Shows(Of(new() { At = [Scenario.Of("k", "k + 1")] }));
        Assert.Equal(Firms.RowCount, After("margins, noesample").Stat("N"));
        var subpopulation = After("margins, subpop(big if w > 3) vce(unconditional)");
        var expected = Of(new() { Where = "big & w > 3", Unconditional = true });
        subpopulation.Shows(expected);
        Assert.Equal(
            (Fit.Observations, expected.Observations),
            (subpopulation.Stat("N"), subpopulation.Stat("N_sub"))
        );
    }

    [Fact]
    public void Expressions_name_predictions_by_their_options()
    {
        After("margins, dydx(k) expression(exp(predict(xb)) * xb() + _b[k] * predict())")
            .Shows(
                Of(
                    new()
                    {
                        Slopes = "k",
                        Response =
                            Expr.Exp(Prediction.Linear) * Prediction.Linear
                            + Expr.Parameter("k") * Prediction.Linear,
                    }
                )
            );
        var gap = After(
            "predict double s, stdp; predictnl double m = 2 * predict(xb) if year > 1980, se(e) ci(lo hi); gen double gap = abs(e / s - 2); su gap"
        );
        Assert.InRange(gap.Stat("max"), 0, 1e-12);
    }

    [Fact]
    public void Operators_and_options_become_comparisons()
    {
        var sectors = Of(new() { Levels = "sector" });
        Starts(
            After("margins rb3.sec"),
            sectors.Postestimate(new Contrast("sector", ContrastOperator.Against(3))).Succeeds()
        );
        Starts(After("margins sec, contrast(nowald)"), sectors.Postestimate(new Contrast("sector")).Succeeds());
        Starts(
            After("margins, over(r.big)"),
            Of(new() { Over = "big" }).Postestimate(new Contrast("big")).Succeeds()
        );
        Starts(
            After("margins i.sector, pwcompare mcompare(sidak)"),
            sectors.Postestimate(new PairwiseComparisons { Adjustment = Adjustment.Sidak }).Succeeds()
        );
        Starts(
            After("contrast g.sec#c.w"),
            Fit.Postestimate(new Contrast("sector", ContrastOperator.GrandMean) { Slope = "w" }).Succeeds()
        );
        Assert.Equal(
            ["ar2vs1._at", "ar3vs2._at", "_at"],
            After("margins, at(w=(1 2 3)) contrast(atcontrast(ar))").Terms()
        );
        Assert.Contains("r2vs1.sector#r1vs0.big", After("contrast sector##big").Terms());
        Assert.Equal(["1vs0.big"], After("pwcompare big, effects").Terms());
    }

    [Fact]
    public void Tests_and_diagnostics_give_their_statistics()
    {
        var separate = Fit.Postestimate(new SeparateTests("w", "1.big") { Adjustment = Adjustment.Holm })
            .Succeeds();
        Assert.Equal(separate.Tests.Select(test => test.PValue), After("test w 1.big, mtest(holm)").Column("p"));
        Assert.Equal(8, After("test i.sector, mtest").Terms().Length);
        var koenker = new HeteroskedasticityTest { Variables = "ys", Form = HeteroskedasticityForm.Studentized };
        Assert.Equal(Fit.Postestimate(koenker).Succeeds().Statistic, After("estat hettest ys, iid").Stat("chi2"));
        Assert.Equal(
            Fit.Postestimate(new WhiteTest()).Succeeds().Statistic,
            After("estat imtest, white").Stat("chi2")
        );
        Assert.Equal(Fit.Postestimate(new ResetTest()).Succeeds().Statistic, After("estat ovtest").Stat("F"));
        Assert.Equal(
            Fit.Postestimate(new VarianceInflation()).Succeeds().Mean,
            After("estat vif").Stat("mean_vif")
        );
        Assert.Equal(Fit.Observations, After("estat summarize").Stat("N"));
        Assert.Equal(
            Firms.Fit(new NormalityTest("w")).Succeeds().Variables[0].Joint.Statistic,
            After("sktest w").Stat("chi2")
        );
    }

    [Fact]
    public void A_forecast_is_built_and_solved()
    {
        var fit = Firms.Fit(new FixedEffects("n", "L.n w")).Succeeds();
        var forecast = new Forecast(1982, fit, ForecastEquation.Identity("staff", "exp(n)"))
        {
            Prefix = "d_",
            Simulation = new() { Replications = 20, Seed = 4 },
        };
        var script = OnFirms(
            "xtreg n L.n w, fe; estimates store demand; forecast create firms; forecast estimates demand; forecast identity staff = exp(n); "
                + "forecast solve, begin(1982) prefix(d_) simulate(errors betas, reps(20) seed(4)); su d_staff_high"
        );
        Assert.Equal(Firms.Transform(forecast).Succeeds().Values("d_staff_high").Max(), script.Stat("max"));
    }

    [Theory]
    [InlineData("contrast gw.sector", "'gw'")]
    [InlineData("contrast", "TERMS")]
    [InlineData("pwcompare r.sector", "no contrast operators")]
    [InlineData("margins r.sector, pwcompare", "not both")]
    [InlineData("margins sector, mcompare(sidak)", "option mcompare")]
    [InlineData("margins r.sector#c.w", "dydx()")]
    [InlineData("margins, expression(predict(pr))", "option pr")]
    [InlineData("margins, vce(robust)", "'robust'")]
    [InlineData("predictnl m = xb(), ci(lo)", "two new variables")]
    [InlineData("predict h, leverage", "robust variance")]
    [InlineData("estat imtest", "white")]
    [InlineData("forecast solve, begin(1980)", "forecast create")]
    public void What_cannot_be_done_is_refused(string command, string words) => After(command).IsRefused(9, words);
}
