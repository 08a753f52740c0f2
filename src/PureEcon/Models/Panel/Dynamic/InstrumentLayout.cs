using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>One column of a standard set.</summary>
internal sealed record StandardColumn(InstrumentSet.Standard Set, DesignColumn Column);

/// <summary>Where a row holds consecutive lags of a variable, the oldest first.</summary>
internal readonly record struct LagWindow(double[] Values, int LastLag, int Length, int Offset);

/// <summary>The instruments of one equation in one period: its own run of columns, and the lags that fill a row.</summary>
internal sealed record PeriodColumns(int Start, int Length, LagWindow[] Windows);

/// <summary>
/// The columns of the instrument matrix Z. The constant, standard instruments and collapsed lags come first, and are
/// shared by all rows. Each period of each equation then has a run of columns that are zero in every other. A row of Z
/// is held as the shared part followed by its own run, each padded to whole vectors, so Z itself is never formed.
/// </summary>
internal sealed class InstrumentLayout
{
    public const int MaxInstruments = 3000;

    // Zero columns at the end, into which the padding of the last run can be added.
    private const int Spare = 3;

    private readonly List<(InstrumentSet? Set, string Name)> columns = [];
    private readonly PeriodColumns[] transformed;
    private readonly PeriodColumns[] levels;

    private InstrumentLayout(bool constant, StandardColumn[] standard, LaggedSource[] lagged, Reach[][] reaches)
    {
        (HasConstant, Standard, Lagged) = (constant, standard, lagged);
        if (constant)
            columns.Add((null, Label.Constant));
        columns.AddRange(standard.Select(each => ((InstrumentSet?)each.Set, each.Column.Name)));
        LagWindow[][] collapsed =
        [
            .. reaches.Select((reach, equation) => Append(Sources(lagged, equation, true), Reach.Widest(reach), 0)),
        ];
        SharedLength = Padded(columns.Count);

        PeriodColumns Period(int equation, Reach reach)
        {
            var start = columns.Count;
            var own = Append(Sources(lagged, equation, false), reach, SharedLength - start);
            return new(start, columns.Count - start, [.. collapsed[equation], .. own]);
        }
        transformed = [.. reaches[0].Select(reach => Period(0, reach))];
        levels = [.. reaches[1].Select(reach => Period(1, reach))];
        LongestRun = Padded(transformed.Concat(levels).Max(period => period.Length));
        columns.AddRange(Enumerable.Repeat<(InstrumentSet?, string)>((null, ""), Spare));
    }

    public bool HasConstant { get; }

    public StandardColumn[] Standard { get; }

    public LaggedSource[] Lagged { get; }

    /// <summary>Each column's set and variable. Some columns may be zero, or combinations of others.</summary>
    public IReadOnlyList<(InstrumentSet? Set, string Name)> Columns => columns;

    public int Width => columns.Count;

    /// <summary>The length of a row's shared part, with its padding.</summary>
    public int SharedLength { get; }

    /// <summary>The length of the longest run, with its padding.</summary>
    public int LongestRun { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Padded(int length) => (length + 3) & ~3;

    /// <summary>Counts the columns before it makes any.</summary>
    public static Fin<InstrumentLayout> Of(
        bool constant,
        StandardColumn[] standard,
        InstrumentSources sources,
        Sample sample,
        Equations[] entered
    )
    {
        var reaches = Reaches(sample, entered, sources.Calendar);
        long ColumnsOf(LaggedSource source)
        {
            var reach = reaches[source.Set.Serves == Equations.Level ? 1 : 0];
            return source.Set.Collapse ? Reach.Widest(reach).Count(source) : reach.Sum(each => each.Count(source));
        }
        var count = (constant ? 1 : 0) + standard.Length + sources.Lagged.Sum(ColumnsOf);
        return count <= MaxInstruments
            ? new InstrumentLayout(constant, standard, sources.Lagged, reaches)
            : new LimitExceeded(
                Invariant($"The number of instruments, {count:N0},"),
                MaxInstruments,
                "Collapse the GMM-type instruments, or limit their lags."
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PeriodColumns At(Equations equation, int period) =>
        equation == Equations.Level ? levels[period] : transformed[period];

    private static IEnumerable<LaggedSource> Sources(LaggedSource[] lagged, int equation, bool collapsed) =>
        lagged.Where(source =>
            source.Set.Collapse == collapsed && (source.Set.Serves == Equations.Level) == (equation == 1)
        );

    /// <summary>Adds columns for the lags within reach. In a row, each lies <paramref name="shift"/> from its number.</summary>
    private LagWindow[] Append(IEnumerable<LaggedSource> sources, Reach reach, int shift)
    {
        var windows = new List<LagWindow>();
        foreach (var source in sources.Where(source => reach.Count(source) > 0))
        {
            var (first, last) = reach.Lags(source);
            windows.Add(new(source.Values, last, last - first + 1, columns.Count + shift));
            columns.AddRange(
                Enumerable.Repeat<(InstrumentSet?, string)>((source.Set, source.Name), last - first + 1)
            );
        }
        return [.. windows];
    }

    /// <summary>The reach of each period: first in the transformed equation, then in that of levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Reach[][] Reaches(Sample sample, Equations[] entered, PanelCalendar calendar)
    {
        Reach[] transformed = [.. Enumerable.Repeat(Reach.None, calendar.Length)];
        Reach[] levels = [.. transformed];
        var (rows, starts) = (sample.Rows, sample.PanelStarts);
        for (var panel = 0; panel < starts.Length - 1; panel++)
        {
            var history = calendar.HistoryOf(rows[starts[panel]]);
            for (var position = starts[panel]; position < starts[panel + 1]; position++)
            {
                var (row, period) = (rows[position], calendar.PeriodOf(rows[position]));
                var reach = new Reach(period - history.Latest, period - history.Earliest);
                if ((entered[row] & Equations.Transformed) != 0)
                    transformed[period] = transformed[period].With(reach);
                if ((entered[row] & Equations.Level) != 0)
                    levels[period] = levels[period].With(reach);
            }
        }
        return [transformed, levels];
    }

    /// <summary>The range of lags at which some panel with a row in a period has data. Other lags need no column.</summary>
    private readonly record struct Reach(int Newest, int Oldest)
    {
        public static Reach None => new(PanelCalendar.MaxPeriods, -PanelCalendar.MaxPeriods);

        public static Reach Widest(Reach[] reaches) => reaches.Aggregate(None, (all, next) => all.With(next));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Reach With(Reach other) => new(Math.Min(Newest, other.Newest), Math.Max(Oldest, other.Oldest));

        public (int First, int Last) Lags(LaggedSource source) =>
            (Math.Max(source.FirstLag, Newest), Math.Min(source.LastLag, Oldest));

        public long Count(LaggedSource source) => Math.Max(0, Lags(source).Last - Lags(source).First + 1);
    }
}
