using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Tests.Models;

/// <summary>Every estimator and every variance, by name, for the tests that cross them.</summary>
internal static class EveryModel
{
    private static readonly Dictionary<string, Func<string, Terms, Model>> Makers = new()
    {
        ["ols"] = (y, x) => new LinearRegression(y, x),
        ["absorbed"] = (y, x) => new LinearRegression(y, x) { Absorb = "id t" },
        ["fe"] = (y, x) => new FixedEffects(y, x),
        ["two-way"] = (y, x) => new FixedEffects(y, x) { Absorb = "t" },
        ["be"] = (y, x) => new BetweenEffects(y, x),
        ["re"] = (y, x) => new RandomEffects(y, x),
        ["sa"] = (y, x) => new RandomEffects(y, x) { Method = ComponentsMethod.SwamyArora },
        ["cre"] = (y, x) => new CorrelatedRandomEffects(y, x),
        ["ml"] = (y, x) => new MaximumLikelihoodRandomEffects(y, x),
        ["pa"] = (y, x) => new PopulationAveraged(y, x),
        ["ar"] = (y, x) => new PopulationAveraged(y, x) { Correlation = Correlation.Autoregressive() },
        ["unstructured"] = (y, x) => new PopulationAveraged(y, x) { Correlation = Correlation.Unstructured },
        ["fd"] = (y, x) => new FirstDifferences(y, x),
    };

    public static TheoryData<string> Names => [.. Makers.Keys];

    public static TheoryData<string> PanelNames => [.. Makers.Keys.Except(["ols", "absorbed"])];

    public static Vce[] Variances { get; } =
    [
        Vce.Conventional,
        Vce.Robust,
        Vce.Cluster("region"),
        Vce.Cluster("region", "trade"),
        Vce.Hc2(),
        Vce.Hc2("region", adjustDegreesOfFreedom: true),
        Vce.Hc3(),
        Vce.Jackknife("region"),
        Vce.Bootstrap(8, seed: 1),
    ];

    public static Model Named(string name, string outcome = "y", string regressors = "x1 x2") =>
        Makers[name](outcome, regressors);
}
