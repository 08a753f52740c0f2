using System.Globalization;
using System.Text.RegularExpressions;

namespace PureEcon;

/// <summary>Collects one column of a delimited file, and decides its type from all of its cells.</summary>
internal sealed partial class CsvColumn(string heading, int position, CsvOptions options)
{
    // A column is numeric with mistakes in it, and not text, when numbers outnumber other cells by this much.
    private const int NumbersPerStrayWord = 4;

    private static readonly NumberFormatInfo CommaDecimals = new()
    {
        NumberDecimalSeparator = ",",
        NumberGroupSeparator = ".",
    };
    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd HH:mm",
        "yyyy-MM-dd HH:mm:ss.FFFFFFF",
        "yyyy-MM-ddTHH:mm:ss.FFFFFFF",
    ];

    private readonly List<double> values = [];
    private readonly TextCoder texts = new();
    private readonly Tally whole = new(),
        withPoint = new(),
        withComma = new(),
        times = new(),
        words = new();
    private bool commaIsSurelyDecimal;
    private string? reasonForText;
    private int textRow;

    public string Name { get; } = heading.Length > 0 ? heading : Invariant($"v{position + 1}");

    /// <summary>No heading and no values: what a trailing separator leaves.</summary>
    public bool IsPadding => heading.Length == 0 && Numbers + times.Count + words.Count == 0;

    public IEnumerable<Note> Notes =>
        Doubt is { } reason && !options.TextColumns.Contains(Name) ? [TypedValues.KeptAsText(Name, reason)] : [];

    private int Numbers => whole.Count + withPoint.Count + withComma.Count;

    /// <summary>
    /// Why a column that a person might take for numbers or dates is text; null for any other column.
    /// </summary>
    private string? Doubt =>
        words.Count switch
        {
            0 => Numbers > 0 && times.Count > 0 ? "both numbers and dates" : reasonForText,
            _ when OtherDate().IsMatch(words.First) =>
                $"dates such as \"{words.First}\", which are not written as 2001-12-31",
            _ when Numbers + times.Count >= words.Count =>
                $"\"{words.First}\" among its {(Numbers >= times.Count ? "numbers" : "dates")}",
            _ => null,
        };

    /// <summary>
    /// A comma is the decimal mark only if no number has a point and some comma cannot mark thousands.
    /// </summary>
    public static char DecimalMarkOf(CsvColumn[] columns, char separator)
    {
        CsvColumn[] numeric = [.. columns.Where(column => column.words.Count == 0)];
        if (separator == ',' || numeric.Any(column => column.withPoint.Count > 0))
            return '.';
        return numeric.Any(column => column.commaIsSurelyDecimal) ? ',' : '.';
    }

    public void Add(ReadOnlySpan<char> cell, int line) =>
        values.Add(IsMissing(cell) ? Missing.Value : Parse(cell, line));

    public void AddText(ReadOnlySpan<char> cell) => values[textRow++] = texts.Code(cell);

    /// <summary>
    /// Refuses a column of numbers with a few other cells, since either reading would hide a mistake.
    /// </summary>
    public bool IsText(char decimalMark)
    {
        if (options.TextColumns.Contains(Name) || reasonForText is not null)
            return true;
        var otherMark = decimalMark == '.' ? withComma : withPoint;
        if (otherMark.Count > 0 && words.Count + times.Count == 0)
            throw new DataFile.Fault(
                $"{otherMark.Describe(Name)}, but the decimal mark is taken to be '{decimalMark}'",
                "Set DecimalMark, remove thousands separators, or list the column in TextColumns."
            );
        var (usual, kind) = Numbers >= times.Count ? (Numbers, "number") : (times.Count, "date");
        var stray =
            words.Count > 0 ? words
            : Numbers >= times.Count ? times
            : new[] { whole, withPoint, withComma }.MaxBy(tally => tally.Count)!;
        var others = Numbers + times.Count + words.Count - usual;
        if (others > 0 && usual >= NumbersPerStrayWord * others)
            throw new DataFile.Fault(
                $"{stray.Describe(Name)}, which is not a {kind}",
                "Correct it, add it to MissingValues, or list the column in TextColumns."
            );
        return others > 0;
    }

    public Column ToColumn(bool asText)
    {
        if (asText)
            return texts.ToColumn(Name, [.. values]);
        if (times.Count == 0)
            return new(Name, [.. values]);
        return values.All(time => double.IsNaN(time) || time % Calendar.MillisecondsInDay == 0)
            ? new Column(Name, [.. values.Select(time => time / Calendar.MillisecondsInDay)])
            {
                Kind = ColumnKind.Date,
            }
            : new Column(Name, [.. values]) { Kind = ColumnKind.DateTime };
    }

    private bool IsMissing(ReadOnlySpan<char> cell)
    {
        foreach (var spelling in options.MissingValues.AsSpan())
            if (cell.SequenceEqual(spelling))
                return true;
        return cell.IsEmpty;
    }

    private double Parse(ReadOnlySpan<char> cell, int line)
    {
        if ((ParseNumber(cell, line) ?? ParseTime(cell, line)) is { } value)
            return value;
        words.Add(cell, line);
        return Missing.Value;
    }

    private double? ParseNumber(ReadOnlySpan<char> cell, int line)
    {
        var mark = cell.IndexOfAny('.', ',');
        var comma = mark >= 0 && cell[mark] == ',';
        var format = comma ? CommaDecimals : NumberFormatInfo.InvariantInfo;
        if (!double.TryParse(cell, NumberStyles.Float, format, out var number) || !double.IsFinite(number))
            return null;
        if (mark < 0)
        {
            whole.Add(cell, line);
            reasonForText ??= LostAsNumber(cell, number);
        }
        else if (comma)
        {
            withComma.Add(cell, line);
            commaIsSurelyDecimal |=
                cell.Length - mark != 4 || cell.TrimStart('-')[0] == '0' || Math.Abs(number) >= 1000;
        }
        else
            withPoint.Add(cell, line);
        return number;
    }

    private static string? LostAsNumber(ReadOnlySpan<char> cell, double number) =>
        cell switch
        {
            _ when cell.ContainsAny('e', 'E') => null,
            ['0', _, ..] => "codes with leading zeros",
            _ when Math.Abs(number) >= 1L << 53 => "integers too long for a number to hold exactly",
            _ => null,
        };

    private double? ParseTime(ReadOnlySpan<char> cell, int line)
    {
        if (
            cell is not [_, _, _, _, '-', ..]
            || !DateTime.TryParseExact(
                cell,
                TimeFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var time
            )
        )
            return null;
        times.Add(cell, line);
        return Calendar.Milliseconds(time);
    }

    /// <summary>Such as 31/12/2001, 2001.12.31, 31 Dec 2001 or 31dec2001, with any time after it.</summary>
    [GeneratedRegex(
        @"^(\d\d?[-/.]\d\d?[-/.](\d\d){1,2}|\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[- ]?[A-Za-z]{3}[- ]?(\d\d){1,2})($|[ T]\d)"
    )]
    private static partial Regex OtherDate();

    /// <summary>How many cells were of some kind, and the first of them.</summary>
    private sealed class Tally
    {
        private int firstLine;

        public int Count { get; private set; }

        public string First { get; private set; } = "";

        public void Add(ReadOnlySpan<char> cell, int line)
        {
            if (Count++ == 0)
                (First, firstLine) = (Spelling.Shorten(cell.ToString()), line);
        }

        public string Describe(string column) =>
            Invariant($"column '{column}' has \"{First}\" in line {firstLine}");
    }
}
