using BenchmarkDotNet.Attributes;
using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Benchmarks;

[MemoryDiagnoser]
public class PanelBenchmarks
{
    private const int Rows = 2_000_000;
    private static readonly FixedEffects Within = new("y", Workers.Regressors) { Vce = Vce.Cluster("id") };

    private readonly Dataset data = Workers.Simulate(Rows);
    private readonly Dataset chained = Workers.Simulate(Rows, chained: true);

    [Benchmark]
    public object LeastSquaresRobust() => Fit(new LinearRegression("y", Workers.Regressors) { Vce = Vce.Robust });

    [Benchmark]
    public object FixedEffectsClustered() => Fit(Within);

    [Benchmark]
    public object AbsorbFirmAndYear() => Fit(Within with { Absorb = "firm t" });

    [Benchmark]
    public object AbsorbChainOfFirms() => chained.Fit(Within with { Absorb = "firm t" }).ThrowIfFail();

    [Benchmark]
    public object RandomEffectsGls() => Fit(new RandomEffects("y", Workers.Regressors));

    [Benchmark]
    public object RandomEffectsLikelihood() => Fit(new MaximumLikelihoodRandomEffects("y", Workers.Regressors));

    [Benchmark]
    public object ExchangeableGee() => Fit(new PopulationAveraged("y", Workers.Regressors));

    private ModelFit Fit(Model model) => model.Estimate(data).ThrowIfFail();
}
