using System.Buffers;
using System.Globalization;
using System.Text;

namespace PureEcon;

/// <summary>Writes UTF-8 text that <see cref="CsvReader"/> reads back to the same values.</summary>
internal sealed class CsvWriter(TextWriter text, CsvWriteOptions options)
{
    // Every separator that a reader might detect is quoted, not only the one in use.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;|\t\r\n");

    public static StreamWriter Open(Stream stream) =>
        new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);

    public static Fin<Unit> Write(string path, Dataset data, CsvWriteOptions options) =>
        CsvDialect.Separators.Contains(options.Separator)
            ? DataFile.Write(
                path,
                data,
                (stream, table) =>
                {
                    using var text = Open(stream);
                    new CsvWriter(text, options).Write(table);
                }
            )
            : new InvalidOption(
                nameof(options.Separator),
                $"Cells cannot be written with '{options.Separator}' between them.",
                "Use a comma, semicolon, tab or bar."
            );

    private void Write(Dataset data)
    {
        Column[] columns = [.. data.Columns];
        WriteRow(columns.Length, column => WriteText(columns[column].Name));
        var row = 0;
        Action<int> writeCell = column => WriteCell(columns[column], columns[column][row]);
        Predicate<Column> isBlank = column => DataFile.IsBlank(column[row]);
        for (; row < data.RowCount; row++)
        {
            // Readers pass over a row with nothing but separators.
            if (Array.TrueForAll(columns, isBlank))
                text.Write("\"\"");
            WriteRow(columns.Length, writeCell);
        }
    }

    public void WriteRow(int cells, Action<int> writeCell)
    {
        for (var cell = 0; cell < cells; cell++)
        {
            if (cell > 0)
                text.Write(options.Separator);
            writeCell(cell);
        }
        text.Write('\n');
    }

    public void WriteQuoted(string cell)
    {
        var bare = !cell.AsSpan().ContainsAny(NeedQuotes) && cell.AsSpan().Trim().Length == cell.Length;
        text.Write(bare ? cell : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");
    }

    /// <summary>A very large number takes an exponent, or it would be read back as an identifier.</summary>
    public void WriteNumber(double value) => Write(value, Math.Abs(value) >= 1L << 53 ? "E16" : "R");

    public void WriteTime(DateTime time) => Write(time, "yyyy-MM-dd HH:mm:ss.FFFFFFF");

    private void WriteText(string value) => WriteQuoted(SpreadsheetText.Guard(value));

    private void WriteCell(Column column, double value)
    {
        if (DataFile.IsBlank(value))
            return;
        if (column.IsText || (options.UseValueLabels && column.ValueLabels.Find(value).IsSome))
            WriteText(column.DisplayValue(value));
        else if (double.IsNaN(value))
            text.Write(Missing.Spell(value));
        else if (double.IsInfinity(value))
            throw new DataFile.Fault($"'{column.Name}' has an infinite value", "Replace it, or write Parquet.");
        else if (column.Kind == ColumnKind.Date && double.IsInteger(value) && Calendar.FromDays(value) is { } day)
            Write(day, "yyyy-MM-dd");
        else if (column.Kind == ColumnKind.DateTime && Calendar.FromMilliseconds(value) is { } time)
            WriteTime(time);
        else
            WriteNumber(value);
    }

    private void Write<T>(T value, string format)
        where T : ISpanFormattable
    {
        Span<char> buffer = stackalloc char[40];
        value.TryFormat(buffer, out var length, format, CultureInfo.InvariantCulture);
        text.Write(buffer[..length]);
    }
}
