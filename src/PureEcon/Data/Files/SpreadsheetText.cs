namespace PureEcon;

/// <summary>
/// Keeps a spreadsheet from running text as a formula, by an apostrophe in front. Text that looks guarded
/// already gets one more, so that taking one away always restores it.
/// </summary>
internal static class SpreadsheetText
{
    public static string Guard(string text) => NeedsGuard(text) ? "'" + text : text;

    public static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> cell) =>
        cell is ['\'', .. var text] && NeedsGuard(text) ? text : cell;

    private static bool NeedsGuard(ReadOnlySpan<char> text) =>
        text.TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..];
}
