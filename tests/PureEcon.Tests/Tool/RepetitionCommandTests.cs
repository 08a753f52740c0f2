using PureEcon.Linear;
using static PureEcon.Tests.Script;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class RepetitionCommandTests
{
    [Fact]
    public void The_prefixes_alone_are_the_models_own_resampled_variances()
    {
        var model = new LinearRegression("n", "w");
        OnFirms("bootstrap, reps(20) seed(3) cluster(sector): reg n w")
            .Shows(Firms.Fit(model with { Vce = Vce.Bootstrap(20, 3, "sector") }).Succeeds().Coefficients);
        OnFirms("jackknife, cluster(sector): reg n w")
            .Shows(Firms.Fit(model with { Vce = Vce.Jackknife("sector") }).Succeeds().Coefficients);
    }

    [Fact]
    public void Named_statistics_of_any_command_are_resampled_and_leave_no_fit()
    {
        var mean = new Summarize("wage").Measure(("m", summary => summary.Variables[0].Mean));
        var expected = Firms
            .Fit(new Bootstrap(mean) { Replications = 40, Interval = BootstrapInterval.Percentile })
            .Succeeds();
        Assert.Equal(
            expected.Rows[0].Low,
            Assert.Single(OnFirms("bootstrap m = r(mean), reps(40) percentile: summarize wage").Column("low"))
        );
        Assert.Contains(
            "needs a fitted model",
            OnFirms("reg n w; jackknife e(r2), cluster(sector): reg n w; test w").Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void By_runs_a_description_on_each_group()
    {
        var run = OnFirms("bysort sector: summarize wage");
        Assert.Equal(Firms.RowCount, run.Column("n").Sum());
        Assert.Equal("sector = 1", run.Last.GetProperty("rows")[0].GetProperty("group").GetString());
    }
}
