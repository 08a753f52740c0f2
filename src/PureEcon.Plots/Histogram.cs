namespace PureEcon.Plots;

/// <summary>What the height of a histogram's bar measures.</summary>
public enum HistogramScale
{
    /// <summary>The bars' areas add up to one.</summary>
    Density,

    /// <summary>Their heights add up to one.</summary>
    Fraction,

    /// <summary>Their heights add up to a hundred.</summary>
    Percent,

    /// <summary>The number of observations.</summary>
    Frequency,
}

/// <summary>Bins of equal width. Each holds its lower edge, and the last its upper edge too.</summary>
/// <param name="Variable">The variable.</param>
public sealed record Histogram(string Variable) : DataPlot
{
    private const int MaxBins = 10_000;

    /// <summary>A value this share of a bin below an edge is on it: 0.3 / 0.1 falls just short of 3.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The number of bins; by default the smaller of √N and 10 log₁₀ N.</summary>
    public int? Bins { get; init; }

    /// <summary>The width of a bin, in place of their number.</summary>
    public double? BinWidth { get; init; }

    /// <summary>The lower edge of the first bin; by default the smallest value.</summary>
    public double? Start { get; init; }

    /// <summary>Centres a bin on each value. The width is by default the smallest gap between values.</summary>
    public bool Discrete { get; init; }

    /// <inheritdoc cref="HistogramScale"/>
    public HistogramScale Scale { get; init; }

    /// <summary>A variable whose groups stand side by side in each bin, each on the scale of its own total.</summary>
    public Terms By { get; init; } = Terms.None;

    private protected override Fin<Chart> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from column in Plottable(data, Variable, rows, execution)
        let observed = rows.Observe(column)
        from _ in CheckPositive(nameof(BinWidth), BinWidth)
        from bins in Binning(observed)
        from samples in Split(data, column, By, rows, execution)
        let series = samples
            .Select((sample, i) => new Series(sample.Name, Mark.Bars, Bars(sample.Values, bins, i, samples.Length)))
            .ToValueList()
        select new Chart(
            AxisOf(data, column, observed.Values),
            FromZero($"{Scale}", series.SelectMany(each => each.Points)),
            series
        );

    private Fin<(double Start, double Width, int Count)> Binning(Observed observed)
    {
        var (least, most) = (observed.Values.Min(), observed.Values.Max());
        if (Bins is not null && (BinWidth is not null || Discrete))
            return new InvalidOption(
                nameof(Bins),
                "The number of bins is given, and so is what settles it.",
                "Give only the number, or only the width or Discrete."
            );
        if (Start is { } given && !(given <= least))
            return new InvalidOption(
                nameof(Start),
                Invariant($"The first bin starts at {given}, above the smallest '{Variable}', {least}."),
                "Start lower, or leave those rows out."
            );
        var isCentred = Discrete || most == (Start ?? least);
        var usual = Math.Max(1, Math.Floor(Math.Min(Math.Sqrt(observed.Count), 10 * Math.Log10(observed.Count))));
        var width =
            BinWidth ?? (isCentred ? SmallestGap(observed.Values) : (most - (Start ?? least)) / (Bins ?? usual));
        var start = (Start ?? least) - (isCentred ? width / 2 : 0);
        var count = Bins <= 0 ? Bins.Value : Math.Max(1, Math.Ceiling((most - start) / width - Rounding));
        return CheckCount(nameof(Bins), count, 1, MaxBins).Map(_ => (start, width, (int)count));
    }

    private static double SmallestGap(double[] values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        return distinct.Skip(1).Select((value, i) => value - distinct[i]).DefaultIfEmpty(1).Min();
    }

    private ValueList<ChartPoint> Bars(Observed observed, (double, double, int) bins, int position, int groups)
    {
        var (start, width, count) = bins;
        double Edge(int bin, double part) => start + (bin + (position + part) / groups) * width;
        var totals = new double[count];
        for (var i = 0; i < observed.Values.Length; i++)
        {
            var bin = Math.Min(count - 1, (int)((observed.Values[i] - start) / width + Rounding));
            totals[bin] += observed.Kind is null ? 1 : observed.Weights[i];
        }
        var whole = Scale switch
        {
            HistogramScale.Density => 1 / width,
            HistogramScale.Percent => 100,
            HistogramScale.Frequency => observed.Count,
            _ => 1,
        };
        var unit = whole / observed.TotalWeight;
        return
        [
            .. totals.Select(
                (total, bin) => new ChartPoint(Edge(bin, 0.5), total * unit, Edge(bin, 0), Edge(bin, 1))
            ),
        ];
    }
}
