using PureEcon.Treatment;

namespace PureEcon.Tests.Models;

/// <summary>The figures come from R, by known-answers/distributional-effects.R.</summary>
public class DistributionalTests
{
    private const string Arms = "generate d = k > 0; generate z = k + sin(firm*year) > 0; generate g = sector > 4";

    private static readonly Dataset Firms = Support
        .Firms.Transform(
            new Generate("d", "k > 0"),
            new Generate("z", "k + sin(firm*year) > 0"),
            new Generate("g", "sector > 4"),
            new Generate("away", "1 - z")
        )
        .Succeeds();

    private static readonly QuantileEffects Effects = new("n", "d", "w") { Quantiles = [0.25] };
    private static readonly QuantileDecomposition Split = new("n", "w k", "g")
    {
        Quantiles = [0.5],
        GridSize = 20,
        Vce = Vce.Bootstrap(2),
    };

    [Theory]
    [InlineData("ivqte n w (k), quantile(.25) variance", "_se[k]", 0.015167827926)]
    [InlineData("rifreg n w k, quantile(.25)", "_b[w]", 0.00227993711572)]
    [InlineData("rifreg n w k, quantile(.25)", "_se[w]", 0.136429450054)]
    [InlineData("rifreg n w k, quantile(.25) generate(rif); regress rif w k, robust", "_se[w]", 0.136429450054)]
    [InlineData("ivqte n (d), continuous(w) quantile(.25)", "_b[q25]", 2.06963473971)]
    [InlineData("ivqte n (d = z), continuous(w) quantile(.25)", "_b[q25]", 2.43847222627)]
    [InlineData("ivqte n (d = z), continuous(w) quantile(.25)", "e(compliers)", 0.677599509978)]
    [InlineData("ivqte n (d = z), continuous(w) quantile(.25) aai", "_b[d]", 2.63368122198)]
    [InlineData("ivqreg n w (k = z), quantile(.25)", "_b[k]", 0.876450624991)]
    [InlineData("ivqreg2 n w (k = z), quantile(.25)", "_b[k]", 0.815066231363)]
    public void Has_the_figures_of_R(string command, string figure, double expected) =>
        Support.Close(expected, Script.OnFirms($"{Arms}; {command}; display {figure}").Value, 1e-7);

    [Theory]
    [InlineData("loc", 0.114788060464)]
    [InlineData("locsca", 0.0753899542774)]
    [InlineData("qr", 0.0967487205839)]
    [InlineData("logit", 0.129800813313)]
    [InlineData("probit", 0.129800813313)]
    [InlineData("cox", 0.435714592104)]
    public void Decomposes_as_R_does(string method, double expected) =>
        Support.Close(
            expected,
            Script
                .OnFirms(
                    $"{Arms}; cdeco n w k, group(g) method({method}) nreg(20) reps(2) quantiles(.5); display _b[characteristics:q50]"
                )
                .Value,
            1e-7
        );

    [Fact]
    public void A_local_score_is_the_local_logit()
    {
        var local = new Binary.LocalLogit("d", "w")
        {
            Dummies = "g",
            Bandwidths = [2],
            DummyWeights = [0.5],
        }
            .Run(Firms)
            .Succeeds();
        var fit = Firms.Fit(Effects with { Dummies = "g", Bandwidth = 2, DummyWeight = 0.5 }).Succeeds();
        Assert.Equal(local.Fitted.Numbers.ToArray(), fit.Scores.Numbers.ToArray());
    }

    [Fact]
    public void Trimmed_rows_are_counted_and_noted()
    {
        var fit = Firms.Fit(Effects with { Regressors = "z w", Trim = 0.1 }).Succeeds();
        Assert.Equal(fit.Scores.Numbers.ToArray().Count(score => score is >= 0.1 and <= 0.9), fit.Observations);
        Assert.Contains(fit.Notes, note => note.Subject == "Trim");
    }

    [Theory]
    [InlineData("1x", "cannot name")]
    [InlineData("w", "'w'")]
    public void Refuses_a_bad_name_for_the_score(string name, string words) =>
        Script.OnFirms($"{Arms}; ivqte n (d), quantile(.5) generate_p({name})").IsRefused(10, words);

    [Fact]
    public void Refuses_bad_input()
    {
        Firms.Fit(Effects with { Treatment = "sector" }).Fails("'sector'", "0 and 1");
        Firms.Fit(Effects with { Instrument = "away" }).Fails("'away'", "compliers");
        Firms.Fit(Effects with { Instrument = "z", Regressors = "away" }).Fails("'z'", "almost surely");
        Firms.Fit(Effects with { Quantiles = [0.5, 0.5] }).Fails("repeated");
        Firms.Fit(Effects with { Quantiles = [1] }).Fails("between 0 and 1");
        Firms.Fit(Effects with { Trim = 0.5 }).Fails("trim");
        Firms.Fit(Effects with { Vce = Vce.Cluster("firm") }).Fails("Bootstrap");
        Firms.Fit(Effects with { Outcome = "z" }).Fails("density of 'z'");
        Firms.Fit(new ComplierQuantileRegression("n", "d", "away", "w")).Fails("compliers");
        Firms.Fit(new UnconditionalQuantileRegression("n", "w") { Bandwidth = 0 }).Fails("bandwidth");
        Firms.Fit(new UnconditionalQuantileRegression("d", "w") { Where = "k > 0" }).Fails("density of 'd'");
        Firms.Fit(Split with { Group = "sector" }).Fails("two levels");
        Firms.Fit(Split with { Regressors = "i.sector" }).Fails("common support");
        Firms.Fit(Split with { Vce = Vce.Robust }).Fails("bootstrap");
        Firms.Fit(new InstrumentalQuantileRegression("n", "w", "k", "w")).Fails("identify 'k'");
        Firms.Fit(new InstrumentalQuantileRegression("n", "", "k w", "z g")).Fails("one endogenous");
    }
}
