using BenchmarkDotNet.Attributes;
using PureEcon.Quantiles;

namespace PureEcon.Benchmarks;

[MemoryDiagnoser]
public class QuantileBenchmarks
{
    private static readonly QuantileRegression Median = new("y", Workers.Regressors);

    private readonly Dataset large = Workers.Simulate(500_000);
    private readonly Dataset small = Workers
        .Simulate(4000)
        .Transform(new Generate("visits", "floor(exp(y / 2))"))
        .ThrowIfFail();

    [Benchmark]
    public object MedianConventional() => large.Fit(Median).ThrowIfFail();

    [Benchmark]
    public object DecileClustered() =>
        large.Fit(Median with { Quantile = 0.1, Vce = Vce.Cluster("id") }).ThrowIfFail();

    [Benchmark]
    public object MedianBootstrapped() => small.Fit(Median with { Vce = Vce.Bootstrap(100) }).ThrowIfFail();

    [Benchmark]
    public object CountMedian() =>
        small.Fit(new CountQuantileRegression("visits", Workers.Regressors) { Replications = 100 }).ThrowIfFail();
}
