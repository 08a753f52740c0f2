using BenchmarkDotNet.Attributes;
using PureEcon.Binary;
using PureEcon.Linear;
using PureEcon.Treatment;

namespace PureEcon.Benchmarks;

/// <summary>Augmented weighting on ten regressors beside its three component fits, and matching on four. matching.R times Matching.</summary>
[MemoryDiagnoser]
public class TreatmentBenchmarks
{
    private const string Regressors = "x1 x2 x3 x4 x5 x6 x7 x8 x9 x10";

    private static readonly LinearRegression Outcome = new("y", Regressors);
    private static readonly Logit Assignment = new("d", Regressors);

    private readonly Dataset many = Simulate(1_000_000);
    private readonly Dataset fewer = Simulate(50_000);

    public static CovariateMatching Nearest { get; } = new("y", "d", "x1 x2 x3 x4");

    [Benchmark]
    public object Augmented() => many.Fit(new AugmentedWeighting(Outcome, Assignment)).ThrowIfFail();

    [Benchmark(Baseline = true)]
    public object Components() =>
        (
            many.Fit(Assignment).ThrowIfFail(),
            many.Fit(Outcome with { Where = "d" }).ThrowIfFail(),
            many.Fit(Outcome with { Where = "!d" }).ThrowIfFail()
        );

    [Benchmark]
    public object Matching() => fewer.Fit(Nearest).ThrowIfFail();

    public static Dataset Simulate(int rows)
    {
        var draws = new Draws(24);
        Column[] x = [.. Enumerable.Range(1, 10).Select(j => Column.Create($"x{j}", rows, _ => draws.Normal()))];
        var treated = Column.Create(
            "d",
            rows,
            row => draws.Uniform() < 1 / (1 + Math.Exp(0.3 * x[1][row] - 0.5 * x[0][row])) ? 1 : 0
        );
        return Dataset
            .Of([
                .. x,
                treated,
                Column.Create("y", rows, row => x[0][row] + x[2][row] + treated[row] + draws.Normal()),
            ])
            .ThrowIfFail();
    }

    /// <summary>Writes the rows for the R script, and prints the estimate to compare with its.</summary>
    public static void Export(string path)
    {
        var rows = Simulate(50_000);
        rows.Write(path).ThrowIfFail();
        Console.WriteLine(rows.Fit(Nearest).ThrowIfFail());
    }
}
