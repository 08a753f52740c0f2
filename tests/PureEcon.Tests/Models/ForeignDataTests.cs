using PureEcon.Categorical;
using PureEcon.Linear;

namespace PureEcon.Tests.Models;

/// <summary>Data as R and spreadsheets write them: dots in names, and words for levels.</summary>
public class ForeignDataTests
{
    private static readonly Dataset Firms = Support
        .Firms.Transform(
            new Generate("bill.length", "w"),
            new Generate("ph.ecog", "mod(sector, 3)"),
            new Generate("size", """cond(emp < 1, "small", cond(emp < 5, "medium", "large"))""")
        )
        .Succeeds();

    [Fact]
    public void Names_with_dots_stand_in_lists_and_formulas()
    {
        var fit = Firms
            .Fit(new LinearRegression("n", "bill.length L.bill.length i.ph.ecog") { Where = "ph.ecog < 2" })
            .Succeeds();
        Assert.Equal<string>(["bill.length", "L.bill.length", "1.ph.ecog", "_cons"], fit.Coefficients.Names);
        Support.Close(
            fit.Coefficients.Values.Take(3).Sum(),
            fit.Postestimate(new LinearCombination("bill.length + L.bill.length + 1.ph.ecog")).Succeeds()[0].Value
        );
    }

    [Fact]
    public void A_scenario_takes_a_plain_word_for_a_level()
    {
        var fit = Firms.Fit(new LinearRegression("w", "size"));
        Assert.Equal(
            fit.Postestimate(new Margins { At = [Scenario.Of("size", Expr.Text("small"))] }).Succeeds().Values,
            fit.Postestimate(new Margins { At = [Scenario.Of("size", "small")] }).Succeeds().Values
        );
    }

    [Fact]
    public void An_order_that_is_only_alphabetical_is_noted()
    {
        var model = new OrderedLogit("size", "w");
        Assert.Contains(Firms.Fit(model).Succeeds().Notes, note => note.Message.Contains("large < medium < small"));
        Assert.Empty(Firms.Fit(model with { Categories = ["small", "medium", "large"] }).Succeeds().Notes);
    }
}
