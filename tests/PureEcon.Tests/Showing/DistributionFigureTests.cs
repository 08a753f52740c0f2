using PureEcon.Binary;
using PureEcon.Linear;
using PureEcon.Plots;
using PureEcon.Treatment;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class DistributionFigureTests
{
    private static readonly Dataset Small = Data(("x", [4, 1, 3, 2, 9, 7]), ("g", [0, 0, 0, 0, 1, 1]));

    [Fact]
    public void A_quantile_plot_draws_each_groups_ordered_values()
    {
        var chart = new QuantilePlot("x") { By = "g" }
            .Run(Small)
            .Succeeds();
        Assert.Equal(
            [(0.125, 1), (0.375, 2), (0.625, 3), (0.875, 4)],
            chart.Series[0].Points.Select(point => (point.X, point.Y))
        );
        Assert.Equal([7, 9], chart.Series[1].Points.Select(point => point.Y));
    }

    [Fact]
    public void Groups_share_a_histograms_bins_and_have_their_own_totals()
    {
        var chart = new Histogram("x")
        {
            By = "g",
            Bins = 2,
            Scale = HistogramScale.Fraction,
        }
            .Run(Small)
            .Succeeds();
        Assert.Equal([(1, 3, 1), (5, 7, 0)], chart.Series[0].Points.Select(bar => (bar.Low, bar.High, bar.Y)));
        Assert.Equal([(3, 5, 0), (7, 9, 1)], chart.Series[1].Points.Select(bar => (bar.Low, bar.High, bar.Y)));
    }

    [Fact]
    public void Layers_have_their_own_rows_jitter_and_fit()
    {
        var chart = new LayeredPlot([
            new("g", "x") { Jitter = 0.01 },
            new("g", "x", Mark.Line) { Where = "x > 2" },
            new("g", "x", Mark.Line) { AsRegressionLine = true },
        ])
            .Run(Small)
            .Succeeds();
        Assert.All(
            chart.Series[0].Points,
            point => Assert.InRange(Math.Abs(point.Y - Math.Round(point.Y)), 1e-9, 0.01)
        );
        Assert.Equal([3, 4, 7, 9], chart.Series[1].Points.Select(point => point.X));
        var fit = Small.Fit(new LinearRegression("g", "x")).Succeeds().Coefficients;
        Assert.All(chart.Series[2].Points, end => Close(fit[0].Value * end.X + fit[1].Value, end.Y));
        new LayeredPlot([]).Run(Small).Fails("layers");
        new LayeredPlot([new("g", "x") { Jitter = -1 }]).Run(Small).Fails("jitter");
    }

    [Fact]
    public void Matching_on_a_score_has_the_overlap_that_weighting_by_it_has()
    {
        var data = Firms.Transform(new Generate("d", "w > 3.15")).Succeeds();
        var score = new Logit("d", "k ys");
        var matched = data.Fit(new ScoreMatching("n", score)).Succeeds();
        var (own, weighted) = (
            new OverlapPlot().Run(matched).Succeeds(),
            new OverlapPlot().Run(data.Fit(new InverseProbabilityWeighting("n", score)).Succeeds()).Succeeds()
        );
        Assert.All(
            Enumerable.Range(0, 200),
            i => Assert.Equal(weighted.Series[1].Points[i].Y, own.Series[1].Points[i].Y, 1e-6)
        );
        var medians = new CovariatePlot { AsBoxes = true }
            .Run(matched)
            .Succeeds()
            .Series[0]
            .Points.Select(box => box.X)
            .ToArray();
        Assert.True(Math.Abs(medians[0] - medians[1]) < Math.Abs(medians[2] - medians[3]) / 2);
        new OverlapPlot { Level = 2 }
            .Run(matched)
            .Fails("no level 2");
    }
}
