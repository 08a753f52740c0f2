using BenchmarkDotNet.Attributes;
using PureEcon.Smoothing;

namespace PureEcon.Benchmarks;

/// <summary>Each fit includes its search for a bandwidth or a number of knots.</summary>
[MemoryDiagnoser]
public class SmoothingBenchmarks
{
    private readonly Dataset data = Simulate(100_000);

    /// <summary>The models by their names as jobs of <see cref="Scaling"/>.</summary>
    internal static Dictionary<string, Model> Jobs { get; } =
        new()
        {
            ["kernel"] = new KernelRegression("y", "x"),
            ["kernel-gaussian"] = new KernelRegression("y", "x") { Kernel = SmoothingKernel.Gaussian },
            ["kernel-factor"] = new KernelRegression("y", "x i.g"),
            ["kernel-two"] = new KernelRegression("y", "x z"),
            ["series"] = new SeriesRegression("y", "x z"),
            ["partially-linear"] = new PartiallyLinearRegression("y", "z i.g", "x"),
            ["single-index"] = new SingleIndexRegression("y", "x z i.g"),
            ["additive"] = new AdditiveRegression("y", "x z i.g"),
        };

    public static IEnumerable<string> Names => Jobs.Keys;

    [Benchmark]
    [ArgumentsSource(nameof(Names))]
    public object Fit(string job) => Jobs[job].Estimate(data).ThrowIfFail();

    internal static Dataset Simulate(int rows)
    {
        var draws = new Draws(27);
        return Dataset
            .Of(
                Column.Create("x", rows, _ => draws.Normal()),
                Column.Create("z", rows, _ => draws.Normal()),
                Column.Create("g", rows, _ => draws.Below(3)),
                Column.Create("e", rows, _ => draws.Normal())
            )
            .Transform(new Generate("y", "x + sin(2 * x) + z / 2 + z^2 / 4 + g / 2 + e"))
            .ThrowIfFail();
    }
}
