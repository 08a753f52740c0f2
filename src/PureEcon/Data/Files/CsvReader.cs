using System.Globalization;
using System.Text;
using nietras.SeparatedValues;

namespace PureEcon;

/// <summary>
/// Reads delimited text. The first pass parses numbers and dates and surveys every cell, so that a column's type
/// never rests on its first rows. A second pass, if any column needs one, reads the text.
/// </summary>
internal sealed class CsvReader(Stream stream, Encoding encoding, CsvOptions options)
{
    private delegate void CellVisitor(int column, ReadOnlySpan<char> cell, int line);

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
        try
        {
            return new CsvReader(stream, options.Encoding ?? CsvDialect.EncodingOf(stream), options).Read();
        }
        catch (DecoderFallbackException)
        {
            var guess = new Note(
                NoteKind.Caution,
                "",
                "The file is not UTF-8, and was read as Windows-1252. Set Encoding if its text looks wrong."
            );
            return new CsvReader(stream, DataFile.Windows1252, options).Read().Map(data => data.WithNotes([guess]));
        }
    }

    private Fin<Dataset> Read()
    {
        CsvDialect dialect;
        using (var reader = Open())
            dialect = CsvDialect.Detect(reader, options);

        CsvColumn[] columns = [];
        ReadCells(
            dialect,
            names => columns = [.. names.Select((name, i) => new CsvColumn(name, i, options))],
            (column, cell, line) => columns[column].Add(cell, line)
        );
        if (options.SkipLines is null && columns.All(column => IsNumber(column.Name)))
            throw new DataFile.Fault(
                "its first row holds numbers where the columns' names should be",
                "Add a header row, or set SkipLines if these are the names."
            );
        if (options.TextColumns.FirstOrDefault(name => columns.All(column => column.Name != name)) is { } unknown)
            return new UnknownVariable(unknown, Spelling.Nearest(unknown, columns.Select(column => column.Name)));

        var decimalMark = options.DecimalMark ?? CsvColumn.DecimalMarkOf(columns, dialect.Separator);
        bool[] isText = [.. columns.Select(column => column.IsText(decimalMark))];
        if (isText.Contains(true))
            ReadCells(
                dialect,
                _ => { },
                (column, cell, _) =>
                {
                    if (isText[column])
                        columns[column].AddText(cell);
                }
            );
        var kept = Enumerable.Range(0, columns.Length).Where(i => !columns[i].IsPadding).ToArray();
        return Dataset
            .Of(kept.Select(i => columns[i].ToColumn(isText[i])))
            .Map(data =>
                data.WithNotes([
                    .. dialect.Notes,
                    .. columns.SelectMany(column => column.Notes),
                    .. TotalsNotes(data),
                ])
            );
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

    private StreamReader Open()
    {
        stream.Position = 0;
        return new(stream, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
    }

    private void ReadCells(CsvDialect dialect, Action<string[]> visitHeader, CellVisitor visit)
    {
        using var text = Open();
        for (var line = 0; line < dialect.SkipLines && text.ReadLine() is not null; )
            line++;
        var width = -1;
        try
        {
            var settings = new SepReaderOptions(new Sep(dialect.Separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
            };
            using var reader = settings.From(text);
            foreach (var row in reader)
            {
                var line = dialect.SkipLines + row.LineNumberFrom;
                if (row.Span.Count('"') % 2 == 1)
                    throw new DataFile.Fault(
                        Invariant($"a quotation mark in line {line} is never closed"),
                        "Put that cell in quotes, and double the mark inside it."
                    );
                var filled = row.ColCount;
                while (filled > 0 && Clean(row[filled - 1].Span).IsEmpty)
                    filled--;
                // In a file of one column, an empty cell in quotes is a missing value and a bare empty line is nothing.
                if (filled == 0 && (width != 1 || row.Span.IsWhiteSpace()))
                    continue;
                if (width < 0)
                {
                    var names = new string[width = row.ColCount];
                    for (var column = 0; column < width; column++)
                        names[column] = Clean(row[column].Span).ToString();
                    visitHeader(names);
                    continue;
                }
                if (filled > width || row.ColCount < width)
                    throw new DataFile.Fault(
                        $"{Invariant($"line {line}")} has {Spelling.Count(row.ColCount, "cell")} where the header has {Spelling.Number(width)}",
                        "Quote any cell that holds the separator, remove any footer, or set Separator or SkipLines."
                    );
                for (var column = 0; column < width; column++)
                    visit(column, Clean(row[column].Span), line);
            }
        }
        catch (Exception failure) when (failure is NotSupportedException or InvalidDataException)
        {
            throw new DataFile.Fault("a row is impossibly long", "Look for a quotation mark that is never closed.");
        }
        if (width < 0)
            throw new DataFile.Fault("it has no header row", "Check that the file holds the data.");
    }

    private static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (cell is not ['"', .. var inside, '"'])
            return cell;
        return (
            inside.Contains('"') ? inside.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inside
        ).Trim();
    }
}
