using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>What a cell's spelling shows it to be.</summary>
internal enum CellForm
{
    Whole,

    /// <summary>A number only if the decimal mark is a point: 12.5 or 1,234,567.</summary>
    Point,

    /// <summary>A number only if the decimal mark is a comma.</summary>
    Comma,

    /// <summary>Such as 1.234, where the point may mark thousands.</summary>
    DoubtfulPoint,

    DoubtfulComma,

    ZeroPadded,

    LongInteger,

    Date,

    DayFirst,

    MonthFirst,

    /// <summary>Such as 03/04/2001.</summary>
    DoubtfulDate,

    Word,
}

/// <summary>How many cells of a column have each form, and the first of each.</summary>
internal sealed class CellSurvey
{
    private const int Forms = (int)CellForm.Word + 1;

    private readonly int[] counts = new int[Forms];
    private readonly (long Line, string Text)[] firsts = new (long, string)[Forms];

    public int Numbers => counts[..(int)CellForm.Date].Sum();

    public int Dates => counts[(int)CellForm.Date..(int)CellForm.Word].Sum();

    public int Words => counts[(int)CellForm.Word];

    public bool Has(CellForm form) => counts[(int)form] > 0;

    public (long Line, string Text) First(CellForm form) => firsts[(int)form];

    /// <summary>Counts a cell. True if it is the first of its form, which the caller then shows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Count(CellForm form) => counts[(int)form]++ == 0;

    public void Show(CellForm form, ReadOnlySpan<char> cell, long line) =>
        firsts[(int)form] = (line, Spelling.Shorten(cell.ToString()));

    /// <summary>The order of merging makes no difference.</summary>
    public void Merge(CellSurvey other)
    {
        for (var form = 0; form < Forms; form++)
        {
            if (other.counts[form] > 0 && (counts[form] == 0 || other.firsts[form].Line < firsts[form].Line))
                firsts[form] = other.firsts[form];
            counts[form] += other.counts[form];
        }
    }
}
