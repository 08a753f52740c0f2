using BenchmarkDotNet.Attributes;
using PureEcon.Counts;
using PureEcon.Mixtures;

namespace PureEcon.Benchmarks;

/// <summary>Two Poisson classes with five regressors. mixture.R times flexmix on the same rows.</summary>
[MemoryDiagnoser]
public class MixtureBenchmarks
{
    public static FiniteMixture Searched { get; } = FiniteMixture.Of(2, new Poisson("y", "x1 x2 x3 x4 x5"));

    public static FiniteMixture Started { get; } = Searched with { Start = ClassStart.Classes("1 + (y > 3)") };

    private readonly Dataset data = Simulate(100_000);

    [Benchmark]
    public object WithSearch() => data.Fit(Searched).ThrowIfFail();

    [Benchmark]
    public object FromGivenClasses() => data.Fit(Started).ThrowIfFail();

    public static Dataset Simulate(int rows)
    {
        var draws = new Draws(23);
        Column[] x = [.. Enumerable.Range(1, 5).Select(j => Column.Create($"x{j}", rows, _ => draws.Normal()))];
        double Index(int row) =>
            draws.Uniform() < 0.6
                ? 0.5 + 0.3 * x[0][row] - 0.2 * x[1][row] + 0.1 * x[2][row]
                : 1.6 + 0.1 * x[0][row] + 0.2 * x[3][row] - 0.1 * x[4][row];
        return Dataset
            .Of([.. x, Column.Create("y", rows, row => draws.Poisson(Math.Exp(Index(row))))])
            .ThrowIfFail();
    }

    /// <summary>Writes the rows for the R script, and prints the estimates to compare with its.</summary>
    public static void Export(string path)
    {
        var rows = Simulate(100_000);
        rows.Write(path).ThrowIfFail();
        Console.WriteLine(rows.Fit(Searched).ThrowIfFail());
    }
}
