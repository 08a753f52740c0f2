namespace PureEcon;

/// <summary>
/// Missing numbers. Any NaN is missing. Stata's <c>.a</c> to <c>.z</c> are NaNs that carry their letter, and
/// sort after the plain missing value, which sorts after every number.
/// </summary>
public static class Missing
{
    private const long TaggedBits = 0x7FF8_0000_0000_0000;

    /// <summary>The plain missing value, Stata's <c>.</c></summary>
    public const double Value = double.NaN;

    /// <summary>The missing value with a letter from a to z; the plain one for any other character.</summary>
    public static double Tagged(char letter) =>
        char.IsAsciiLetterLower(letter) ? BitConverter.Int64BitsToDouble(TaggedBits + (letter - 'a' + 1)) : Value;

    /// <summary>The letter of a tagged missing value.</summary>
    public static Option<char> TagOf(double value) =>
        Rank(value) is > 0 and var rank ? (char)('a' + rank - 1) : Option<char>.None;

    internal static string Spell(double missing) => TagOf(missing).Match(letter => $".{letter}", ".");

    /// <summary>An integer that orders and equates values as Stata does.</summary>
    internal static long SortKey(double value)
    {
        if (double.IsNaN(value))
            return TaggedBits + Rank(value);
        var bits = BitConverter.DoubleToInt64Bits(value);
        return bits < 0 ? -(bits & long.MaxValue) : bits;
    }

    private static int Rank(double value) =>
        unchecked(BitConverter.DoubleToInt64Bits(value) - TaggedBits) is > 0 and <= 26 and var rank ? (int)rank : 0;
}
