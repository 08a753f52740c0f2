using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

/// <summary>The figures are those that tests/known-answers/instruments.R prints.</summary>
public class KernelVarianceTests
{
    private const string OneFirm = "firm == \"General Motors\"";

    [Theory]
    [InlineData(LagKernel.Bartlett, new[] { 0.0323271121227, 0.053457393455, 123.210936088 })]
    [InlineData(LagKernel.Parzen, new[] { 0.0301374145663, 0.0525857125607, 117.774894559 })]
    [InlineData(LagKernel.QuadraticSpectral, new[] { 0.0345926814654, 0.0552727139802, 130.078579651 })]
    public void HAC_matches_sandwich(LagKernel kernel, double[] errors) =>
        Grunfeld
            .Fit(new LinearRegression("invest", "value capital") { Where = OneFirm, Vce = Vce.Hac(3, kernel) })
            .Succeeds()
            .HasErrors(errors);

    [Fact]
    public void HAC_after_instruments_has_no_factor() =>
        Grunfeld
            .Fit(
                new InstrumentalVariables("invest", "", "value", "capital year")
                {
                    Where = OneFirm,
                    Vce = Vce.Hac(3),
                }
            )
            .Succeeds()
            .HasErrors([0.22478191982, 937.733368197]);

    [Fact]
    public void A_gap_is_a_longer_lag_and_no_lag_crosses_panels() =>
        Known.Match(
            [0.100430556688, 0.035116347632],
            Firms
                .Fit(new FixedEffects("n", "w k") { Where = "year != 1980", Vce = Vce.Hac(2) })
                .Succeeds()
                .Errors()[..2]
        );

    [Fact]
    public void Driscoll_Kraay_matches_plm_and_chooses_its_own_lags()
    {
        var pooled = Firms.Fit(new LinearRegression("n", "w k") { Vce = Vce.DriscollKraay() }).Succeeds();
        pooled.HasErrors([0.0421911672162, 0.0122774241207, 0.115141865305]);
        Assert.Equal((Vce.DriscollKraay(2), 8), (pooled.Variance.Vce, pooled.ResidualDf()));
        Firms
            .Fit(new FixedEffects("n", "w k") { Vce = Vce.DriscollKraay(2) })
            .Succeeds()
            .HasErrors([0.164970740476, 0.0390055027385, 0.510005140186]);
    }

    [Fact]
    public void Rows_without_a_time_are_left_out()
    {
        var model = new LinearRegression("n", "w k") { Vce = Vce.Hac(2) };
        Firms
            .Transform(new Replace("year", ".") { Where = "year == 1980" })
            .Fit(model)
            .Succeeds()
            .SameAs(Firms.Fit(model with { Where = "year != 1980" }).Succeeds());
    }

    [Fact]
    public void What_has_no_lags_is_refused_and_too_many_are_noted()
    {
        var model = new LinearRegression("emp", "wage") { Vce = Vce.Hac(2) };
        Assert.IsType<PanelNotDeclared>(Shipped("empluk").Fit(model).Fails("time variable"));
        Firms.Fit(model with { Vce = Vce.Hac(-1) }).Fails("negative");
        Firms.Fit(model with { Weights = Weights.Frequency("sector") }).Fails("Frequency weights");
        Firms.Fit(model with { Where = "year == 1980" }).Fails("one value of 'year'");
        Assert.All(
            ["be", "ml", "pa"],
            name =>
                (EveryModel.Named(name) with { Vce = Vce.DriscollKraay(1) })
                    .Estimate(Known.Staff)
                    .Fails("each period")
        );
        Firms
            .Fit(model with { Vce = Vce.DriscollKraay(int.MaxValue) })
            .Succeeds()
            .Noted(NoteKind.Caution, "too small");
    }
}
