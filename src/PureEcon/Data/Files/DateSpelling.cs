using System.Globalization;

namespace PureEcon;

/// <summary>Reads dates with four-digit years and English month names, and any time after them.</summary>
internal static class DateSpelling
{
    private const string Gaps = "-/., ";

    private static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames;
    private static readonly string[] Clocks =
    [
        "H:mm:ss.FFFFFFFK",
        "H:mmK",
        "h:mm:ss.FFFFFFF tt",
        "h:mm tt",
        "H:mm:ss.FFFFFFF 'UTC'",
    ];

    /// <summary>The cell's form and its milliseconds. The order settles only what the cell leaves open.</summary>
    public static (CellForm Form, double Value) Classify(ReadOnlySpan<char> cell, DateOrder order)
    {
        var rest = cell;
        if (TakePart(ref rest) is not { } first)
            return (CellForm.Word, Missing.Value);
        if (TakePart(ref rest) is not { } second || TakePart(ref rest) is not { IsName: false } third)
            return (CellForm.Word, Missing.Value);
        var (form, day) = (first, second, third) switch
        {
            ({ Digits: 4 }, { Digits: <= 2 }, { Digits: <= 2 }) => (CellForm.Date, Day(first, second, third)),
            (not { Digits: <= 2 }, _, _) or (_, not { Digits: <= 2 }, _) or (_, _, not { Digits: 4 }) => (
                CellForm.Word,
                null
            ),
            ({ IsName: true }, _, _) => (CellForm.Date, Day(third, first, second)),
            (_, { IsName: true }, _) => (CellForm.Date, Day(third, second, first)),
            _ => Settle(Day(third, second, first), Day(third, first, second), order),
        };
        return day + TimeOfDay(rest) is { } time ? (form, time) : (CellForm.Word, Missing.Value);
    }

    private static (CellForm, double?) Settle(double? dayFirst, double? monthFirst, DateOrder order) =>
        (dayFirst, monthFirst) switch
        {
            (_, null) => (CellForm.DayFirst, dayFirst),
            (null, _) => (CellForm.MonthFirst, monthFirst),
            _ when dayFirst == monthFirst => (CellForm.Date, dayFirst),
            _ => (CellForm.DoubtfulDate, order == DateOrder.DayFirst ? dayFirst : monthFirst),
        };

    private static double? Day(Part year, Part month, Part day) =>
        !day.IsName
        && year.Value >= 1
        && month.Value is >= 1 and <= 12
        && day.Value >= 1
        && day.Value <= DateTime.DaysInMonth(year.Value, month.Value)
            ? Calendar.Days(new(year.Value, month.Value, day.Value)) * Calendar.MillisecondsInDay
            : null;

    /// <summary>A time with a zone is moved to UTC, which may be on another day.</summary>
    private static double? TimeOfDay(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
            return 0;
        if (text[0] is not (' ' or 'T' or ','))
            return null;
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;
        return DateTimeOffset.TryParseExact(text[1..], Clocks, CultureInfo.InvariantCulture, Styles, out var time)
            ? (time.TimeOfDay - time.Offset).TotalMilliseconds
            : null;
    }

    private static Part? TakePart(ref ReadOnlySpan<char> text)
    {
        text = text.TrimStart(Gaps);
        var (length, value) = (0, 0);
        for (; length < Math.Min(text.Length, 5) && char.IsAsciiDigit(text[length]); length++)
            value = 10 * value + text[length] - '0';
        var digits = length;
        while (digits == 0 && length < text.Length && char.IsAsciiLetter(text[length]))
            length++;
        var word = text[..length];
        text = text[length..];
        if (digits > 0)
            return new(value, digits);
        for (var month = 0; month < 12 && word.Length >= 3; month++)
            if (Months[month].AsSpan().StartsWith(word, StringComparison.OrdinalIgnoreCase))
                return new(month + 1, 0);
        return null;
    }

    private readonly record struct Part(int Value, int Digits)
    {
        public bool IsName => Digits == 0;
    }
}
