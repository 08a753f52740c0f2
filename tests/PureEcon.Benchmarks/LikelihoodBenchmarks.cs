using BenchmarkDotNet.Attributes;
using PureEcon.Binary;
using PureEcon.Counts;

namespace PureEcon.Benchmarks;

/// <summary>Ten regressors. The two sizes show that what a fit allocates does not grow with its iterations times its rows.</summary>
[MemoryDiagnoser]
public class LikelihoodBenchmarks
{
    private Dataset data = null!;

    [Params(100_000, 1_000_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Simulate() =>
        data = Workers
            .Simulate(Rows)
            .Transform(new Generate("works", "y > 0"), new Generate("visits", "floor(exp(y/4))"))
            .ThrowIfFail();

    [Benchmark]
    public object Logit() => data.Fit(new Logit("works", Workers.Regressors)).ThrowIfFail();

    /// <summary>Several times as many iterations as Newton's method takes.</summary>
    [Benchmark]
    public object LogitByBfgs() =>
        data.Fit(new Logit("works", Workers.Regressors) { Optimization = new() { Technique = Technique.Bfgs } })
            .ThrowIfFail();

    [Benchmark]
    public object NegativeBinomial() => data.Fit(new NegativeBinomial("visits", Workers.Regressors)).ThrowIfFail();
}
