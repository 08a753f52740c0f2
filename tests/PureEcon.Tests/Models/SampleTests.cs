using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

/// <summary>Which rows a model uses: missing values, weights, lags and the panel key.</summary>
public class SampleTests
{
    private static Replace Blank(string name, string where) => new(name, double.NaN) { Where = where };

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void Rows_without_a_regressor_or_a_cluster_leave_the_sample_together(string name)
    {
        var model = EveryModel.Named(name) with { Vce = Vce.Cluster("region") };
        var fit = model
            .Estimate(StaffAfter(Blank("x1", "id == 2 & t == 1"), Blank("region", "id == 5")))
            .Succeeds();
        fit.SameAs(model.Estimate(StaffAfter(new Drop("id == 2 & t == 1 | id == 5"))).Succeeds());
        fit.Noted(NoteKind.RowsDropped, "x1 (1)");
        fit.Noted(NoteKind.RowsDropped, "region (");
    }

    [Fact]
    public void Rows_with_zero_or_missing_weights_are_not_counted()
    {
        var data = StaffAfter(
            new Keep("_n <= 32"),
            new Replace("rw", 0) { Where = "_n <= 9" },
            Blank("rw", "_n == 10")
        );
        var fit = data.Fit(new LinearRegression("y", "x1 x2") { Weights = Weights.Analytic("rw") }).Succeeds();
        Assert.Equal((22, 19), (fit.Observations, fit.ResidualDf()));
        Assert.Equal(
            Enumerable.Range(1, 32).Select(row => row > 10 ? 1.0 : 0),
            fit.InSample(data).Numbers.ToArray()
        );
    }

    [Fact]
    public void Frequency_weights_equal_the_expanded_data_under_every_analytic_variance()
    {
        var expanded = Staff
            .TakeRows(Staff.Values("rf").SelectMany((copies, row) => Enumerable.Repeat(row, (int)copies)))
            .Succeeds();
        Vce[] variances = [.. EveryModel.Variances.SkipLast(1), Vce.Hc2(adjustDegreesOfFreedom: true)];
        Assert.All(
            variances,
            vce =>
            {
                var model = new LinearRegression("y", "x1 ib(freq).job") { Vce = vce };
                var (expected, fit) = (
                    expanded.Fit(model).Succeeds(),
                    Staff.Fit(model with { Weights = Weights.Frequency("rf") }).Succeeds()
                );
                static double[] Figures(LinearRegressionFit each) =>
                    [
                        each.Observations,
                        each.LogLikelihood,
                        each.Squares.AdjustedRSquared,
                        each.ModelTest.Present().Statistic,
                        .. each.Coefficients.Select(row => row.High),
                    ];
                fit.SameAs(expected);
                Match(Figures(expected), Figures(fit));
                fit.Postestimate(new Margins { Levels = "job" })
                    .Succeeds()
                    .SameAs(expected.Postestimate(new Margins { Levels = "job" }).Succeeds());
            }
        );
    }

    [Fact]
    public void Frequency_weights_in_fixed_effects_repeat_rows_within_their_panel()
    {
        var expanded = Staff
            .TakeRows(Staff.Values("pf").SelectMany((copies, row) => Enumerable.Repeat(row, (int)copies)))
            .Transform(new DeclarePanel("id"));
        Assert.All(
            [Vce.Conventional, Vce.Robust, Vce.Hc2(), Vce.Jackknife()],
            vce =>
            {
                var model = new FixedEffects("y", "x1 x2") { Vce = vce };
                var (expected, fit) = (
                    expanded.Fit(model).Succeeds(),
                    Staff.Fit(model with { Weights = Weights.Frequency("pf") }).Succeeds()
                );
                static double[] Figures(FixedEffectsFit each) =>
                    [
                        each.Observations,
                        each.Panels.Mean,
                        each.RSquared.Between,
                        each.RSquared.Overall,
                        each.Components.Panel,
                        each.EffectsCorrelation,
                    ];
                fit.SameAs(expected);
                Match(Figures(expected), Figures(fit));
            }
        );
    }

    [Fact]
    public void A_lag_crosses_neither_a_gap_nor_a_panel()
    {
        var data = Data(
                ("id", [1, 1, 1, 2, 2, 2, 2]),
                ("year", [1991, 1992, 1994, 1993, 1995, 1996, 1997]),
                ("x", [1, 4, 2, 8, 5, 7, 3]),
                ("y", [2, 7, 1, 8, 2, 9, 4])
            )
            .Transform(new DeclarePanel("id", "year"))
            .Succeeds();
        var fit = data.Fit(new LinearRegression("y", "L.x")).Succeeds();
        Assert.Equal([0, 1, 0, 0, 0, 1, 1], fit.InSample(data).Numbers.ToArray());
    }

    [Fact]
    public void A_lag_is_taken_before_the_condition()
    {
        var fit = Staff.Fit(new LinearRegression("y", "L.x1") { Where = "t == 2 | t == 4" }).Succeeds();
        fit.SameAs(
            StaffAfter(new Generate("before", "L.x1"), new Keep("t == 2 | t == 4"))
                .Fit(new LinearRegression("y", "before"))
                .Succeeds()
        );
    }

    [Theory]
    [InlineData("L.D.x1")]
    [InlineData("D.L.x1")]
    [InlineData("LD.x1")]
    [InlineData("F.L2.D.x1")]
    public void Lags_and_differences_nest_in_any_order(string term) =>
        Staff
            .Fit(new FixedEffects("y", term))
            .Succeeds()
            .SameAs(
                StaffAfter(new Generate("change", "L.x1 - L2.x1")).Fit(new FixedEffects("y", "change")).Succeeds()
            );

    [Fact]
    public void A_repeated_panel_key_is_refused_by_name() =>
        Assert.IsType<RepeatedPanelKey>(
            Staff
                .Transform(new Replace("t", 1) { Where = "id == 1 & t == 2" })
                .Fit(new FixedEffects("y", "x1"))
                .Fails("id = 1", "t = 1", "Drop or collapse")
        );

    [Fact]
    public void A_row_without_a_panel_id_is_left_out_with_a_note()
    {
        var model = new FixedEffects("y", "x1");
        var fit = StaffAfter(Blank("id", "_n == 1"), new DeclarePanel("id", "t")).Fit(model).Succeeds();
        fit.SameAs(StaffAfter(new Drop("_n == 1")).Fit(model).Succeeds());
        fit.Noted(NoteKind.RowsDropped, "missing in 1 row");
    }

    [Fact]
    public void A_panel_id_that_goes_missing_after_the_declaration_is_noted_too() =>
        StaffAfter(Blank("id", "_n == 1"))
            .Fit(new FixedEffects("y", "x1"))
            .Succeeds()
            .Noted(NoteKind.RowsDropped, "missing in 1 row");

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void Sorting_the_rows_after_declaring_the_panel_changes_no_fit(string name)
    {
        var model = EveryModel.Named(name, "y", "x1 L.x2 i.job") with { Vce = Vce.Cluster("region") };
        var expected = model.Estimate(Staff).Succeeds();
        Assert.All(["t", "x2"], key => model.Estimate(StaffAfter(new Sort(key))).Succeeds().SameAs(expected));
    }
}
