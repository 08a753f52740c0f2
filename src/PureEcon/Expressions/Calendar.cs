namespace PureEcon;

/// <summary>Dates as Stata numbers them: days, or milliseconds, since the start of 1960.</summary>
internal static class Calendar
{
    public const int EpochYear = 1960;
    public const double MillisecondsInDay = 86_400_000;

    private static readonly DateTime Epoch = new(EpochYear, 1, 1, 0, 0, 0, DateTimeKind.Unspecified);

    /// <summary>The functions of a date that expressions offer.</summary>
    public static IEnumerable<(string Name, Func<double, double> Part)> Parts =>
        [
            ("year", Part(date => date.Year)),
            ("quarter", Part(date => (date.Month + 2) / 3)),
            ("month", Part(date => date.Month)),
            ("day", Part(date => date.Day)),
            ("dow", Part(date => (int)date.DayOfWeek)),
            ("mofd", Part(date => 12 * (date.Year - EpochYear) + date.Month - 1)),
            ("qofd", Part(date => 4 * (date.Year - EpochYear) + (date.Month - 1) / 3)),
            ("dofc", milliseconds => Math.Floor(milliseconds / MillisecondsInDay)),
        ];

    public static double Days(DateOnly date) => date.DayNumber - DateOnly.FromDateTime(Epoch).DayNumber;

    public static double Milliseconds(DateTime time) => (time - Epoch).TotalMilliseconds;

    /// <summary>Null when the number is missing or outside the years 1 to 9999.</summary>
    public static DateTime? FromMilliseconds(double milliseconds) =>
        milliseconds >= Milliseconds(DateTime.MinValue)
        && milliseconds < Math.Floor(Milliseconds(DateTime.MaxValue))
            ? Epoch.AddMilliseconds(milliseconds)
            : null;

    public static DateTime? FromDays(double days) => FromMilliseconds(Math.Floor(days) * MillisecondsInDay);

    public static void FromParts(
        ReadOnlySpan<double> months,
        ReadOnlySpan<double> days,
        ReadOnlySpan<double> years,
        Span<double> dates
    )
    {
        for (var i = 0; i < dates.Length; i++)
        {
            var (year, month, day) = ((int)years[i], (int)months[i], (int)days[i]);
            var exists =
                year is >= 1 and <= 9999
                && month is >= 1 and <= 12
                && day >= 1
                && day <= DateTime.DaysInMonth(year, month);
            dates[i] = exists ? Days(new(year, month, day)) : Missing.Value;
        }
    }

    private static Func<double, double> Part(Func<DateTime, int> part) =>
        days => FromDays(days) is { } date ? part(date) : Missing.Value;
}
