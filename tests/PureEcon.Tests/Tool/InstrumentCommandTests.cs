using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class InstrumentCommandTests
{
    private const string Equation = "n (w k = L(1/2).(w k)) ys";

    private static readonly InstrumentalVariables Demand = InstrumentalVariablesTests.Demand;

    private static void Translates(string command, Model model) =>
        Script.OnFirms(command).Shows(model.Estimate(Firms).Succeeds().Coefficients);

    [Fact]
    public void Options_reach_the_specification()
    {
        const string Lists = "n (w k = L(1/2).w L(1/2).k) ys";
        Translates(
            $"ivregress 2sls {Lists}, small noconstant vce(unadjusted)",
            Demand with
            {
                SmallSample = true,
                Constant = false,
            }
        );
        Translates(
            $"ivregress liml {Lists}, absorb(firm) vce(hac parzen 2)",
            Demand with
            {
                Method = InstrumentMethod.LimitedInformation,
                Absorb = "firm",
                Vce = Vce.Hac(2, LagKernel.Parzen),
            }
        );
        Translates(
            $"ivregress gmm {Lists}, wmatrix(cluster firm) center igmm eps(1e-3) vce(robust)",
            Demand with
            {
                Method = InstrumentMethod.Gmm(Vce.Cluster("firm"), centre: true, new(1e-3)),
                Vce = Vce.Robust,
            }
        );
        Translates("xtreg n w, fe vce(dkraay 1)", new FixedEffects("n", "w") { Vce = Vce.DriscollKraay(1) });
        Translates(
            "regress n w, vce(dkraay andrews)",
            new LinearRegression("n", "w") { Vce = Vce.DriscollKraay(kernel: LagKernel.QuadraticSpectral) }
        );
    }

    [Theory]
    [InlineData("estat overid", "sargan", 12.0613070266)]
    [InlineData("estat endogenous", "wu", 6.18100091881)]
    [InlineData("estat endogenous k", "df", 1)]
    public void Tests_are_stored_under_their_names(string command, string name, double value) =>
        Close(value, Script.OnFirms($"ivregress 2sls {Equation}; {command}").Stat(name));

    [Fact]
    public void Boottest_is_the_wild_bootstrap()
    {
        var step = new WildBootstrap("w = -1")
        {
            Multipliers = WildMultipliers.Webb,
            Replications = 299,
            Seed = 3,
            EqualTailed = true,
            ConfidenceLevel = 0.9,
        };
        var expected = Firms
            .Fit(new LinearRegression("n", "w k") { Vce = Vce.Cluster("sector") })
            .Postestimate(step)
            .Succeeds();
        var script = Script.OnFirms(
            "regress n w k, cluster(sector); boottest w = -1, weighttype(webb) reps(299) seed(3) ptype(equaltail) level(90)"
        );
        Assert.Equal((expected.PValue, expected.Interval.Present().Low), (script.Stat("p"), script.Stat("low")));
    }

    [Theory]
    [InlineData("ivregress 2sls n w", 7, "(ENDOGENOUS = INSTRUMENTS)")]
    [InlineData("ivregress 3sls n (w = k)", 7, "2sls, liml, gmm")]
    [InlineData("ivregress 2sls n (w = k), center", 7, "center")]
    [InlineData("ivregress gmm n (w = k), eps(1e-3)", 7, "eps")]
    [InlineData("ivregress gmm n (w = k), vce(unadjusted)", 7, "wmatrix(unadjusted)")]
    [InlineData("regress n w, vce(hac 4)", 7, "kernel")]
    [InlineData("xtabond n w, vce(dkraay 1)", 7, "score for each period")]
    [InlineData("regress n w; estat overid", 8, "overid")]
    [InlineData("regress n w k, robust; boottest (w) (k)", 8, "one restriction")]
    [InlineData("regress n w k, robust; boottest w k", 8, "one restriction")]
    public void Mistakes_are_refused(string commands, int line, string words) =>
        Script.OnFirms(commands).IsRefused(line, words);
}
