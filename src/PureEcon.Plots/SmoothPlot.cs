using PureEcon.Smoothing;

namespace PureEcon.Plots;

/// <summary>A smoothed mean along its regressor.</summary>
public sealed record SmoothPlot : IStep<SmoothCurve, Chart>
{
    /// <summary>Whether it has its pointwise confidence band.</summary>
    public bool Band { get; init; } = true;

    /// <inheritdoc/>
    public Fin<Chart> Run(SmoothCurve input, Execution? execution = null) =>
        new Chart(new(input.Specification.Regressor), new(input.Specification.Outcome), [Line(input.Points, Band)])
        {
            Notes = input.Notes,
        };

    internal static Series Line(ValueList<SmoothPoint> points, bool band) =>
        new(
            "",
            Mark.Line,
            [
                .. points
                    .OrderBy(point => point.At)
                    .Select(point =>
                        band
                            ? new ChartPoint(point.At, point.Mean, point.Low, point.High)
                            : new(point.At, point.Mean)
                    ),
            ]
        );
}
