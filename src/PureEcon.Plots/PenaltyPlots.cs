using PureEcon.Learning;

namespace PureEcon.Plots;

/// <summary>Each standardized slope as the penalty falls. The legend names the first terms to enter.</summary>
public sealed record CoefficientPathPlot : IStep<PenalizedPath, Chart>
{
    private const int MostNamed = 7;

    /// <inheritdoc/>
    public Fin<Chart> Run(PenalizedPath input, Execution? execution = null)
    {
        PenalizedStep[] steps = [.. input.Steps.Where(step => step.Mixing == input.Chosen.Mixing)];
        var slopes = Array.ConvertAll(
            steps,
            step => step.Slopes.ToDictionary(slope => slope.Term, slope => slope.Standardized)
        );
        Series LineOf(string term, int order) =>
            new(
                order < MostNamed ? term : "",
                order < MostNamed ? Mark.Line : Mark.FaintLine,
                [
                    .. steps.Select(
                        (step, i) => new ChartPoint(Math.Log10(step.Penalty), slopes[i].GetValueOrDefault(term))
                    ),
                ]
            );
        return PenaltyPlot
            .AxisOf(input)
            .Map(axis => new Chart(
                axis,
                new("Standardized coefficient") { Reference = 0 },
                [.. steps.SelectMany(step => step.Slopes).Select(slope => slope.Term).Distinct().Select(LineOf)]
            ));
    }
}

/// <summary>The cross-validated error, or the information criterion, against the penalty, with a line at the chosen one.</summary>
public sealed record PenaltyPlot : IStep<PenalizedPath, Chart>
{
    /// <summary>Draws the information criterion even if the path was cross-validated.</summary>
    public bool ShowBic { get; init; }

    /// <inheritdoc/>
    public Fin<Chart> Run(PenalizedPath input, Execution? execution = null)
    {
        var showsBic = ShowBic || input.Chosen.ValidationError.IsNone;
        var paths = input.Steps.GroupBy(step => step.Mixing).ToArray();
        return AxisOf(input)
            .Map(axis => new Chart(
                axis,
                new(showsBic ? "BIC" : "Cross-validated error"),
                [
                    .. paths.Select(path => new Series(
                        paths.Length > 1 ? FormattableString.Invariant($"Mixing {path.Key}") : "",
                        Mark.Line,
                        [
                            .. path.Select(step => new ChartPoint(
                                Math.Log10(step.Penalty),
                                showsBic ? step.Bic : step.ValidationError.IfNone(double.NaN)
                            )),
                        ]
                    )),
                ]
            ));
    }

    internal static Fin<ChartAxis> AxisOf(PenalizedPath path) =>
        path.Steps.Count < 2 || path.Steps.Any(step => step.Penalty == 0)
            ? new NotApplicable(
                $"The lasso of '{path.Outcome}' has no path of positive penalties to draw.",
                "Choose the penalty by cross-validation or BIC."
            )
            : new ChartAxis("Penalty (log base 10)") { Reference = Math.Log10(path.Chosen.Penalty) };
}
