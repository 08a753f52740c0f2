using PureEcon.Panel;

namespace PureEcon.Tests.Models;

/// <summary>Graphs of workers and firms on which absorbing is hard, with outcomes whose truth is known exactly.</summary>
public class AbsorptionTests
{
    private const int Periods = 10;

    [Theory]
    [InlineData("firm", 3000)]
    [InlineData("firm t", 3000)]
    [InlineData("firm t", 20_000)]
    public void A_chain_of_firms_converges(string absorbed, int firms)
    {
        // Every worker moves to the next firm in the same period, so a trend in firms is also a step in time.
        var data = Panel(3 * firms, row => row / Periods % firms + (row % Periods < 5 ? 0 : 1));
        var fit = data.Fit(new FixedEffects("y", "x") { Absorb = absorbed }).Succeeds();
        Assert.Equal(2, fit.Coefficients[0].Value, 1e-9);
        Assert.InRange(fit.Squares.RootMeanSquaredError, 0, 1e-6);
    }

    [Fact]
    public void A_factor_with_more_levels_than_the_panel_is_absorbed_too()
    {
        var data = Panel(400, row => row * 7919 % 1201);
        var absorbed = data.Fit(new FixedEffects("noisy", "x") { Absorb = "firm" }).Succeeds();
        var swapped = data.Transform(new DeclarePanel("firm")).Fit(new FixedEffects("noisy", "x i.id")).Succeeds();
        Support.Close(swapped.Coefficients[0].Value, absorbed.Coefficients[0].Value);
        Support.Close(swapped.Coefficients[0].StandardError, absorbed.Coefficients[0].StandardError);
    }

    [Fact]
    public void Long_panels_that_meet_most_levels_give_the_fit_of_indicators()
    {
        var data = Panel(4000, row => row * 31 % 199)
            .Transform(new Replace("id", "floor(id/20)"), new DeclarePanel("id"))
            .Succeeds();
        var absorbed = data.Fit(new FixedEffects("noisy", "x") { Absorb = "firm" }).Succeeds();
        var entered = data.Fit(new FixedEffects("noisy", "x i.firm")).Succeeds();
        Support.Close(entered.Coefficients[0].Value, absorbed.Coefficients[0].Value);
        Support.Close(entered.Coefficients[0].StandardError, absorbed.Coefficients[0].StandardError);
    }

    private static Dataset Panel(int workers, Func<int, double> firm)
    {
        var (rows, draws) = (workers * Periods, new Draws(5));
        return Dataset
            .Of(
                Column.Create("id", rows, row => row / Periods),
                Column.Create("t", rows, row => row % Periods),
                Column.Create("firm", rows, firm),
                Column.Create("x", rows, row => draws.Uniform() + Math.Sqrt(firm(row)) / 50),
                Column.Create("noise", rows, _ => draws.Uniform())
            )
            .Transform(
                new Generate("y", "2*x + sin(id) + cos(firm)"),
                new Generate("noisy", "y + noise"),
                new DeclarePanel("id", "t")
            )
            .Succeeds();
    }
}
