using BenchmarkDotNet.Attributes;
using PureEcon.Panel;

namespace PureEcon.Benchmarks;

/// <summary>10,000 panels of 12 periods.</summary>
[MemoryDiagnoser]
public class DynamicPanelBenchmarks
{
    private readonly Dataset data = Simulate(120_000, periods: 12);

    /// <summary>Two-step difference GMM with every lag and Windmeijer's variance.</summary>
    internal static DynamicPanel Corrected { get; } =
        DynamicPanel.ArellanoBond("y", "x1 x2") with
        {
            Constant = false,
            TwoStep = true,
            Vce = Vce.Robust,
        };

    [Benchmark]
    public object OneStep() => Fit(Corrected with { TwoStep = false, Vce = Vce.Conventional });

    [Benchmark]
    public object TwoStepWindmeijer() => Fit(Corrected);

    [Benchmark]
    public object TwoStepCollapsed() => Fit(Corrected.Collapsed());

    [Benchmark]
    public object TwoStepSystem() =>
        Fit(DynamicPanel.BlundellBond("y", "x1 x2") with { TwoStep = true, Vce = Vce.Robust });

    internal static Dataset Simulate(int rows, int periods)
    {
        var (draws, y) = (new Draws(1), 0.0);
        var first = Column.Create("x1", rows, _ => draws.Normal());
        var second = Column.Create("x2", rows, _ => draws.Normal());
        double Next(int row)
        {
            var effect = Math.Sin(row / periods);
            var before = row % periods == 0 ? 2 * effect + draws.Normal() : y;
            return y = before / 2 + first[row] - second[row] + effect + draws.Normal();
        }
        return Dataset
            .Of([
                Column.Create("id", rows, row => row / periods),
                Column.Create("t", rows, row => row % periods),
                Column.Create("y", rows, Next),
                first,
                second,
            ])
            .Transform(new DeclarePanel("id", "t"))
            .ThrowIfFail();
    }

    private DynamicPanelFit Fit(DynamicPanel model) => data.Fit(model).ThrowIfFail();
}
