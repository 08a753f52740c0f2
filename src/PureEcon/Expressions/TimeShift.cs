using System.Globalization;

namespace PureEcon;

/// <summary>Any chain of lags, leads and differences. They commute, so two counts describe it.</summary>
internal readonly record struct TimeShift(int Lag, int Differences)
{
    public const int MaxLag = 100_000;
    public const int MaxDifferences = 20;

    public bool IsNone => this == default;

    public TimeShift Then(TimeShift next) => new(Lag + next.Lag, Differences + next.Differences);

    /// <summary>The lags whose signed sum this is, with their binomial weights.</summary>
    public IEnumerable<(int Lag, double Weight)> Expand()
    {
        var weight = 1.0;
        for (var j = 0; j <= Differences; weight *= -(double)(Differences - j) / (j + 1), j++)
            yield return (Lag + j, weight);
    }

    /// <summary>As Stata spells it, without the dot: <c>L2D</c>.</summary>
    public override string ToString() => Spell(Lag < 0 ? 'F' : 'L', Math.Abs(Lag)) + Spell('D', Differences);

    /// <summary>One operator letter with its count, or nothing if the letter or count is not allowed.</summary>
    public static TimeShift? Of(char letter, int count) =>
        (char.ToUpperInvariant(letter), Math.Abs((long)count)) switch
        {
            ('L', <= MaxLag) => new(count, 0),
            ('F', <= MaxLag) => new(-count, 0),
            ('D', <= MaxDifferences) when count >= 0 => new(0, count),
            _ => null,
        };

    /// <summary>Reads operators such as <c>L2D</c>.</summary>
    public static TimeShift? Parse(ReadOnlySpan<char> text)
    {
        var shift = default(TimeShift);
        while (!text.IsEmpty)
        {
            var digits = text[1..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length - 1;
            var count = 1;
            if (digits > 0 && !int.TryParse(text.Slice(1, digits), CultureInfo.InvariantCulture, out count))
                return null;
            if (Of(text[0], count) is not { } next)
                return null;
            shift = shift.Then(next);
            text = text[(1 + digits)..];
        }
        return shift;
    }

    private static string Spell(char letter, int count) =>
        count switch
        {
            0 => "",
            1 => $"{letter}",
            _ => Invariant($"{letter}{count}"),
        };
}
