using System.Text;

namespace PureEcon;

/// <summary>Settles what a delimited text file leaves open. The defaults detect what they can.</summary>
public sealed record CsvOptions
{
    /// <summary>The character between cells. Detected among comma, semicolon, tab and bar if null.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark, a point or a comma. Detected from the numbers if null.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>How to read 03/04/2001. If null, each column must have a date that shows it.</summary>
    public DateOrder? DateOrder { get; init; }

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

/// <summary>Which comes first in a date that ends with its year.</summary>
public enum DateOrder
{
    /// <summary>31/12/2001.</summary>
    DayFirst,

    /// <summary>12/31/2001.</summary>
    MonthFirst,
}

/// <summary>How to write delimited text.</summary>
public sealed record CsvWriteOptions
{
    /// <summary>The character between cells: a comma, semicolon, tab or bar.</summary>
    public char Separator { get; init; } = ',';

    /// <summary>Writes a value's label, where it has one, in place of the number.</summary>
    public bool UseValueLabels { get; init; }
}
