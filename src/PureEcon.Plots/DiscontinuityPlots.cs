using PureEcon.Treatment;

namespace PureEcon.Plots;

/// <summary>The means of bins and a polynomial on each side of a cutoff.</summary>
public sealed record DiscontinuityPlot : IStep<CutoffBins, Chart>
{
    private const int Segments = 100;

    /// <summary>Whether each mean has its confidence interval.</summary>
    public bool Intervals { get; init; } = true;

    /// <summary>Draws the intervals as a band and not as lines.</summary>
    public bool Shaded { get; init; }

    /// <inheritdoc/>
    public Fin<Chart> Run(CutoffBins input, Execution? execution = null)
    {
        var cutoff = input.Specification.Cutoff;
        IEnumerable<ChartPoint> Curve(BinnedSide side, double start) =>
            from i in Enumerable.Range(0, Segments + 1)
            let offset = start + side.Reach * i / Segments
            select new ChartPoint(cutoff + offset, PolynomialFit.Evaluate(side.Polynomial.AsSpan(), offset));
        IEnumerable<ChartPoint> Means(BinnedSide side, bool withIntervals) =>
            side.Bins.Select(bin =>
                withIntervals
                    ? new ChartPoint(bin.RunningMean, bin.Mean, bin.Low, bin.High)
                    : new(bin.RunningMean, bin.Mean)
            );
        var (gap, lines) = (new ChartPoint(cutoff, Missing.Value), Intervals && !Shaded);
        return new Chart(
            new(input.Titles.Running) { Reference = cutoff },
            new(input.Titles.Outcome),
            [
                .. Intervals && Shaded
                    ? [new("", Mark.FaintLine, [.. Means(input.Left, true), gap, .. Means(input.Right, true)])]
                    : Array.Empty<Series>(),
                new("Mean in bin", Mark.Points, [.. Means(input.Left, lines), .. Means(input.Right, lines)]),
                new(
                    Invariant($"Polynomial of order {input.Specification.Degree}"),
                    Mark.Line,
                    [.. Curve(input.Left, -input.Left.Reach), gap, .. Curve(input.Right, 0)]
                ),
            ]
        )
        {
            Notes = input.Notes,
        };
    }
}

/// <summary>A histogram of the running variable within three bandwidths of the cutoff, under each side's local density and its band.</summary>
public sealed record CutoffDensityPlot : IStep<CutoffDensity, Chart>
{
    private const int Segments = 30;
    private const int MostBars = 25;

    /// <inheritdoc/>
    public Fin<Chart> Run(CutoffDensity input, Execution? execution = null)
    {
        var (test, sides) = (input.Specification, input.Distributions);
        var ends = new Sides(
            Math.Max(sides[0].X[0], -3 * input.Bandwidth.Left),
            Math.Min(sides[1].X[^1], 3 * input.Bandwidth.Right)
        );
        var critical = Tails.Critical(double.PositiveInfinity, 1 - test.ConfidenceLevel);
        IEnumerable<ChartPoint> Curve(int side) =>
            from i in Enumerable.Range(0, Segments + 1)
            let offset = ends[side] * (side == 0 ? Segments - i : i) / Segments
            let density = sides[side]
                .Coefficient(offset, input.Bandwidth[side], test.Degree + 1, 1)
                .IfFail((Missing.Value, Missing.Value))
            let reach = critical * Math.Sqrt(density.Item2)
            select new ChartPoint(
                test.Cutoff + offset,
                density.Item1,
                density.Item1 - reach,
                density.Item1 + reach
            );
        return new Chart(
            new(input.RunningTitle) { Reference = test.Cutoff },
            new("Density"),
            [
                new(
                    "Histogram",
                    Mark.Bars,
                    [.. Bars(sides[0], ends.Left, 0, test.Cutoff), .. Bars(sides[1], 0, ends.Right, test.Cutoff)]
                ),
                new("Local polynomial", Mark.Line, [.. Curve(0), new(test.Cutoff, Missing.Value), .. Curve(1)]),
            ]
        )
        {
            Notes = input.Notes,
        };
    }

    /// <summary>No bar straddles the cutoff, and heights are shares of both sides' rows.</summary>
    private static IEnumerable<ChartPoint> Bars(LocalDistribution side, double first, double last, double cutoff)
    {
        int Below(double edge) => SortedValues.CountWhile(side.X, x => x < edge || (edge == last && x == last));
        var count = Math.Clamp((int)(Math.Sqrt(Below(last) - Below(first)) / 2), 1, MostBars);
        return from k in Enumerable.Range(0, count)
            let low = double.Lerp(first, last, (double)k / count)
            let high = double.Lerp(first, last, (k + 1.0) / count)
            select new ChartPoint(
                cutoff + (low + high) / 2,
                (Below(high) - Below(low)) / ((high - low) * side.Total),
                cutoff + low,
                cutoff + high
            );
    }
}
