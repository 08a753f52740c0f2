using System.Text;

namespace PureEcon;

/// <summary>The separator of a delimited file, and how many lines stand above its header.</summary>
internal sealed record CsvDialect(char Separator, int SkipLines, Note[] Notes)
{
    private const int LinesExamined = 50;
    public static readonly char[] Separators = ['\t', ';', '|', ','];

    /// <summary>The encoding that the first bytes show, if any, and the length of their byte-order mark.</summary>
    public static (Encoding? Encoding, int MarkLength) EncodingOf(Stream stream)
    {
        Span<byte> head = stackalloc byte[4];
        stream.Position = 0;
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        return head switch
        {
            [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] => throw new DataFile.Fault(
                "it is a zip archive or a workbook, not text",
                "Unpack it, or read it as an Excel file."
            ),
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0] => (Encoding.BigEndianUnicode, 0),
            _ => (null, 0),
        };
    }

    public static bool CanSeparate(char mark) =>
        mark is '\t' or (>= ' ' and <= '~' and not ('"' or '#')) && !char.IsLetterOrDigit(mark);

    public static CsvDialect Detect(TextReader reader, CsvOptions options)
    {
        var lines = new List<string>();
        using var head = new StringReader(Head(reader));
        while (lines.Count < LinesExamined + (long)(options.SkipLines ?? 0) && head.ReadLine() is { } line)
            lines.Add(line);
        var declared =
            lines is [var first, ..]
            && first.Trim('"') is ['s' or 'S', 'e', 'p', '=', var mark]
            && CanSeparate(mark)
                ? mark
                : default(char?);
        var skip = options.SkipLines ?? (declared is null ? 0 : 1);
        string[] table = [.. lines.Skip(skip).Where(line => !string.IsNullOrWhiteSpace(line))];

        // The separator is the candidate that cuts the most lines into one and the same number of cells.
        var separator =
            options.Separator
            ?? declared
            ?? Separators.MaxBy(candidate => UsualWidth(table, candidate) is (> 1, var count) ? count : 0);
        var width = UsualWidth(table, separator).Width;
        if (width <= 1 && (options.Separator ?? declared) is null)
            separator = '\t';
        bool IsAboveHeader(string line) =>
            Cells(line, separator).Count(cell => cell.Trim(' ', '"').Length > 0) < Math.Min(width, 2)
            && (width > 2 || Cells(line, separator) is not ["" or "\"\"", { Length: > 0 }]);
        string[] above = options.SkipLines is null ? [.. lines.Skip(skip).TakeWhile(IsAboveHeader)] : [];
        var titles = above.Count(line => line.Trim(' ', separator).Length > 0);
        var skipped = new Note(
            NoteKind.RowsDropped,
            "",
            $"Skipped {Spelling.Count(titles, "line")} of text above the header."
        );
        return new(separator, skip + above.Length, titles == 0 ? [] : [skipped]);
    }

    /// <summary>Enough text for the lines examined, but a bounded amount even if no line ever ends.</summary>
    private static string Head(TextReader reader)
    {
        var (head, buffer, lines) = (new StringBuilder(), new char[1 << 12], 0);
        while (lines < 100 * LinesExamined && head.Length < 1 << 21 && reader.Read(buffer) is > 0 and var count)
        {
            head.Append(buffer, 0, count);
            lines += buffer.AsSpan(0, count).Count('\n');
        }
        return head.ToString();
    }

    /// <summary>Joins the lines of a quoted cell.</summary>
    private static IEnumerable<string> Rows(string[] lines, char separator)
    {
        var open = new List<string>();
        foreach (var line in lines)
        {
            open.Add(line);
            if (EndsInQuotes(string.Concat(open), separator))
                continue;
            yield return string.Concat(open);
            open.Clear();
        }
        foreach (var line in open)
            yield return line;
    }

    private static bool EndsInQuotes(string row, char separator)
    {
        var (opening, closing) = CsvQuotes.Next(row.AsSpan(), 0, separator);
        while (closing >= 0)
            (opening, closing) = CsvQuotes.Next(row.AsSpan(), closing + 1, separator);
        return opening >= 0;
    }

    private static (int Width, int Lines) UsualWidth(string[] lines, char separator) =>
        Rows(lines, separator)
            .CountBy(line => Cells(line, separator).Count)
            .Select(width => (width.Key, width.Value))
            .DefaultIfEmpty()
            .MaxBy(width => (width.Value, width.Key));

    private static List<string> Cells(string line, char separator)
    {
        var (cells, start) = (new List<string>(), 0);
        for (var i = 0; i < line.Length; i++)
        {
            // Any candidate may precede a quoted cell, or a wrong one would find separators inside the quotes.
            if (
                line[i] == '"'
                && Separators.Append(separator).Any(each => CsvQuotes.OpensAfter(line.AsSpan(0, i), each))
            )
                i = Math.Max(i, CsvQuotes.Closing(line.AsSpan(), i));
            if (line[i] != separator)
                continue;
            cells.Add(line[start..i]);
            start = i + 1;
        }
        return [.. cells, line[start..]];
    }
}
