using System.Text;

namespace PureEcon;

/// <summary>The separator of a delimited file, and how many lines stand above its header.</summary>
internal sealed record CsvDialect(char Separator, int SkipLines, Note[] Notes)
{
    private const int LinesExamined = 50;
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    /// <summary>The encoding that the first bytes show. UTF-8 is strict, so that a wrong guess is found out.</summary>
    public static Encoding EncodingOf(Stream stream)
    {
        Span<byte> head = stackalloc byte[4];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        return head switch
        {
            [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] =>
                throw new DataFile.Fault(
                    "it is a compressed file or a workbook, not text",
                    "Unpack it, or save it as CSV."
                ),
            [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => new UTF8Encoding(false, throwOnInvalidBytes: true),
        };
    }

    public static bool CanSeparate(char mark) =>
        mark is '\t' or (>= ' ' and <= '~' and not ('"' or '#')) && !char.IsLetterOrDigit(mark);

    public static CsvDialect Detect(TextReader reader, CsvOptions options)
    {
        var lines = new List<string>();
        while (lines.Count < LinesExamined + (options.SkipLines ?? 0) && reader.ReadLine() is { } line)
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

    private static (int Width, int Lines) UsualWidth(string[] lines, char separator) =>
        lines
            .CountBy(line => Cells(line, separator).Count)
            .Select(width => (width.Key, width.Value))
            .DefaultIfEmpty()
            .MaxBy(width => (width.Value, width.Key));

    private static List<string> Cells(string line, char separator)
    {
        var (cells, start, quoted) = (new List<string>(), 0, false);
        for (var i = 0; i < line.Length; i++)
        {
            quoted ^= line[i] == '"';
            if (line[i] != separator || quoted)
                continue;
            cells.Add(line[start..i]);
            start = i + 1;
        }
        return [.. cells, line[start..]];
    }
}
