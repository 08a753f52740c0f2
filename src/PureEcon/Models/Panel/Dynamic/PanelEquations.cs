using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PureEcon.Panel;

/// <summary>
/// One thread's view of one panel at a time: its transformed rows stacked on its level rows, and their instruments.
/// Both carry the square root of the panel's weight.
/// </summary>
internal sealed class PanelEquations
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly EquationSystem system;
    private readonly RowTable transformed;
    private readonly Vector256<double>[] modelled;
    private readonly (int From, int To, bool Transformed)[] standardInTransformed;
    private readonly (int From, int To, bool Transformed)[] standardInLevels;
    private readonly double[] residuals;
    private readonly bool hasLevels;
    private RowTable levels;
    private int firstLevel;

    public PanelEquations(EquationSystem system)
    {
        var (longest, width, layout) = (system.Sample.Blocks.LargestBlock, system.Frame.Width, system.Layout);
        (this.system, hasLevels) = (system, system.Model.HasLevelEquation);
        longest = Math.Min(longest, system.Calendar.Length);
        levels = transformed = new(longest, system.WithInstruments.Width);
        (Data, Instruments) = (new(2 * longest, width), new(layout, 2 * longest));
        (Places, Periods, residuals) = (new int[2 * longest], new int[2 * longest], new double[2 * longest]);
        modelled =
        [
            .. Enumerable
                .Range(0, Data.Lanes)
                .Select(lane =>
                    Vector256.LessThan(Vector256<double>.Indices, Vector256.Create(width - 4.0 * lane))
                ),
        ];
        (int, int, bool)[] Standard(Equations equation) =>
            [
                .. from each in layout.Standard.Index()
                where each.Item.Set.Serves.HasFlag(equation)
                select (
                    width + each.Index,
                    (layout.HasConstant ? 1 : 0) + each.Index,
                    each.Item.Set.Differenced && equation == Equations.Transformed
                ),
            ];
        (standardInTransformed, standardInLevels) = (Standard(Equations.Transformed), Standard(Equations.Level));
    }

    /// <summary>The constant, the regressors and the outcome.</summary>
    public RowTable Data { get; }

    public PanelInstruments Instruments { get; }

    public int Count => Instruments.Count;

    /// <summary>How many of the rows, the first, are transformed ones.</summary>
    public int TransformedCount { get; private set; }

    /// <summary>The number of the panel's rows in the sample.</summary>
    public int Size { get; private set; }

    /// <summary>For each row, the place among the panel's rows in the sample at which it is dated.</summary>
    public int[] Places { get; }

    public int[] Periods { get; }

    /// <summary>The square root of the panel's weight.</summary>
    public double Scale { get; private set; }

    /// <summary>A product of two of the panel's sums holds a frequency weight twice, and must be divided by this.</summary>
    public double Copies { get; private set; }

    /// <summary>The frame's unweighted columns at one of the panel's places, before the transformation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Level(int place) => levels.Row(firstLevel + place)[..Data.Width];

    /// <summary>Turns to one of the panels of a block.</summary>
    [MethodImpl(Hot)]
    public void Load(RowTable rows, Block block, int panelInBlock)
    {
        var (sample, panel) = (system.Sample, block.FirstGroup + panelInBlock);
        var start = sample.PanelStarts[panel];
        (levels, firstLevel, Size) = (rows, start - block.Start, sample.PanelStarts[panel + 1] - start);
        rows.Range(firstLevel, Size).CopyTo(transformed.Values);
        system.Model.Transformation.Apply(transformed, 0, Size);

        Instruments.Count = 0;
        var history = system.Calendar.HistoryOf(sample.Rows[start]);
        AddRows(Equations.Transformed, sample.Rows, start, history);
        TransformedCount = Count;
        if (hasLevels)
            AddRows(Equations.Level, sample.Rows, start, history);

        (Scale, Copies) = (Math.Sqrt(sample.Weights?[start] ?? 1), sample.Frequencies?[start] ?? 1);
        if (Scale == 1)
            return;
        foreach (ref var lane in Data.Vectors(0, Count))
            lane *= Scale;
        Instruments.Scale(Scale);
    }

    /// <summary>Each row's product with padded weights. The result lasts until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Residuals(double[] weights)
    {
        RowKernels.Products(Data, Count, weights, residuals);
        return residuals.AsSpan(0, Count);
    }

    [MethodImpl(Hot)]
    private void AddRows(Equations equation, RowSet rows, int start, PanelHistory history)
    {
        var (calendar, layout, entered) = (system.Calendar, system.Layout, system.Entered);
        var isLevel = equation == Equations.Level;
        var standard = isLevel ? standardInLevels : standardInTransformed;
        var stride = transformed.Stride;
        ReadOnlySpan<double> untransformed = levels.Range(firstLevel, Size);
        var sources = isLevel ? untransformed : transformed.Values;
        for (var place = 0; place < Size; place++)
        {
            var row = rows[start + place];
            if ((entered[row] & equation) == 0)
                continue;
            var (at, period) = (Count, calendar.PeriodOf(row));
            (Places[at], Periods[at]) = (place, period);

            // The mask keeps out the instruments that follow the outcome, which may be missing.
            var source = sources.Slice(place * stride, stride);
            for (var lane = 0; lane < modelled.Length; lane++)
                (Vector256.Create(source[(4 * lane)..]) & modelled[lane]).CopyTo(
                    Data.Values,
                    4 * (at * modelled.Length + lane)
                );

            var columns = layout.At(equation, period);
            var instruments = Instruments.Append(columns);
            if (isLevel && layout.HasConstant)
                instruments[0] = 1;
            foreach (var (from, to, isTransformed) in standard)
                instruments[to] = isTransformed ? source[from] : untransformed[place * stride + from];
            foreach (ref readonly var window in columns.Windows.AsSpan())
                history.Read(
                    window.Values,
                    period - window.LastLag,
                    instruments.Slice(window.Offset, window.Length)
                );
        }
    }
}
