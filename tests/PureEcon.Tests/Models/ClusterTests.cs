using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

public class ClusterTests
{
    private static readonly LinearRegression Plain = new("y", "x1 x2 z");

    [Fact]
    public void The_joint_test_has_the_degrees_of_freedom_of_the_clusters()
    {
        var fit = Staff.Fit(Plain with { Vce = Vce.Cluster("region") }).Succeeds();
        var test = fit.ModelTest.Present();
        Assert.Equal(
            (TestDistribution.F, 3, 13),
            (test.Distribution, test.DegreesOfFreedom, test.DenominatorDegreesOfFreedom.Present())
        );
        Close(fit.Coefficients[1].PValue, new WaldTest("x2").Run(fit).Succeeds().PValue);
    }

    [Fact]
    public void Nothing_is_clustered_unasked()
    {
        Assert.True(Staff.Fit(new FixedEffects("y", "x1")).Succeeds().Variance.Clusters.IsNone);
        Assert.True(Staff.Fit(Plain with { Vce = Vce.Robust }).Succeeds().Variance.Clusters.IsNone);
    }

    [Fact]
    public void Two_clusters_are_shown_and_support_no_test_beyond_their_rank()
    {
        var fit = Staff.Fit(Plain with { Vce = Vce.Cluster("union") }).Succeeds();
        Assert.Equal((2, 1), (fit.Variance.Clusters.Present(), fit.ResidualDf()));
        Assert.Contains("Clusters of union", $"{fit}", StringComparison.Ordinal);
        Assert.True(fit.ModelTest.IsNone);
        fit.Noted(NoteKind.Unavailable, "clusters are too few");
        new WaldTest("x1", "x2").Run(fit).Fails("too few clusters");
    }

    [Fact]
    public void An_indefinite_covariance_with_a_positive_diagonal_is_repaired_as_in_sandwich()
    {
        var fit = StaffAfter(new Generate("rare", "id == 5"))
            .Fit(new LinearRegression("y", "x1 rare") { Vce = Vce.Cluster("job", "union") })
            .Succeeds();
        fit.HasErrors([0.131370643762, 0.435162735286, 0.404240138503]);
        fit.Noted(NoteKind.IndefiniteVariance, "negative eigenvalues");
        var covariance = fit.Coefficients.Covariance;
        Assert.Equal(Matrix.Create(3, 3, (i, j) => covariance[j, i]), covariance);
    }

    [Fact]
    public void The_repair_survives_a_regressor_far_from_zero()
    {
        static LinearRegressionFit Fit(string shifted) =>
            StaffAfter(new Generate("rare", "id == 5"), new Generate("far", shifted))
                .Fit(new LinearRegression("y", "far rare") { Vce = Vce.Cluster("job", "union") })
                .Succeeds();
        var (far, farther) = (Fit("round(1024 * x1) / 1024 + 1e6"), Fit("round(1024 * x1) / 1024 + 1e9"));
        farther.Noted(NoteKind.IndefiniteVariance, "negative eigenvalues");
        Match(far.Errors()[..2], farther.Errors()[..2]);
    }

    [Fact]
    public void A_negative_two_way_variance_of_a_lone_regressor_becomes_zero_with_a_note()
    {
        var data = Data(("y", [1, -1, -1, 1]), ("x", [1, 1, 1, 1]), ("a", [0, 0, 1, 1]), ("b", [0, 1, 0, 1]));
        var fit = data.Fit(new LinearRegression("y", "x") { Constant = false, Vce = Vce.Cluster("a", "b") })
            .Succeeds();
        Assert.Equal([0], fit.Errors());
        fit.Noted(NoteKind.IndefiniteVariance, "negative eigenvalues");
    }

    [Fact]
    public void Clusters_of_one_row_give_the_robust_variance() =>
        StaffAfter(new Generate("row", "_n"))
            .Fit(Plain with { Vce = Vce.Cluster("row") })
            .Succeeds()
            .HasErrors(Staff.Fit(Plain with { Vce = Vce.Robust }).Succeeds().Errors());

    [Fact]
    public void A_leverage_of_one_is_noted() =>
        StaffAfter(new Generate("rare", "_n == 1"))
            .Fit(new LinearRegression("y", "x1 rare") { Vce = Vce.Hc3() })
            .Succeeds()
            .Noted(NoteKind.Caution, "single row");

    [Fact]
    public void One_cluster_is_refused() =>
        Staff
            .Fit(Plain with { Vce = Vce.Cluster("region"), Where = "region == 1" })
            .Fails("one cluster", "'region'");
}
