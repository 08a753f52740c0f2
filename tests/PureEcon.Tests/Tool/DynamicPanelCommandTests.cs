using PureEcon.Panel;
using static PureEcon.Panel.InstrumentSet;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class DynamicPanelCommandTests
{
    [Fact]
    public void Xtdpd_translates_every_kind_of_instrument()
    {
        var model = new DynamicPanel(
            "n",
            "L(1/2).n w k",
            GmmForDifferences("n", 2, 4),
            GmmForDifferences("w", 1, collapse: true),
            GmmForLevels("n", 2),
            ForBoth("k", differenced: false),
            ForDifferences("ys"),
            ForLevels("sector")
        )
        {
            TwoStep = true,
            Vce = Vce.Robust,
        };
        Script
            .OnFirms(
                "xtdpd L(0/2).n w k, dgmmiv(n, lagrange(2 4)) dgmmiv(w, lag(1 .) collapse) lgmmiv(n, lag(2)) "
                    + "iv(k, nodifference) div(ys) liv(sector) hascons twostep vce(robust)"
            )
            .Shows(Firms.Fit(model).Succeeds().Coefficients);
    }

    [Theory]
    [InlineData(
        "xtabond n k, lags(2) maxldep(3) pre(w, lagstruct(1,2)) inst(ys)",
        "xtdpd L(0/2).n L(0/1).w k, dgmmiv(n, lag(2 4)) dgmmiv(L.w, lag(1 2)) div(k) div(ys, nodifference) vce(gmm)"
    )]
    [InlineData(
        "xtabond n, endogenous(w k) maxlags(2) collapse noconstant",
        "xtdpd n L.n w k, dgmmiv(n, collapse) dgmmiv(w k, lag(2 3) collapse) noconstant"
    )]
    [InlineData(
        "xtdpdsys n ys, pre(w) endogenous(k) twostep",
        "xtdpd n L.n w k ys, dgmmiv(n) dgmmiv(w, lag(1 .)) dgmmiv(k) div(ys) lgmmiv(n) lgmmiv(w, lag(0)) lgmmiv(k) hascons twostep"
    )]
    public void Each_shorthand_equals_its_expansion(string shorthand, string expansion)
    {
        var (actual, expected) = (Script.OnFirms(shorthand), Script.OnFirms(expansion));
        Assert.Equal(expected.Terms(), actual.Terms());
        Assert.Equal(expected.Column("estimate"), actual.Column("estimate"));
        Assert.Equal(expected.Column("se"), actual.Column("se"));
    }

    [Fact]
    public void Estat_and_predict_give_the_librarys_results()
    {
        const string Command = "xtabond n w k, artests(3)";
        var fit = Firms.Fit(DynamicPanel.ArellanoBond("n", "w k") with { SerialCorrelationOrder = 3 }).Succeeds();
        Script After(string more) => Script.OnFirms($"{Command}; {more}");
        Assert.Equal(fit.Postestimate(new SarganTest()).Succeeds().Statistic, After("estat sargan").Stat("chi2"));
        Assert.Equal(fit.Postestimate(new HansenTest()).Succeeds().Statistic, After("estat hansen").Stat("chi2"));
        Assert.Equal(fit.SerialCorrelation.OfOrder(3).Succeeds().Statistic, After("estat abond").Stat("arm3"));
        Assert.Equal(2, After("estat hansen, difference").Terms().Length);
        Assert.Equal(0, After("predict double r, e; summarize r").Stat("mean"), 1e-12);
        Assert.Equal(751, After("predict r, e difference; summarize r").Stat("N"));
    }

    [Theory]
    [InlineData("xtdpd n L.n w, div(w)", "dgmmiv")]
    [InlineData("xtdpd n L.n, dgmmiv()", "needs a variable")]
    [InlineData("xtdpd n L.n, dgmmiv(n, lag(1 2 3))", "one or two numbers")]
    [InlineData("xtdpd n L.n, dgmmiv(n, passthru)", "passthru")]
    [InlineData("xtabond n, diffvars(w)", "diffvars")]
    public void Mistakes_are_refused(string command, string words) => Script.OnFirms(command).IsRefused(7, words);
}
