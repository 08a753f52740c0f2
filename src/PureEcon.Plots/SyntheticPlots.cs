using PureEcon.Treatment;

namespace PureEcon.Plots;

/// <summary>The treated unit's outcome and its synthetic control's, with a line at the first treated period.</summary>
public sealed record SyntheticPathPlot : IStep<SyntheticControlFit, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(SyntheticControlFit input, Execution? execution = null) =>
        new Chart(
            TimeAxis(input),
            new(new TermLabels(input.Pool.Data).Variable(input.Specification.Outcome)),
            [
                LineOf(input.Pool.NameOf(0), input.Path, period => period.Actual),
                LineOf("Synthetic control", input.Path, period => period.Synthetic),
            ]
        );

    internal static ChartAxis TimeAxis(SyntheticControlFit fit) =>
        DataPlot.AxisOf(fit.Pool.Data, fit.Pool.Time, fit.Pool.Periods) with
        {
            Reference = fit.Specification.FirstTreatedPeriod,
        };

    internal static Series LineOf(string name, SyntheticPath path, Func<SyntheticPeriod, double> value) =>
        new(name, Mark.Line, [.. path.Periods.Select(period => new ChartPoint(period.Period, value(period)))]);
}

/// <summary>The treated unit's outcome less its synthetic control's.</summary>
public sealed record SyntheticGapPlot : IStep<SyntheticControlFit, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(SyntheticControlFit input, Execution? execution = null) =>
        new Chart(
            SyntheticPathPlot.TimeAxis(input),
            new($"Gap in {input.Specification.Outcome}") { Reference = 0 },
            [SyntheticPathPlot.LineOf(input.Pool.NameOf(0), input.Path, period => period.Gap)]
        );
}

/// <summary>The treated unit's gap, over every placebo's in grey.</summary>
public sealed record PlaceboPlot : IStep<PlaceboGaps, Chart>
{
    /// <inheritdoc/>
    public Fin<Chart> Run(PlaceboGaps input, Execution? execution = null) =>
        from real in new SyntheticGapPlot().Run(input.Fit, execution)
        let placebos = input.Placebos.Select(
            (path, i) =>
                SyntheticPathPlot.LineOf(i == 0 ? "Placebos" : "", path, period => period.Gap) with
                {
                    Mark = Mark.FaintLine,
                }
        )
        select real with
        {
            Series = [.. placebos, .. real.Series],
            Notes = input.Notes,
        };
}
