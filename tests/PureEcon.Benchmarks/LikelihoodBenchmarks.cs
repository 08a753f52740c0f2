using BenchmarkDotNet.Attributes;
using PureEcon.Binary;
using PureEcon.Counts;

namespace PureEcon.Benchmarks;

/// <summary>500,000 rows and ten regressors.</summary>
[MemoryDiagnoser]
public class LikelihoodBenchmarks
{
    private readonly Dataset data = Simulate(500_000);

    internal static Logit Works { get; } = new("works", Workers.Regressors);

    /// <summary>It takes several times as many iterations as Newton's method.</summary>
    internal static Logit WorksByBfgs { get; } = Works with { Optimization = new() { Technique = Technique.Bfgs } };

    [Benchmark]
    public object Logit() => data.Fit(Works).ThrowIfFail();

    [Benchmark]
    public object NegativeBinomial() => data.Fit(new NegativeBinomial("visits", Workers.Regressors)).ThrowIfFail();

    internal static Dataset Simulate(int rows) =>
        Workers
            .Simulate(rows)
            .Transform(new Generate("works", "y > 0"), new Generate("visits", "floor(exp(y/2))"))
            .ThrowIfFail();
}
