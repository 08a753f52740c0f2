using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace PureEcon;

/// <summary>
/// Reads delimited text. One pass counts the lines, so that columns are allocated once. The next parses numbers and
/// dates and surveys every cell, so that no type rests on the first rows. A last pass, if needed, reads the text.
/// </summary>
internal sealed class CsvReader(Stream stream, int start, Encoding? encoding, CsvOptions options)
{
    private bool hasWideUtf8;

    public static Fin<Dataset> Read(Stream stream, CsvOptions options)
    {
        if (options.Separator is { } given && !CsvDialect.CanSeparate(given))
            return new InvalidOption(
                nameof(options.Separator),
                $"'{given}' cannot separate cells.",
                "Use a tab or an ASCII punctuation mark."
            );
        if (options.DecimalMark is not (null or '.' or ','))
            return new InvalidOption(
                nameof(options.DecimalMark),
                $"'{options.DecimalMark}' is not a decimal mark.",
                "Use a point or a comma."
            );
        if (options.SkipLines < 0)
            return new InvalidOption(nameof(options.SkipLines), "SkipLines is negative.", "Use zero or more.");
        var (shown, start) = CsvDialect.EncodingOf(stream);
        try
        {
            return new CsvReader(stream, start, start > 0 ? shown : options.Encoding ?? shown, options).Read();
        }
        catch (DecoderFallbackException)
        {
            var guess = new Note(
                NoteKind.Caution,
                "",
                "The file is not UTF-8, and was read as Windows-1252. Set Encoding if its text looks wrong."
            );
            return new CsvReader(stream, start, DataFile.Windows1252, options)
                .Read()
                .Map(data => data.WithNotes([guess]));
        }
    }

    private Fin<Dataset> Read()
    {
        using var head = new StreamReader(Open(), leaveOpen: true);
        var dialect = CsvDialect.Detect(head, options);
        var table = new CsvTable(
            () => new(Open(), dialect.SkipLines, dialect.Separator),
            dialect.Separator,
            options
        );
        table.Measure(RequireEncoding);
        var columns = table.Columns;
        if (options.SkipLines is null && columns.All(column => IsNumber(column.Name)))
            throw new DataFile.Fault(
                "its first row holds numbers where the columns' names should be",
                "Add a header row, or set SkipLines if these are the names."
            );
        if (options.TextColumns.FirstOrDefault(name => columns.All(column => column.Name != name)) is { } unknown)
            return new UnknownVariable(unknown, Spelling.Nearest(unknown, columns.Select(column => column.Name)));

        table.Survey();
        var (mark, guesses) = options.DecimalMark is { } stated
            ? (stated, [])
            : DecimalMarkOf(columns, dialect.Separator);
        foreach (var column in columns)
            column.Settle(mark);
        if (columns.Any(column => column.NeedsRereading))
            table.Reread();
        table.Compact();
        Note[] notes = [.. dialect.Notes, .. guesses, .. columns.SelectMany(column => column.Notes)];
        return Dataset
            .Of(columns.Where(column => !column.IsPadding).Select(column => column.ToColumn()))
            .Map(data => data.WithNotes([.. notes, .. TotalsNotes(data)]));
    }

    /// <summary>Any number that has only one reading shows the mark. Failing that, the separator may suggest it.</summary>
    private static (char Mark, Note[] Guesses) DecimalMarkOf(CsvColumn[] columns, char separator)
    {
        string? Find(CellForm form) =>
            columns.FirstOrDefault(column => column.Survey.Has(form) && column.LooksNumeric)?.Describe(form);
        static Note[] Guess(string cell, string reading) =>
            [
                new(
                    NoteKind.Caution,
                    "",
                    $"The {cell}, which was read with {reading}. Set DecimalMark if that is wrong."
                ),
            ];

        if (Find(CellForm.Point) is not null)
            return ('.', []);
        if (Find(CellForm.Comma) is { } comma)
            return (',', separator == ',' ? Guess(comma, "a decimal comma") : []);
        return (Find(CellForm.DoubtfulComma), Find(CellForm.DoubtfulPoint)) switch
        {
            ({ } cell, _) when separator == ',' => ('.', Guess(cell, "a thousands separator")),
            ({ } cell, _) => throw new DataFile.Fault(
                $"{cell}, and no number shows whether a comma marks decimals or thousands",
                "Set DecimalMark, or list the column in TextColumns."
            ),
            (_, { } cell) when separator == ';' => ('.', Guess(cell, "a decimal point")),
            _ => ('.', []),
        };
    }

    private static bool IsNumber(string heading) =>
        double.TryParse(heading, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number);

    /// <summary>A spreadsheet's row of totals would pass for one very large observation.</summary>
    private static IEnumerable<Note> TotalsNotes(Dataset data) =>
        from column in data.Columns.Take(1)
        where column is { IsText: true, Length: > 1 }
        let last = column.Display(column.Length - 1)
        where last.ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM"
        select new Note(
            NoteKind.Caution,
            column.Name,
            $"The last row is labelled \"{last}\". Drop it if it is not an observation."
        );

    /// <summary>The text from its start, in UTF-8. Nothing here needs disposing, as the file's stream stays open.</summary>
    private Stream Open()
    {
        stream.Position = start;
        return encoding is null or UTF8Encoding
            ? stream
            : Encoding.CreateTranscodingStream(stream, encoding, Encoding.UTF8, leaveOpen: true);
    }

    /// <summary>Reading UTF-8 as a code page for the sake of a stray byte would garble all of its other letters.</summary>
    private void RequireEncoding(CsvBlock block)
    {
        if (encoding is not null || Ascii.IsValid(block.Bytes))
            return;
        if (Utf8.IsValid(block.Bytes))
        {
            hasWideUtf8 = true;
            return;
        }
        const char Invalid = '\uFFFD';
        var text = Encoding.UTF8.GetString(block.Bytes);
        if (!hasWideUtf8 && text.Count(letter => !char.IsAscii(letter)) <= 3 * text.AsSpan().Count(Invalid))
            throw new DecoderFallbackException();
        var line = block.FirstLine + CsvBlocks.CountLines(Encoding.UTF8.GetBytes(text[..text.IndexOf(Invalid)]));
        throw new DataFile.Fault(
            Invariant($"it looks like UTF-8, but line {line} has a byte that is not"),
            "Correct it, or set Encoding."
        );
    }
}
