using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

/// <summary>Samples that span many blocks of rows, tied to the known answers by repeating their data.</summary>
public class LargeSampleTests
{
    private const int Copies = 150;

    private static readonly Dataset Stacked = Dataset
        .Of(
            Staff.Columns.Select(column =>
                Column.Create(column.Name, Copies * column.Length, row => column[row % column.Length])
            )
        )
        .Transform(new Replace("id", $"id + 100 * floor((_n - 1) / {Staff.RowCount})"), new DeclarePanel("id", "t"))
        .Succeeds();

    [Theory]
    [InlineData("ols")]
    [InlineData("two-way")]
    [InlineData("fe")]
    [InlineData("be")]
    [InlineData("ml")]
    [InlineData("pa")]
    [InlineData("ar")]
    [InlineData("unstructured")]
    [InlineData("fd")]
    public void Copies_of_every_panel_leave_the_estimates_alone_on_any_number_of_threads(string name)
    {
        var model = EveryModel.Named(name) with { Vce = Vce.Cluster("region") };
        var fit = model.Estimate(Stacked, new() { Threads = 1 }).Succeeds();
        fit.HasValues([.. model.Estimate(Staff).Succeeds().Coefficients.Values]);
        Assert.Equal(fit.Coefficients, model.Estimate(Stacked, new() { Threads = 3 }).Succeeds().Coefficients);
    }

    [Fact]
    public void Panels_of_thousands_of_rows_match_least_squares_with_indicators_or_clusters()
    {
        var data = Stacked.Transform(new DeclarePanel("job")).Succeeds();
        var indicators = data.Fit(new LinearRegression("y", "x1 x2 i.job")).Succeeds();
        data.Fit(new FixedEffects("y", "x1 x2"))
            .Succeeds()
            .StartsWith([.. indicators.Coefficients.Values.Take(2)], indicators.Errors()[..2]);
        data.Fit(
                new PopulationAveraged("y", "x1 x2")
                {
                    Correlation = Correlation.Independent,
                    SmallSampleRobust = true,
                    Vce = Vce.Robust,
                }
            )
            .Succeeds()
            .HasErrors(
                data.Fit(new LinearRegression("y", "x1 x2") { Vce = Vce.Cluster("job") }).Succeeds().Errors()
            );
    }
}
