namespace PureEcon;

/// <summary>Lays a report out as aligned plain text.</summary>
internal static class TextRenderer
{
    private const string Gap = "  ";

    public static string Render(Report report)
    {
        IEnumerable<string>[] sections =
        [
            [Clean(report.Title)],
            Figures(report.Header),
            .. report.Tables.Select(Lines),
            Figures(report.Footer),
            report.ClosingLines.Select(Clean),
        ];
        return string.Join(
            "\n\n",
            sections
                .Select(lines => string.Join('\n', lines.Select(line => line.TrimEnd())))
                .Where(section => section.Length > 0)
        );
    }

    /// <summary>Long lists run down two columns.</summary>
    private static IEnumerable<string> Figures(ValueList<Figure> figures)
    {
        var height = figures.Count > 5 ? (figures.Count + 1) / 2 : figures.Count;
        var (left, right) = (Stack([.. figures.Take(height)]), Stack([.. figures.Skip(height)]));
        return left.Select((line, i) => i < right.Length ? $"{line}{Gap}{Gap}{Gap}{right[i]}" : line);
    }

    private static string[] Stack(Figure[] figures) =>
        Align(
            [.. figures.Select(figure => new[] { Clean(figure.Label), Clean($"{figure.Value}") })],
            column => column == 0
        );

    private static IEnumerable<string> Lines(Table table)
    {
        var (alignments, headings) = (table.Alignments, table.HeadingLines);
        // Stars and closing brackets hang to the right of the last digits, which then line up.
        var overhang = table.Rows.SelectMany(row => row).Select(cell => cell.Stars).Append(1).Max();
        string Shown(Cell cell, int column)
        {
            var text = Clean($"{cell}");
            if (alignments[column] != ColumnAlignment.Center)
                return text;
            var bracket = cell.IsTypeset && text is [.., ')' or ']'] ? 1 : 0;
            return text + new string('*', cell.Stars).PadRight(overhang - bracket);
        }
        string[][] cells =
        [
            .. headings.Select(line => line.Select((heading, j) => Shown(heading, j)).ToArray()),
            .. table.Rows.Select(row => row.Select(Shown).ToArray()),
        ];
        var lines = Align(cells, column => alignments[column] == ColumnAlignment.Left);
        var rule = new string('-', lines[0].Length);
        var body = lines
            .Skip(headings.Length)
            .SelectMany((line, i) => table.Rules.Contains(i) ? [rule, line] : new[] { line });
        return [.. lines.Take(headings.Length), rule, .. body, rule];
    }

    private static string[] Align(string[][] rows, Func<int, bool> isLeft)
    {
        (int Width, bool Left)[] columns =
        [
            .. rows.Take(1)
                .SelectMany(first => first.Select((_, j) => (rows.Max(row => row[j].Length), isLeft(j)))),
        ];
        return
        [
            .. rows.Select(row =>
                string.Join(
                    Gap,
                    row.Zip(
                        columns,
                        (cell, column) => column.Left ? cell.PadRight(column.Width) : cell.PadLeft(column.Width)
                    )
                )
            ),
        ];
    }

    /// <summary>A label from a file must not break the layout or send commands to a terminal.</summary>
    public static string Clean(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));
}
