using System.Globalization;

namespace PureEcon;

/// <summary>
/// Reads <c>.dta</c> files. Formats 113 to 115 are a run of fixed fields; 117 to 119 hold the same fields in
/// the same order, wider and between tags.
/// </summary>
internal sealed class StataReader(StataInput input)
{
    private int format;

    private bool Tagged => format >= 117;

    private int NameWidth => format >= 118 ? 129 : 33;

    private int FormatWidth =>
        format switch
        {
            113 => 12,
            < 118 => 49,
            _ => 57,
        };

    public static Fin<Dataset> Read(Stream stream) => new StataReader(new(stream)).Read();

    private Fin<Dataset> Read()
    {
        var (variables, rows) = Header();
        T[] Each<T>(string section, Func<T> read) =>
            Section(section, () => Enumerable.Range(0, variables).Select(_ => read()).ToArray());

        var types = Each(
            "variable_types",
            () =>
                StataType.Of((int)input.Unsigned(Tagged ? 2 : 1), Tagged)
                ?? throw input.Corrupt("a type is unknown")
        );
        var names = Each("varnames", () => input.Text(NameWidth));
        Section("sortlist", () => input.Bytes((variables + 1L) * (format == 119 ? 4 : 2)));
        var formats = Each("formats", () => input.Text(FormatWidth));
        var labelNames = Each("value_label_names", () => input.Text(NameWidth));
        var labels = Each("variable_labels", () => input.Text(format >= 118 ? 321 : 81));
        var settings = Section("characteristics", Characteristics);
        var cells = Section("data", () => StataCells.Read(input, types, rows));
        var longTexts = Tagged ? Section("strls", LongTexts) : [];
        var valueLabels = Section("value_labels", ValueLabelTables);
        if (Tagged)
            input.Expect("</stata_dta>");
        if (names.Contains("") || names.Distinct().Count() < names.Length)
            throw input.Corrupt("a variable's name is empty or repeated");

        return Dataset
            .Of(
                Enumerable
                    .Range(0, variables)
                    .Select(i =>
                        cells[i].ToColumn(names[i], reference => LongText(longTexts, reference)) with
                        {
                            Label = labels[i],
                            Kind = KindOf(formats[i]),
                            Storage = types[i].Storage,
                            ValueLabels = valueLabels.GetValueOrDefault(labelNames[i], ValueLabels.None),
                        }
                    )
            )
            .Map(data => data.WithPanel(PanelOf(settings)));
    }

    private (int Variables, long Rows) Header()
    {
        var tagged = input.Take("<stata_dta><header><release>");
        format =
            !tagged ? (int)input.Unsigned(1)
            : int.TryParse(input.Text(3), CultureInfo.InvariantCulture, out var release) ? release
            : 0;
        if (tagged ? format is not (117 or 118 or 119) : format is not (113 or 114 or 115))
            throw new DataFile.Fault(
                "it is not a Stata file of format 113 to 119",
                "Save it from Stata 8 or later, without alias variables."
            );
        if (tagged)
            input.Expect("</release>");
        input.BigEndian = Field(
            "byteorder",
            () => tagged ? input.Text(3) : Invariant($"{input.Bytes(3)[0]}")
        ) switch
        {
            "MSF" or "1" => true,
            "LSF" or "2" => false,
            _ => throw input.Corrupt("the byte order is unknown"),
        };
        var variables = Field("K", () => input.Unsigned(format == 119 ? 4 : 2));
        var rows = Field("N", () => input.Unsigned(format >= 118 ? 8 : 4));
        Field("label", () => input.Bytes(tagged ? input.Unsigned(format >= 118 ? 2 : 1) : 81));
        Field("timestamp", () => input.Bytes(tagged ? input.Unsigned(1) : 18));
        if (tagged)
        {
            input.Expect("</header>");
            Field("map", () => input.Bytes(14 * sizeof(long)));
        }
        input.Require(variables, NameWidth);
        FileLimits.RequireColumns(variables);
        return ((int)variables, rows);
    }

    /// <summary>The dataset's own characteristics, where Stata keeps the panel declaration.</summary>
    private Dictionary<string, string> Characteristics()
    {
        var settings = new Dictionary<string, string>();
        while (Tagged ? input.Take("<ch>") : !input.Take("\0\0\0\0\0"))
        {
            input.Bytes(Tagged ? 0 : 1);
            var entry = input.Bytes(input.Unsigned(4)).AsSpan();
            if (entry.Length >= 2 * NameWidth && StataInput.Text(entry[..NameWidth]) == "_dta")
                settings[StataInput.Text(entry.Slice(NameWidth, NameWidth))] = StataInput.Text(
                    entry[(2 * NameWidth)..]
                );
            if (Tagged)
                input.Expect("</ch>");
        }
        return settings;
    }

    private Dictionary<(long Variable, long Row), string> LongTexts()
    {
        const int Binary = 129;
        var texts = new Dictionary<(long, long), string> { [(0, 0)] = "" };
        while (input.Take("GSO"))
        {
            var (variable, row, kind) = (
                input.Unsigned(4),
                input.Unsigned(format == 117 ? 4 : 8),
                input.Unsigned(1)
            );
            var bytes = input.Bytes(input.Unsigned(4));
            texts[(variable, row)] = kind == Binary ? DataFile.Decode(bytes) : StataInput.Text(bytes);
        }
        return texts;
    }

    private string LongText(Dictionary<(long Variable, long Row), string> texts, long reference)
    {
        var bytes = BitConverter.GetBytes(reference).AsSpan();
        var split = format switch
        {
            117 => 4,
            118 => 2,
            _ => 3,
        };
        return texts.GetValueOrDefault((input.Unsigned(bytes[..split]), input.Unsigned(bytes[split..])))
            ?? throw input.Corrupt("a long string is absent");
    }

    private Dictionary<string, ValueLabels> ValueLabelTables()
    {
        var tables = new Dictionary<string, ValueLabels>();
        while (Tagged ? input.Take("<lbl>") : !input.AtEnd())
        {
            var length = input.Unsigned(4);
            var name = StataInput.Text(input.Bytes(NameWidth + 3).AsSpan(..NameWidth));
            tables[name] = ValueLabelTable(input.Bytes(length));
            if (Tagged)
                input.Expect("</lbl>");
        }
        return tables;
    }

    /// <summary>A count, a text length, the texts' offsets, the values, and then the texts.</summary>
    private ValueLabels ValueLabelTable(byte[] table)
    {
        const int LongestLabel = 32_000;
        int Word(int index) => input.Int32(table.AsSpan(4 * index));
        if (table.Length < 8 || Word(0) < 0 || Word(0) > (table.Length - 8) / 8)
            throw input.Corrupt("a table's size is wrong");
        var (count, start) = (Word(0), 8 + 8 * Word(0));
        // Texts lie end to end. Entries that overlapped could make a small file take gigabytes.
        var (texts, budget) = (new Dictionary<int, string>(), table.Length + LongestLabel);
        string TextAt(int offset)
        {
            if (texts.TryGetValue(offset, out var known))
                return known;
            if (offset < 0 || offset >= table.Length - start)
                throw input.Corrupt("a label lies outside its table");
            var text = StataInput.Text(table.AsSpan(start + offset));
            budget -= text.Length;
            return budget >= 0 ? texts[offset] = text : throw input.Corrupt("the labels overlap");
        }
        return new(
            Enumerable.Range(0, count).Select(i => (StataCells.FromInt32(Word(2 + count + i)), TextAt(Word(2 + i))))
        );
    }

    private T Section<T>(string name, Func<T> read)
    {
        input.Section = name.Replace('_', ' ');
        return Field(name, read);
    }

    private T Field<T>(string tag, Func<T> read)
    {
        if (Tagged)
            input.Expect($"<{tag}>");
        var value = read();
        if (Tagged)
            input.Expect($"</{tag}>");
        return value;
    }

    private static ColumnKind KindOf(string format) =>
        format.TrimStart('%', '-') switch
        {
            ['t', 'c' or 'C', ..] => ColumnKind.DateTime,
            ['t', 'd', ..] or ['d', ..] => ColumnKind.Date,
            ['t', 'w', ..] => ColumnKind.Week,
            ['t', 'm', ..] => ColumnKind.Month,
            ['t', 'q', ..] => ColumnKind.Quarter,
            ['t', 'h', ..] => ColumnKind.HalfYear,
            _ => ColumnKind.Number,
        };

    private static PanelKey? PanelOf(Dictionary<string, string> settings)
    {
        string? Setting(string current, string older) =>
            (settings.GetValueOrDefault(current) ?? settings.GetValueOrDefault(older)) is { Length: > 0 } name
                ? name
                : null;
        var (id, time) = (Setting("_TSpanel", "iis"), Setting("_TStvar", "tis"));
        return (id ?? time) is not null && Period(settings.GetValueOrDefault("_TSdelta", "1")) is > 0 and var delta
            ? new(id, time, delta)
            : null;
    }

    /// <summary>The period is a decimal, or a hexadecimal float such as <c>+1.4000000000000X+002</c>.</summary>
    private static double Period(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var plain) ? plain
        : text.Split('.', 'X') is ["+1", var fraction, ['+', .. var exponent]]
        && long.TryParse(fraction, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var digits)
        && int.TryParse(exponent, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var power)
            ? Math.ScaleB(1 + Math.ScaleB(digits, -4 * fraction.Length), power)
        : 0;
}
