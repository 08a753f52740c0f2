using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

public class AccuracyTests
{
    // A multiple of 1/1024 takes a shift of 1e9 without rounding, so any difference is the estimator's.
    private static readonly Dataset Near = StaffAfter(
        new Replace("x1", "round(1024 * x1) / 1024"),
        new Replace("y", "round(1024 * y) / 1024")
    );
    private static readonly Dataset Far = Near.Transform(new Replace("x1", "x1 + 1e9")).Succeeds();

    /// <summary>The figures solve the normal equations in exact rational arithmetic.</summary>
    [Fact]
    public void Least_squares_has_eleven_correct_digits_on_Longleys_data()
    {
        var fit = Shipped("longley").Fit(new LinearRegression("employment", "deflator-year")).Succeeds();
        (double Value, double Error)[] exact =
        [
            (15.0618722713733, 84.9149257747669),
            (-0.035819179292591, 0.0334910077722432),
            (-2.02022980381683, 0.488399681651699),
            (-1.03322686717359, 0.214274163161675),
            (-0.0511041056535807, 0.22607320006937),
            (1829.15146461355, 455.478499142212),
            (-3482258.63459582, 890420.383607373),
        ];
        Match(exact.Select(row => row.Value), fit.Coefficients.Values, relative: 1e-11);
        Match(exact.Select(row => row.Error), fit.Errors(), relative: 1e-11);
        Close(304.854073561965, fit.Squares.RootMeanSquaredError, relative: 1e-11);
    }

    [Theory]
    [InlineData("ols")]
    [InlineData("fe")]
    [InlineData("two-way")]
    [InlineData("be")]
    [InlineData("re")]
    [InlineData("ml")]
    [InlineData("fd")]
    public void Slopes_and_their_errors_survive_adding_a_billion_to_a_regressor(string name) =>
        Assert.All(
            [Vce.Conventional, Vce.Robust, Vce.Cluster("region"), Vce.Jackknife("region")],
            vce =>
            {
                var model = EveryModel.Named(name) with { Vce = vce };
                var (near, far) = (model.Estimate(Near).Succeeds(), model.Estimate(Far).Succeeds());
                far.StartsWith([.. near.Coefficients.Values.Take(2)], near.Errors()[..2]);
                Close(near.ModelTest.Present().Statistic, far.ModelTest.Present().Statistic);
                Assert.Equal(near.Coefficients.Rank, far.Coefficients.Rank);
            }
        );

    /// <summary>A level is a difference of terms near 1e9, where doubles are 1e-7 apart; that bounds its accuracy.</summary>
    [Theory]
    [InlineData("ols")]
    [InlineData("fe")]
    [InlineData("re")]
    public void Margins_and_predictions_survive_adding_a_billion_to_a_regressor(string name) =>
        Assert.All(
            [Vce.Conventional, Vce.Robust, Vce.Jackknife("region"), Vce.Bootstrap(20)],
            vce =>
            {
                var model = EveryModel.Named(name, "y", "x1 x2 i.job") with { Vce = vce };
                var (near, far) = (model.Estimate(Near).Succeeds(), model.Estimate(Far).Succeeds());
                var (slopes, levels) = (new Margins { Slopes = "*" }, new Margins { Levels = "job" });
                far.Postestimate(slopes).Succeeds().SameAs(near.Postestimate(slopes).Succeeds());
                var (expected, actual) = (
                    near.Postestimate(levels).Succeeds(),
                    far.Postestimate(levels).Succeeds()
                );
                Match(expected.Values, actual.Values, relative: 1e-7);
                Match(expected.Errors(), actual.Errors(), relative: 1e-5);
                Match(
                    near.Predicted(Prediction.StandardError),
                    far.Predicted(Prediction.StandardError),
                    relative: 1e-5
                );
            }
        );

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void Every_model_converges_with_a_billion_added_to_the_outcome_or_a_regressor(string name)
    {
        var model = EveryModel.Named(name);
        var near = model.Estimate(Near).Succeeds();
        foreach (var data in new[] { Far, Near.Transform(new Replace("y", "y + 1e9")).Succeeds() })
        {
            // Estimating equations stop at a change of 1e-6, and Mundlak's means are rounded near 1e9.
            var far = model.Estimate(data).Succeeds();
            Match(near.Coefficients.Values.Take(2), far.Coefficients.Values.Take(2), relative: 1e-5);
            Match(near.Errors()[..2], far.Errors()[..2], relative: 1e-5);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-12, 0)]
    [InlineData(1e12, 0)]
    [InlineData(1, 1e4)]
    public void A_regressor_with_a_narrow_range_is_kept_at_any_scale(double scale, double shift)
    {
        double[] steps = [4, 5, 7, 8, 10, 11];
        var data = Data(
            ("y", [1, 3, 2, 5, 4, 7]),
            ("step", steps),
            ("x", [.. steps.Select(step => (44.5 + step / 1000) * scale + shift)])
        );
        var (narrow, wide) = (
            data.Fit(new LinearRegression("y", "x")).Succeeds(),
            data.Fit(new LinearRegression("y", "step")).Succeeds()
        );
        Assert.Empty(narrow.Omitted);
        Close(wide.Coefficients[0].Statistic, narrow.Coefficients[0].Statistic, relative: 1e-8);
    }

    [Fact]
    public void A_quadratic_in_calendar_years_is_not_taken_for_collinear()
    {
        var data = Firms.Transform(new Generate("since", "year - 1980")).Succeeds();
        var (raw, centred) = (
            data.Fit(new FixedEffects("n", "c.year##c.year")).Succeeds(),
            data.Fit(new FixedEffects("n", "c.since##c.since")).Succeeds()
        );
        Close(centred.Coefficients[1].Statistic, raw.Coefficients[1].Statistic);
        raw.Postestimate(new Margins { Slopes = "year" })
            .Succeeds()
            .SameAs(centred.Postestimate(new Margins { Slopes = "since" }).Succeeds());
    }
}
