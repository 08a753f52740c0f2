using PureEcon.Linear;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

public class LinearRegressionTests
{
    private static readonly LinearRegression Plain = new("y", "x1 x2");

    private static LinearRegressionFit Fit(LinearRegression model) => Staff.Fit(model).Succeeds();

    private static LinearRegressionFit Fit(Vce vce) => Fit(Plain with { Vce = vce });

    [Fact]
    public void Coefficients_and_header_match_lm()
    {
        var fit = Fit(Plain);
        fit.Has(
            [1.19053447332, -0.394920075849, 10.2178029993],
            [0.0825147424218, 0.0943338409118, 0.277174177131]
        );
        Assert.Equal(["x1", "x2", "_cons"], fit.Coefficients.Names);
        Assert.Equal((267, 264), (fit.Observations, fit.ResidualDf()));
        Match(
            [0.472547606691, 0.468551755226, 1.47207291033, 118.259552662, -480.589401737],
            [
                fit.Squares.RSquared,
                fit.Squares.AdjustedRSquared,
                fit.Squares.RootMeanSquaredError,
                fit.ModelTest.Present().Statistic,
                fit.LogLikelihood,
            ]
        );
    }

    [Fact]
    public void Tests_and_intervals_use_t_at_the_chosen_level()
    {
        var row = Fit(Plain with { ConfidenceLevel = 0.9 }).Coefficients["x2"].Succeeds();
        Match(
            [-4.18640937369, 3.86436267733e-05, -0.550631844563, -0.239208307135],
            [row.Statistic, row.PValue, row.Low, row.High]
        );
        Assert.Equal(row, Fit(Plain).Coefficients.AtLevel(0.9).Succeeds()[1]);
    }

    [Fact]
    public void Without_a_constant_the_total_sum_of_squares_is_not_centred()
    {
        var fit = Fit(Plain with { Constant = false });
        fit.Has([4.00857085978, 0.514227251842], [0.0768784740857, 0.225333937852]);
        Match([0.930736511658, 0.93021376835], [fit.Squares.RSquared, fit.Squares.AdjustedRSquared]);
    }

    [Fact]
    public void Heteroskedasticity_robust_errors_match_sandwich()
    {
        Fit(Vce.Robust).HasErrors([0.0746751603613, 0.0879118509747, 0.249053702997]);
        Fit(Vce.Hc2()).HasErrors([0.0748099722931, 0.0880790626318, 0.249455955333]);
        Fit(Vce.Hc3()).HasErrors([0.075371087033, 0.0887483271334, 0.251279530441]);
        Assert.Equal(264, Fit(Vce.Robust).ResidualDf());
    }

    [Fact]
    public void Clustered_errors_match_sandwich_in_one_two_and_three_ways()
    {
        Fit(Vce.Cluster("region")).HasErrors([0.0739349379578, 0.105586347664, 0.315435595765]);
        Fit(Vce.Cluster("region", "trade")).HasErrors([0.0805044473533, 0.0805317938589, 0.316342140217]);
        Fit(Vce.Cluster("region", "trade", "plant")).HasErrors([0.0607520142158, 0.0649739773206, 0.250856304203]);
        Assert.Equal(8, Fit(Vce.Cluster("region", "trade")).ResidualDf());
    }

    [Fact]
    public void Bias_reduced_cluster_errors_match_clubSandwich()
    {
        Fit(Vce.Hc2("region")).HasErrors([0.0746937757286, 0.105546242508, 0.317467631513]);
        Fit(Vce.Hc3("region")).HasErrors([0.0786447764042, 0.109957814071, 0.332986865889]);
        Assert.Equal(13, Fit(Vce.Hc2("region")).ResidualDf());
    }

    [Fact]
    public void Adjusted_degrees_of_freedom_match_clubSandwich()
    {
        static IEnumerable<double> Adjusted(string cluster) =>
            Fit(Vce.Hc2(cluster, adjustDegreesOfFreedom: true))
                .Coefficients.Select(row => row.DegreesOfFreedom.Present());
        Match([11.7240231295, 11.6437805309, 12.0297618524], Adjusted("region"));
        Match([104.580128598, 95.8602646931, 97.1382747005], Adjusted(null));
    }

    [Fact]
    public void Analytic_weights_match_lm()
    {
        var model = Plain with { Weights = Weights.Analytic("rw") };
        var fit = Fit(model);
        fit.Has([1.19497658844, -0.378812963272, 10.2195579379], [0.0809369119765, 0.0922016378609, 0.26748371071]);
        Match([0.475813277458, 1.45453321029], [fit.Squares.RSquared, fit.Squares.RootMeanSquaredError]);
        Fit(model with { Vce = Vce.Hc2() }).HasErrors([0.0783144109055, 0.0937995350433, 0.259308014721]);
        Fit(model with { Vce = Vce.Cluster("region") }).HasErrors([0.0749963685098, 0.12790391038, 0.318930991179]);
    }

    [Fact]
    public void Sampling_weights_imply_robust_errors()
    {
        var fit = Fit(Plain with { Weights = Weights.Sampling("1000 * rw") });
        fit.Has(
            [1.19497658844, -0.378812963272, 10.2195579379],
            [0.0780658416137, 0.0934457484663, 0.258510022299]
        );
        Assert.Equal(Vce.Robust, fit.Variance.Vce);
    }

    [Fact]
    public void Frequency_weights_count_as_rows()
    {
        var fit = Fit(Plain with { Weights = Weights.Frequency("rf") });
        fit.Has(
            [1.23271918244, -0.407509430906, 10.0378772635],
            [0.0492810598806, 0.0579883263774, 0.166183299206]
        );
        Assert.Equal(666, fit.Observations);
    }

    [Fact]
    public void Importance_weights_count_as_rows_except_in_a_sandwich()
    {
        var model = Plain with { Weights = Weights.Importance("rw") };
        Fit(model)
            .Has(
                [1.19497658844, -0.378812963272, 10.2195579379],
                [0.0597339239036, 0.0680476371692, 0.197411183981]
            );
        Close(487.68, Fit(model).Observations);
        Fit(model with { Vce = Vce.Robust }).HasErrors([0.0780658416137, 0.0934457484663, 0.258510022299]);
    }

    [Fact]
    public void An_absorbed_factor_matches_lm_with_indicators()
    {
        var model = Plain with { Absorb = "plant" };
        var fit = Fit(model);
        fit.StartsWith([1.18914053641, -0.407455834361], [0.0842898850357, 0.0959953993577]);
        Match(
            [258, 0.479769101403, 0.463637910749],
            [fit.ResidualDf(), fit.Squares.RSquared, fit.Squares.AdjustedRSquared]
        );
        Fit(model with { Vce = Vce.Robust }).StartsWith([], [0.0749074021482, 0.0891632760094]);
        Fit(model with { Vce = Vce.Cluster("region") }).StartsWith([], [0.0754349190447, 0.108010421102]);
    }

    [Fact]
    public void Two_absorbed_factors_with_weights_match_lm_with_indicators() =>
        Fit(Plain with { Absorb = "plant site", Weights = Weights.Analytic("rw") })
            .StartsWith([1.15409273451, -0.376971032337], [0.083931540743, 0.095171400708]);
}
