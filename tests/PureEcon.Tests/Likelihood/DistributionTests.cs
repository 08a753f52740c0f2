using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The bivariate normal figures are mpmath's, from known-answers/bivariate-normal.py.</summary>
public class DistributionTests
{
    [Fact]
    public void The_bivariate_normal_keeps_its_digits_in_the_tails_and_near_perfect_correlation()
    {
        var data = Dataset
            .Read(Fixture("bivariate-normal.csv"))
            .Transform(new Generate("found", "lnbinormal(h, k, rho)"))
            .Succeeds();
        Assert.All(
            data.Values("log").Zip(data.Values("found")),
            pair => Assert.Equal(pair.Item1, pair.Item2, 1e-12 * Math.Max(1, -pair.Item1))
        );
    }

    [Fact]
    public void Two_quadrants_add_up_to_a_half_plane()
    {
        var draws = new Draws(1);
        Column Spread(string name, Func<double, double> shape) =>
            Column.Create(name, 20_000, row => shape(draws.Normal() * (1 + row % 5)));
        var gaps = Dataset
            .Of(Spread("h", x => 2 * x), Spread("k", x => 2 * x), Spread("r", x => Math.Tanh(x / 2)))
            .Transform(
                new Generate("gap", "(binormal(h, k, r) + binormal(h, -k, -r)) / normal(h) - 1")
                {
                    Where = "h > -30",
                }
            )
            .Transform(new Keep("h > -30"))
            .Succeeds();
        Assert.All(gaps.Values("gap"), gap => Assert.InRange(gap, -2e-12, 2e-12));
    }

    [Theory]
    [InlineData("binormal(0, 0, .5)", 1.0 / 3)]
    [InlineData("binormal(0, 1, 1)", 0.5)]
    [InlineData("binormal(-1, .5, -1)", 0)]
    [InlineData("binormal(1, 0, -1) - normal(1)", -0.5)]
    [InlineData("missing(binormal(0, 0, 1.01)) + missing(binormal(., 0, 0)) + missing(t(0, 1))", 3)]
    [InlineData("lnbinormal(-1e8, -1e8, .5) / 1e16", -2.0 / 3)]
    [InlineData("t(1, 1)", 0.75)]
    [InlineData("ttail(2, sqrt(2))", 0.14644660940672624)]
    [InlineData("exp(lnt(1, -1e12)) * _pi", 1e-12)]
    public void Closed_forms_hold(string formula, double value) =>
        Close(value, ((Expr)formula).Evaluate().Succeeds(), 1e-12);

    [Fact]
    public void Degrees_of_freedom_have_no_derivative() =>
        ((Expr)"t(v, 1)").Derivative("v").Evaluate().Fails("degrees of freedom");
}
