namespace PureEcon.Tests;

public class GaussRuleTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    [InlineData(GaussRule.MaxPoints)]
    public void Rules_give_the_fourth_moments_of_the_normal_and_the_uniform(int points)
    {
        static double Moment(GaussRule rule, int power) =>
            rule.Nodes.Select((node, i) => rule.Weights[i] * Math.Pow(node, power)).Sum();

        Assert.Equal(1, Moment(GaussRule.Hermite(points), 0), 1e-12);
        Assert.Equal(3, Moment(GaussRule.Hermite(points), 4), 1e-11);
        Assert.Equal(0.2, Moment(GaussRule.Legendre(points), 4), 1e-12);
    }
}
