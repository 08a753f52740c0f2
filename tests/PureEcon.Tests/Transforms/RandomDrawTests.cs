using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class RandomDrawTests
{
    [Theory]
    [InlineData("runiform()", 0.5, 1.0 / 12)]
    [InlineData("runiform(2, 8)", 5, 3)]
    [InlineData("rnormal(1, 2)", 1, 4)]
    [InlineData("rnormal() - rnormal()", 0, 2)]
    [InlineData("rlogistic(1, 2)", 1, 4 * Math.PI * Math.PI / 3)]
    [InlineData("rexponential(3)", 3, 9)]
    [InlineData("rgamma(2, 3)", 6, 18)]
    [InlineData("rbeta(2, 3)", 0.4, 0.04)]
    [InlineData("rchi2(5)", 5, 10)]
    [InlineData("rt(10)", 0, 1.25)]
    [InlineData("rbinomial(10, .3)", 3, 2.1)]
    [InlineData("rnbinomial(2, .4)", 3, 7.5)]
    [InlineData("rpoisson(2*rgamma(1, 1))", 2, 6)]
    public void Draws_have_their_distributions_moments(string formula, double mean, double variance)
    {
        var drawn = Script.Run($"set obs 40000; generate x = {formula}; summarize x");
        Assert.Equal(mean, drawn.Stat("mean"), 4 * Math.Sqrt(variance / 40000));
        Close(variance, drawn.Stat("Var"), 0.06);
    }

    [Fact]
    public void A_seed_repeats_its_draws_and_the_next_command_does_not()
    {
        const string Drawn =
            "set obs 50; set seed 7; gen a = rnormal(); gen b = 0; replace b = rnormal(); set seed 7; gen c = rnormal()";
        Assert.Equal(50, Script.Run($"{Drawn}; count if a == c & a != b").Stat("N"));
        Assert.Equal(["a", "b", "c"], Script.Run($"{Drawn}; summarize").Terms());
    }

    [Fact]
    public void Parameters_are_read_in_each_row_and_a_bad_one_gives_a_missing_value()
    {
        var data = Data(("m", [0, -1, double.NaN]));
        Assert.Equal(
            [0, double.NaN, double.NaN],
            data.Transform(new GenerateRandom("y", RandomDistribution.Poisson, "m")).Succeeds().Values("y")
        );
        data.Transform(new GenerateRandom("y", RandomDistribution.Gamma, 1)).Fails("Gamma", "Give 2");
        Script.Run("set obs 3; gen x = rnormal(1").IsRefused(2, "closed");
    }

    [Fact]
    public void Padding_adds_missing_rows_and_never_drops_any()
    {
        Assert.Equal([1, double.NaN], Data(("x", [1])).Transform(new PadRows(2)).Succeeds().Values("x"));
        Grunfeld.Transform(new PadRows(2)).Fails("220");
    }
}
