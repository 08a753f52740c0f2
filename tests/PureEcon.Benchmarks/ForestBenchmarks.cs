using BenchmarkDotNet.Attributes;
using PureEcon.Learning;

namespace PureEcon.Benchmarks;

/// <summary>A hundred trees on Friedman's (1991) function of ten uniform regressors. forest.R times ranger and gbm on the same rows.</summary>
[MemoryDiagnoser]
public class ForestBenchmarks
{
    private static readonly RandomForest Forest = new("y", "x1-x10") { Trees = 100 };

    private static readonly BoostedTrees Boosting = new("y", "x1-x10")
    {
        Trees = 100,
        Shrinkage = 0.1,
        TrainingShare = 1,
    };

    private readonly Dataset data = Simulate();

    [Benchmark]
    public object Bagged() => data.Fit(Forest).ThrowIfFail();

    [Benchmark]
    public object Boosted() => data.Fit(Boosting).ThrowIfFail();

    /// <summary>Writes the rows for the R script, and prints the errors to compare with its.</summary>
    public static void Export(string path)
    {
        var rows = Simulate();
        rows.Write(path).ThrowIfFail();
        Console.WriteLine(rows.Fit(Forest).ThrowIfFail());
        Console.WriteLine(rows.Fit(Boosting).ThrowIfFail());
    }

    private static Dataset Simulate()
    {
        const int Rows = 100_000;
        var draws = new Draws(29);
        Column[] x = [.. Enumerable.Range(1, 10).Select(j => Column.Create($"x{j}", Rows, _ => draws.Uniform()))];
        return Dataset
            .Of([.. x, Column.Create("e", Rows, _ => draws.Normal())])
            .Transform(new Generate("y", "10*sin(_pi*x1*x2) + 20*(x3 - 0.5)^2 + 10*x4 + 5*x5 + e"))
            .ThrowIfFail();
    }
}
