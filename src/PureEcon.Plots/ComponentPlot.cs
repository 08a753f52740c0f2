using PureEcon.Smoothing;

namespace PureEcon.Plots;

/// <summary>A curve of an additive or partially linear fit among its partial residuals, or the link of a single-index fit among the outcomes.</summary>
/// <param name="Variable">The regressor whose curve to draw; it may be left out if the fit has one curve.</param>
public sealed record ComponentPlot(string? Variable = null) : IStep<SmoothFit, Chart>
{
    private const int MaxDots = 5000;

    /// <inheritdoc cref="SmoothPlot.Band"/>
    public bool Band { get; init; } = true;

    /// <summary>Whether the rows are drawn. Of more than 5,000, only every so many are.</summary>
    public bool Scatter { get; init; } = true;

    /// <inheritdoc/>
    public Fin<Chart> Run(SmoothFit input, Execution? execution = null) =>
        from curve in input.CurveOf(Variable, execution ?? Execution.Default)
        let every = (curve.X.Length + MaxDots - 1) / MaxDots
        let dots = new Series(
            "",
            Mark.Cloud,
            [.. curve.X.Select((x, i) => new ChartPoint(x, curve.Y[i])).Where((_, i) => i % every == 0)]
        )
        let line = SmoothPlot.Line(curve.Curve, Band)
        select new Chart(new(curve.Across), new(curve.Up), Scatter ? [dots, line] : [line]);
}
