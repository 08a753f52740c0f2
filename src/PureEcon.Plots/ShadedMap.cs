using PureEcon.Spatial;

namespace PureEcon.Plots;

/// <summary>How the values of a <see cref="ShadedMap"/> are divided into classes.</summary>
public abstract record MapClasses
{
    private MapClasses() { }

    /// <summary>Classes with about as many units each.</summary>
    public static MapClasses Quantiles(int count) => new Counted(count, IsEven: false);

    /// <summary>Classes of one width.</summary>
    public static MapClasses EqualWidths(int count) => new Counted(count, IsEven: true);

    /// <summary>The classes between some ascending limits, the two ends included.</summary>
    public static MapClasses Between(params ValueList<double> limits) => new Limited(limits);

    internal sealed record Counted(int Count, bool IsEven) : MapClasses;

    internal sealed record Limited(ValueList<double> Limits) : MapClasses;
}

/// <summary>The colours of a <see cref="ShadedMap"/>, from low values to high.</summary>
public enum MapColours
{
    /// <summary>Light to dark blue.</summary>
    Blues,

    /// <summary>Light to dark grey.</summary>
    Greys,

    /// <summary>Light to dark green.</summary>
    Greens,

    /// <summary>Light to dark red.</summary>
    Reds,

    /// <summary>Blue through near white to red, for values on both sides of a middle.</summary>
    BlueToRed,
}

/// <summary>A map of units, each shaded by the class of its value: Stata's <c>grmap</c>. A class includes its upper limit.</summary>
public sealed record ShadedMap(string Variable, string Id, Boundaries Boundaries) : DataPlot
{
    private const int MostClasses = 20;

    private static readonly ChartPoint Gap = new(double.NaN, double.NaN);

    /// <summary>By default the quartiles.</summary>
    public MapClasses Classes { get; init; } = MapClasses.Quantiles(4);

    /// <inheritdoc cref="MapColours"/>
    public MapColours Colours { get; init; }

    private protected override Fin<Chart> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from column in Plottable(data, Variable, rows, execution)
        from units in UnitIds.Of(data, Id, Where, [], execution)
        from _ in Check.That(
            units.Count == rows.Complete().Count,
            () =>
                new InvalidVariable(
                    Id,
                    $"Some values of '{Id}' are in more than one row.",
                    "Keep one row for each unit, such as one period's."
                )
        )
        from outlines in Boundaries.RingsOf(Id, units.Ids)
        from limits in LimitsOf(rows.Observe(column))
        select Draw(new TermLabels(data).Variable(column.Name), outlines, units.Rows.Gather(column.Values), limits);

    /// <summary>Goes round each ring and back to the first point, so that one outline fills islands and leaves holes empty.</summary>
    private static IEnumerable<ChartPoint> Joined(Ring[] rings) =>
        rings.SelectMany(ring => Closed(ring).Append(PointOf(rings[0].Points[0]))).Append(Gap);

    private static IEnumerable<ChartPoint> Closed(Ring ring) => ring.Points.Append(ring.Points[0]).Select(PointOf);

    private static ChartPoint PointOf((double X, double Y) point) => new(point.X, point.Y);

    private Fin<double[]> LimitsOf(Observed observed)
    {
        if (Classes is MapClasses.Limited { Limits: var limits })
            return from _ in CheckCount(nameof(Classes), limits.Count - 1, 1, MostClasses)
                from __ in Check.That(
                    limits.Zip(limits.Skip(1), (low, high) => low < high).All(rises => rises),
                    () =>
                        new InvalidOption(
                            nameof(Classes),
                            $"The limits {limits} do not rise.",
                            "List them from the lowest to the highest."
                        )
                )
                select limits.ToArray();
        var (count, isEven) = (MapClasses.Counted)Classes;
        var (least, most) = (observed.Values.Min(), observed.Values.Max());
        return from _ in CheckCount(nameof(Classes), count, 1, MostClasses)
            let shares = Enumerable.Range(1, count - 1).Select(i => (double)i / count)
            let inner = isEven
                ? shares.Select(share => least + share * (most - least))
                : observed.Percentiles(shares.Select(share => 100 * share))
            select inner.Append(most).Distinct().Prepend(least).ToArray();
    }

    private Chart Draw(string title, Ring[][] outlines, double[] values, double[] limits)
    {
        var count = limits.Length - 1;
        var byClass = Enumerable
            .Range(0, values.Length)
            .ToLookup(unit =>
                values[unit] >= limits[0] ? Array.FindIndex(limits[1..], limit => values[unit] <= limit) : -1
            );
        Series Shaded(string name, int index, string fill) =>
            new(name, Mark.Regions, [.. byClass[index].SelectMany(unit => Joined(outlines[unit]))]) { Fill = fill };
        var outside = byClass[-1].Count(unit => !double.IsNaN(values[unit]));
        return new(
            new(""),
            new(""),
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i =>
                        Shaded(
                            Invariant($"{(i == 0 ? '[' : '(')}{limits[i]:G6}, {limits[i + 1]:G6}]"),
                            i,
                            Colour((i + 0.5) / count)
                        )
                    ),
                Shaded(outside > 0 ? "No class" : "No data", -1, "#ffffff"),
                new(
                    "",
                    Mark.FaintLine,
                    [.. outlines.SelectMany(rings => rings).SelectMany(ring => Closed(ring).Append(Gap))]
                ),
            ]
        )
        {
            Title = title,
            Height = 560,
            Notes =
                outside == 0
                    ? []
                    :
                    [
                        new(
                            NoteKind.Caution,
                            Variable,
                            $"'{Variable}' is outside the limits in {Spelling.Count(outside, "unit")}, left white."
                        ),
                    ],
        };
    }

    private string Colour(double share)
    {
        int[] stops = Colours switch
        {
            MapColours.Greys => [0xf0f0f0, 0x969696, 0x202020],
            MapColours.Greens => [0xf0f9ec, 0x74c476, 0x00441b],
            MapColours.Reds => [0xfff0e8, 0xfb6a4a, 0x67000d],
            MapColours.BlueToRed => [0x2166ac, 0xf2f2f2, 0xb2182b],
            _ => [0xeff6fd, 0x6baed6, 0x08306b],
        };
        var half = share < 0.5 ? 0 : 1;
        int Channel(int shift) =>
            (int)
                Math.Round(
                    double.Lerp(stops[half] >> shift & 255, stops[half + 1] >> shift & 255, 2 * share - half)
                );
        return Invariant($"#{Channel(16):x2}{Channel(8):x2}{Channel(0):x2}");
    }
}
