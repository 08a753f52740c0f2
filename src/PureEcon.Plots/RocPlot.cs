using PureEcon.Binary;

namespace PureEcon.Plots;

/// <summary>A ROC curve, above the diagonal that guessing would give.</summary>
public sealed record RocPlot : IStep<RocCurve, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(RocCurve input, Execution? execution = null) =>
        new Chart(
            new("1 - specificity") { Range = (-0.01, 1.01) },
            new("Sensitivity") { Range = (-0.01, 1.01) },
            [
                new("", Mark.FaintLine, [new(0, 0), new(1, 1)]),
                new(
                    Invariant($"Area under the curve: {input.Area:F4}"),
                    Mark.Line,
                    [.. input.Points.Select(point => new ChartPoint(1 - point.Specificity, point.Sensitivity))]
                ),
            ]
        )
        {
            Width = 460,
            Height = 480,
        };
}
