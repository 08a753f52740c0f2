using BenchmarkDotNet.Attributes;
using PureEcon.Binary;

namespace PureEcon.Benchmarks;

/// <summary>A logit with a correlated random intercept and slope, in groups of 20. random-slope.R times lme4 on the same rows.</summary>
[MemoryDiagnoser]
public class RandomSlopeBenchmarks
{
    private const int GroupSize = 20;

    private readonly Dataset data = Simulate(40_000);

    public static MixedEffects Adaptive { get; } =
        new(new Logit("y", "x1 x2 x3"), [new("id") { Slopes = "x1", Covariance = EffectCovariance.Unstructured }]);

    public static MixedEffects Laplace { get; } =
        Adaptive with
        {
            Quadrature = new() { Method = QuadratureMethod.Laplace },
        };

    [Benchmark]
    public object ByQuadrature() => data.Fit(Adaptive).ThrowIfFail();

    [Benchmark]
    public object ByLaplace() => data.Fit(Laplace).ThrowIfFail();

    public static Dataset Simulate(int rows)
    {
        var draws = new Draws(23);
        Column[] x = [.. Enumerable.Range(1, 3).Select(j => Column.Create($"x{j}", rows, _ => draws.Normal()))];
        var effects = Enumerable
            .Range(0, rows / GroupSize + 1)
            .Select(_ => (Level: draws.Normal(), Slope: draws.Normal()))
            .ToArray();
        double Outcome(int row)
        {
            var (level, slope) = effects[row / GroupSize];
            var index =
                level - 0.3 + (0.5 + 0.2 * level + 0.6 * slope) * x[0][row] - 0.4 * x[1][row] + 0.2 * x[2][row];
            return draws.Uniform() < 1 / (1 + Math.Exp(-index)) ? 1 : 0;
        }
        return Dataset
            .Of([.. x, Column.Create("id", rows, row => row / GroupSize), Column.Create("y", rows, Outcome)])
            .ThrowIfFail();
    }

    /// <summary>Writes the rows for the R script, and prints the estimates to compare with its.</summary>
    public static void Export(string path)
    {
        var rows = Simulate(40_000);
        rows.Write(path).ThrowIfFail();
        Console.WriteLine(rows.Fit(Laplace).ThrowIfFail());
    }
}
