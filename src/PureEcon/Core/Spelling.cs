using System.Globalization;

namespace PureEcon;

/// <summary>Small helpers for the words of errors and notes.</summary>
internal static class Spelling
{
    /// <summary>The candidate that a mistyped or abbreviated name most likely meant.</summary>
    public static Option<string> Nearest(string name, IEnumerable<string> candidates)
    {
        const int LongestWorthComparing = 200;
        if (name.Length is 0 or > LongestWorthComparing)
            return default;
        var typed = name.ToUpperInvariant();
        var allowed = Math.Max(1, (typed.Length + 1) / 3);
        return candidates
            .Select(candidate => (candidate, upper: candidate.ToUpperInvariant()))
            .Select(each => (each.candidate, each.upper, distance: EditDistance(typed, each.upper)))
            .Where(each => each.distance <= allowed || each.upper.StartsWith(typed, StringComparison.Ordinal))
            .OrderBy(each => each.distance)
            .Select(each => each.candidate)
            .HeadOrNone();
    }

    public static string Shorten(string text) => text.Length <= 80 ? text : text[..77] + "...";

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"'{name}'"));

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours each count one.</summary>
    private static int EditDistance(string from, string to)
    {
        var cost = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        for (var j = 0; j <= to.Length; j++)
        {
            if (i == 0 || j == 0)
            {
                cost[i, j] = i + j;
                continue;
            }
            var substitute = cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
            cost[i, j] = Math.Min(substitute, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
        }
        return cost[from.Length, to.Length];
    }
}
