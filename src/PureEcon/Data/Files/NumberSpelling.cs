using System.Globalization;
using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>Reads numbers with either decimal mark, with thousands separators, and with a typographic minus.</summary>
internal static class NumberSpelling
{
    private const int LongestNumber = 400;

    // Spaces of three widths, and Swiss apostrophes.
    private const string OtherGroupMarks = " \u00A0\u202F\u2009'\u2019";

    /// <summary>The form of digits around a single point or comma.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CellForm FormOf(char mark, int digitsBefore, int digitsAfter, bool startsWithZero) =>
        digitsAfter == 3 && digitsBefore <= 3 && !startsWithZero
            ? (mark == '.' ? CellForm.DoubtfulPoint : CellForm.DoubtfulComma)
            : (mark == '.' ? CellForm.Point : CellForm.Comma);

    /// <summary>A doubtful mark is read as a decimal mark.</summary>
    public static (CellForm Form, double Value) Classify(ReadOnlySpan<char> cell) =>
        (Parse(cell, '.'), Parse(cell, ',')) switch
        {
            (null, null) => (CellForm.Word, Missing.Value),
            ({ } value, null) => (CellForm.Point, value),
            (null, { } value) => (CellForm.Comma, value),
            ({ } value, _) when cell.Contains('.') => (CellForm.DoubtfulPoint, value),
            (_, { } value) when cell.Contains(',') => (CellForm.DoubtfulComma, value),
            ({ } value, _) when cell.ContainsAny('e', 'E') => (CellForm.Whole, value),
            ({ } value, _) when cell is ['0', _, ..] => (CellForm.ZeroPadded, value),
            ({ } value, _) => (Math.Abs(value) >= 1L << 53 ? CellForm.LongInteger : CellForm.Whole, value),
        };

    public static double? Parse(ReadOnlySpan<char> cell, char decimalMark)
    {
        if (cell.IsEmpty || cell.Length > LongestNumber || char.IsLetter(cell[0]))
            return null;
        var negative = cell[0] is '-' or '\u2212' or '\u2013';
        cell = negative || cell[0] == '+' ? cell[1..] : cell;
        var whole = cell.IndexOfAny(decimalMark, 'e', 'E') is >= 0 and var end ? cell[..end] : cell;
        if (!IsWellGrouped(whole))
            return null;
        Span<char> plain = stackalloc char[cell.Length];
        var length = 0;
        foreach (var digit in whole)
            if (char.IsAsciiDigit(digit))
                plain[length++] = digit;
        foreach (var next in cell[whole.Length..])
            plain[length++] = next switch
            {
                _ when next == decimalMark => '.',
                '.' => ',',
                '\u2212' => '-',
                _ => next,
            };
        const NumberStyles Unsigned = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (!double.TryParse(plain[..length], Unsigned, CultureInfo.InvariantCulture, out var number))
            return null;
        return double.IsFinite(number) ? (negative ? -number : number) : null;
    }

    /// <summary>Bare digits, or groups of three, or the Indian groups of two before a last group of three.</summary>
    private static bool IsWellGrouped(ReadOnlySpan<char> whole)
    {
        var lead = whole.IndexOfAnyExceptInRange('0', '9');
        if (lead < 0)
            return true;
        var mark = whole[lead];
        if (lead is 0 or > 3 || whole[0] == '0' || !(mark is '.' or ',' || OtherGroupMarks.Contains(mark)))
            return false;
        var groups = whole[(lead + 1)..];
        var (size, shortest) = (0, mark == ',' && lead < 3 ? 2 : 3);
        foreach (var group in groups.Split(mark))
        {
            size = groups[group].Length;
            if (size < shortest || size > 3 || groups[group].ContainsAnyExceptInRange('0', '9'))
                return false;
        }
        return size == 3;
    }
}
