using System.Text;

namespace PureEcon;

/// <summary>Settles what a delimited text file leaves open. The defaults detect what they can.</summary>
public sealed record CsvOptions
{
    /// <summary>The character between cells. Detected among comma, semicolon, tab and bar if null.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, a point or a comma. Detected from the numbers if null.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>If null: the byte-order mark's, else UTF-8, else Windows-1252 with a note.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The number of lines above the header. If null, lines of one cell above a wider table are skipped.</summary>
    public int? SkipLines { get; init; }

    /// <summary>Cells that stand for a missing number or date, besides the empty one.</summary>
    public ValueList<string> MissingValues { get; init; } =
    [".", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"];

    /// <summary>Columns to read as text whatever they hold.</summary>
    public ValueList<string> TextColumns { get; init; } = [];
}
