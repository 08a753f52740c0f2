using System.Globalization;

namespace PureEcon;

/// <summary>Collects one column of a delimited file, and decides its type from all of its cells.</summary>
internal sealed class CsvColumn(string heading, int position, CsvOptions options)
{
    // A column is numeric with mistakes in it, and not text, when numbers outnumber other cells by this much.
    private const int NumbersPerStrayWord = 4;
    private const double MillisecondsInDay = 86_400_000;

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
        reasonForText is null || words.Count > 0 || options.TextColumns.Contains(Name)
            ? []
            : [TypedValues.KeptAsText(Name, reasonForText)];

    private int Numbers => whole.Count + withPoint.Count + withComma.Count;

    /// <summary>A comma is the decimal mark only if no number has a point and some comma cannot mark thousands.</summary>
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

    /// <summary>Refuses a column of numbers with a few other cells, since either reading would hide a mistake.</summary>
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
        return values.All(time => !(time % MillisecondsInDay is > 0 or < 0))
            ? new Column(Name, [.. values.Select(time => time / MillisecondsInDay)]) { Kind = ColumnKind.Date }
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
        var mark = cell.IndexOfAny('.', ',');
        var comma = mark >= 0 && cell[mark] == ',';
        if (
            double.TryParse(
                cell,
                NumberStyles.Float,
                comma ? CommaDecimals : NumberFormatInfo.InvariantInfo,
                out var number
            ) && double.IsFinite(number)
        )
        {
            (
                mark < 0 ? whole
                : comma ? withComma
                : withPoint
            ).Add(cell, line);
            commaIsSurelyDecimal |=
                comma && (cell.Length - mark != 4 || cell.TrimStart('-')[0] == '0' || Math.Abs(number) >= 1000);
            if (mark < 0 && !cell.ContainsAnyExceptInRange('0', '9'))
                reasonForText ??=
                    cell is ['0', _, ..] ? "codes with leading zeros"
                    : number >= 1L << 53 ? "integers too long for a number to hold exactly"
                    : null;
            return number;
        }
        var isTime =
            default(DateTime) is var time
            && cell is [_, _, _, _, '-', ..]
            && DateTime.TryParseExact(
                cell,
                TimeFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out time
            );
        (isTime ? times : words).Add(cell, line);
        return isTime ? Calendar.Milliseconds(time) : Missing.Value;
    }

    /// <summary>How many cells were of some kind, and the first of them.</summary>
    private sealed class Tally
    {
        private (string Cell, int Line) first;

        public int Count { get; private set; }

        public void Add(ReadOnlySpan<char> cell, int line)
        {
            if (Count++ == 0)
                first = (cell.ToString(), line);
        }

        public string Describe(string column) =>
            Invariant($"column '{column}' has \"{Spelling.Shorten(first.Cell)}\" in line {first.Line}");
    }
}
