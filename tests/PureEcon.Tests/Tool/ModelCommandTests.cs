using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Script;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Each command gives exactly what the record that it stands for gives.</summary>
public class ModelCommandTests
{
    private static readonly LinearRegression Ols = new("n", "w k");
    private static readonly FixedEffects Within = new("n", "w k");
    private static readonly PopulationAveraged Gee = new("n", "w k");

    private static readonly Dictionary<string, Model> Models = new()
    {
        ["reg n w k"] = Ols,
        ["regress n w k, noc l(90)"] = Ols with { Constant = false, ConfidenceLevel = 0.9 },
        ["reg D.n L(0/1).wag i.sec##c.cap"] = new LinearRegression("D.n", "L(0/1).wage i.sector##c.capital"),
        ["reg n w k if year > 1980 [w=emp]"] = Ols with
        {
            Where = "year > 1980",
            Weights = Weights.Analytic("emp"),
        },
        ["reg n w k [fw=sector]"] = Ols with { Weights = Weights.Frequency("sector") },
        ["reg n w k [pw=1/emp]"] = Ols with { Weights = Weights.Sampling("1/emp") },
        ["reg n w k [iw=sector]"] = Ols with { Weights = Weights.Importance("sector") },
        ["reg n w k, vce(ols)"] = Ols,
        ["reg n w k, r"] = Ols with { Vce = Vce.Robust },
        ["reg n w k,vce(r)level(95)"] = Ols with { Vce = Vce.Robust },
        ["reg n w k, robust cluster(firm)"] = Ols with { Vce = Vce.Cluster("firm") },
        ["reg n w k, vce(cl fi year)"] = Ols with { Vce = Vce.Cluster("firm", "year") },
        ["reg n w k, vce(hc2 sector, dfadjust)"] = Ols with { Vce = Vce.Hc2("sector", true) },
        ["reg n w k, vce(hc3)"] = Ols with { Vce = Vce.Hc3() },
        ["reg n w k, vce(jack, cluster(sector))"] = Ols with { Vce = Vce.Jackknife("sector") },
        ["set seed 4; reg n w k, vce(bootstrap)"] = Ols with { Vce = Vce.Bootstrap(50, 4) },
        ["reg n w k, vce(boot, r(9) seed(2) cl(firm) nodots)"] = Ols with { Vce = Vce.Bootstrap(9, 2, "firm") },
        ["areg n w k, a(sector)"] = Ols with { Absorb = "sector" },
        ["xtreg n w k"] = new RandomEffects("n", "w k"),
        ["xtreg n w k, re sa theta"] = new RandomEffects("n", "w k") { Method = ComponentsMethod.SwamyArora },
        ["xtreg n w k, fe vce(robust)"] = Within with { Vce = Vce.Robust },
        ["xtreg n w k, fe absorb(year)"] = Within with { Absorb = "year" },
        ["xtreg n w k, fe vce(bootstrap, reps(9))"] = Within with { Vce = Vce.Bootstrap(9) },
        ["xtreg n w k, be"] = new BetweenEffects("n", "w k"),
        ["xtreg n w k, be wls"] = new BetweenEffects("n", "w k") { WeightBySize = true },
        ["xtreg n w k, cre"] = new CorrelatedRandomEffects("n", "w k"),
        ["xtreg n w k, fd"] = new FirstDifferences("n", "w k"),
        ["xtreg n w k, mle nolog nocons"] = new MaximumLikelihoodRandomEffects("n", "w k") { Constant = false },
        ["xtreg n w k, pa"] = Gee,
        ["xtgee n w k, f(gau) link(i) corr(ind)"] = Gee with { Correlation = Correlation.Independent },
        ["xtreg n w k, pa corr(ar1) nmp"] = Gee with
        {
            Correlation = Correlation.Autoregressive(),
            SmallSampleScale = true,
        },
        ["xtreg n w k if year != 1980, pa c(ar 2) force"] = Gee with
        {
            Correlation = Correlation.Autoregressive(2),
            IgnoreGaps = true,
            Where = "year != 1980",
        },
        ["xtreg D.n w, pa corr(sta 2)"] = new PopulationAveraged("D.n", "w")
        {
            Correlation = Correlation.Stationary(2),
        },
        ["xtreg D.n w, pa corr(non 1)"] = new PopulationAveraged("D.n", "w")
        {
            Correlation = Correlation.Nonstationary(),
        },
        ["xtreg D.n w if year < 1981, pa corr(uns)"] = new PopulationAveraged("D.n", "w")
        {
            Correlation = Correlation.Unstructured,
            Where = "year < 1981",
        },
        ["xtreg n w k, pa offset(ys) scale(2)"] = Gee with { Offset = "ys", Dispersion = Dispersion.Fixed(2) },
        ["xtreg n w k, pa vce(r) rgf tol(.01) iter(9)"] = Gee with
        {
            Vce = Vce.Robust,
            SmallSampleRobust = true,
            Stopping = new(0.01, 9),
        },
        [@"matrix R = (1, 1/2 \ .5, 1); xtreg n w k if inlist(year, 1980, 1981), pa corr(fixed R)"] = Gee with
        {
            Correlation = Correlation.Fixed(Matrix.Create(2, 2, (i, j) => i == j ? 1 : 0.5)),
            Where = "inlist(year, 1980, 1981)",
        },
    };

    public static TheoryData<string> Commands => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_command_fits_its_record(string command)
    {
        var (run, fit) = (OnFirms(command), Models[command].Estimate(Firms).Succeeds());

        run.Shows(fit.Coefficients);
        Assert.Equal(fit.Observations, run.Stat("N"));
    }

    [Fact]
    public void Stored_results_have_Statas_names()
    {
        var (run, fit) = (OnFirms("xtreg n w k, fe vce(cluster firm)"), Firms.Fit(Within).Succeeds());

        Assert.Equal([140, 140, 7, 9, 139], new[] { "N_g", "N_clust", "g_min", "g_max", "df_r" }.Select(run.Stat));
        Assert.Equal((fit.RSquared.Within, fit.Components.PanelShare), (run.Stat("r2_w"), run.Stat("rho")));
    }

    [Theory]
    [InlineData("regress", "OUTCOME [REGRESSORS]")]
    [InlineData("areg n w", "absorb(")]
    [InlineData("reg n w, vce(bayes)", "'bayes' is not a known kind of variance")]
    [InlineData("reg n w, vce(cluster)", "needs a variable")]
    [InlineData("reg n w, vce(robust firm)", "takes no variables")]
    [InlineData("reg n w, vce(robust) cluster(firm)", "not both")]
    [InlineData("reg n w, vce(boot, strata(firm))", "option strata()")]
    [InlineData("xtreg n w, fe re", "cannot be combined")]
    [InlineData("xtreg n w, fe sa", "option sa")]
    [InlineData("xtreg n w, fe theta", "option theta")]
    [InlineData("xtreg n w, re wls", "option wls")]
    [InlineData("xtreg n w, fe noconstant", "option noconstant")]
    [InlineData("xtreg n w, pa corr(exc 2)", "takes no order")]
    [InlineData("xtreg n w, pa corr(fixed R)", "no matrix 'R'")]
    [InlineData("xtgee n w, family(poisson)", "zero or more")]
    [InlineData(@"matrix R = (1, 2 \ 3)", "one length")]
    public void An_option_that_does_not_apply_is_refused(string command, string words) =>
        OnFirms(command).IsRefused(7, words);
}
