using System.Text;
using System.Text.Unicode;

namespace PureEcon.Cli;

/// <summary>
/// One command's text without comments, and the line on which it starts. <c>Problem</c> says why it cannot be
/// run.
/// </summary>
internal sealed record Statement(int Line, string Text, string? Problem = null);

/// <summary>
/// Cuts a script into statements: it removes <c>*</c>, <c>//</c> and <c>/* */</c> comments, and joins lines at
/// <c>///</c>.
/// </summary>
internal static class ScriptReader
{
    /// <summary>Scripts from before Stata 14 are in a code page, of which Latin-1 covers the usual letters.</summary>
    public static string Decode(byte[] bytes)
    {
        using var reader = new StreamReader(
            new MemoryStream(bytes),
            Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1
        );
        return reader.ReadToEnd();
    }

    public static IEnumerable<Statement> Statements(string script)
    {
        var (pending, start, commentStart, depth, number) = (new StringBuilder(), 0, 0, 0, 0);
        foreach (var line in script.Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r'))
        {
            number++;
            if (string.IsNullOrWhiteSpace(pending.ToString()))
                start = number;
            if (depth == 0)
                commentStart = number;
            if (Append(line, pending, ref depth))
                continue;
            if (Finish(start, pending) is { } statement)
                yield return statement;
        }
        if (depth > 0)
            yield return new(commentStart, "", "A /* comment is never closed.");
        else if (Finish(start, pending) is { } last)
            yield return last;
    }

    private static Statement? Finish(int start, StringBuilder pending)
    {
        var text = pending.ToString().Trim();
        pending.Clear();
        return text is "" or ['*', ..] ? null : new(start, text);
    }

    /// <summary>Adds a line's code, and returns whether the statement goes on in the next line.</summary>
    private static bool Append(string line, StringBuilder pending, ref int depth)
    {
        var quoted = false;
        for (var i = 0; i < line.Length; i++)
        {
            var ahead = line.AsSpan(i);
            if (!quoted && (ahead.StartsWith("/*") || (depth > 0 && ahead.StartsWith("*/"))))
            {
                depth += line[i++] == '/' ? 1 : -1;
                pending.Append(' ');
            }
            else if (depth > 0)
                continue;
            else if (!quoted && ahead.StartsWith("//") && (i == 0 || char.IsWhiteSpace(line[i - 1])))
            {
                pending.Append(' ');
                return ahead.StartsWith("///");
            }
            else
            {
                quoted ^= line[i] == '"';
                pending.Append(line[i]);
            }
        }
        return depth > 0;
    }
}
