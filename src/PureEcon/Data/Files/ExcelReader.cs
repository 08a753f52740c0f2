using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace PureEcon;

/// <summary>Reads a sheet as if it had been saved as delimited text in full precision, so that the same rules apply.</summary>
internal static class ExcelReader
{
    public static Fin<Dataset> Read(Stream stream, string? sheet, CsvOptions options)
    {
        using var text = new MemoryStream();
        var notes = DataFile.FromLibrary("an Excel workbook", () => CopySheet(stream, sheet, text));
        return CsvReader
            .Read(text, options with { Separator = ',', DecimalMark = '.', Encoding = Encoding.UTF8 })
            .Map(data => data.WithNotes(notes));
    }

    private static Note[] CopySheet(Stream stream, string? sheet, Stream text)
    {
        RefuseOversized(stream);
        // The library asks for Windows-1252 by number, whatever the workbook holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var book = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
        MoveTo(book, sheet);
        CopyRows(book, text);
        var choice =
            $"Read '{book.Name}', one of {Spelling.Count(book.ResultsCount, "sheet")}. Name a sheet for another.";
        return sheet is null && book.ResultsCount > 1 ? [new(NoteKind.Caution, "", choice)] : [];
    }

    /// <summary>Unless a sheet is named, a cover sheet of a few lines gives way to a later table.</summary>
    private static void MoveTo(IExcelDataReader book, string? sheet)
    {
        var names = new List<string>();
        bool Find(Func<bool> isWanted)
        {
            book.Reset();
            names.Clear();
            while (!isWanted())
            {
                names.Add($"'{book.Name}'");
                if (!book.NextResult())
                    return false;
            }
            return true;
        }
        bool Shows(int size) =>
            Math.Min(book.FieldCount, book.RowCount) >= size && book.VisibleState is not ("hidden" or "veryhidden");

        var found = sheet is null
            ? Find(() => Shows(2)) || Find(() => Shows(1))
            : Find(() => sheet.Equals(book.Name, StringComparison.OrdinalIgnoreCase));
        if (!found)
            throw new DataFile.Fault(
                sheet is null ? "no visible sheet holds anything" : $"it has no sheet '{sheet}'",
                $"Its sheets are {string.Join(", ", names)}."
            );
    }

    private static void CopyRows(IExcelDataReader book, Stream stream)
    {
        using var text = CsvWriter.Open(stream);
        var writer = new CsvWriter(text, new());
        Action<int> writeCell = column => WriteCell(writer, book.GetValue(column));
        while (book.Read())
        {
            writer.WriteRow(book.FieldCount, writeCell);
            FileLimits.Require(stream.Length, FileLimits.WorkbookBytes, "bytes of cells");
        }
    }

    private static void WriteCell(CsvWriter writer, object? cell)
    {
        // A guard would make text of a negative number. Only a cell's own apostrophe needs one to survive.
        if (cell is string words)
            writer.WriteQuoted(words.StartsWith('\'') ? SpreadsheetText.Guard(words) : words);
        else if (cell is DateTime time)
            writer.WriteTime(time);
        else if (cell is TimeSpan duration)
            writer.WriteNumber(duration.TotalMilliseconds);
        else if (cell is IConvertible number)
            writer.WriteNumber(number.ToDouble(System.Globalization.CultureInfo.InvariantCulture));
    }

    private static void RefuseOversized(Stream stream)
    {
        if (stream.ReadByte() == 'P')
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            FileLimits.Require(
                archive.Entries.Sum(entry => entry.Length),
                FileLimits.WorkbookBytes,
                "bytes when unpacked"
            );
        }
        stream.Position = 0;
    }
}
