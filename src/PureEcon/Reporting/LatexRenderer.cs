namespace PureEcon;

/// <summary>Writes a report with booktabs. A title makes it a floating table; without one it goes where it is put.</summary>
internal static class LatexRenderer
{
    public static string Render(Report report)
    {
        var blocks = report.Blocks.Select(table => string.Join('\n', Lines(table)));
        var closing = report.ClosingLines.Select(line => $@"\par\smallskip{{\footnotesize {Escape(line)}\par}}");
        var body = string.Join('\n', closing.Prepend(string.Join("\n\\par\\medskip\n", blocks)));
        return report.Title == ""
            ? body
            : string.Join(
                '\n',
                @"\begin{table}[htbp]",
                @"\centering",
                $@"\caption{{{Escape(report.Title)}}}",
                @"\smallskip",
                body,
                @"\end{table}"
            );
    }

    private static IEnumerable<string> Lines(Table table)
    {
        var columns = table.Alignments.Select(alignment =>
            alignment switch
            {
                ColumnAlignment.Left => "l",
                // The space is for stars.
                ColumnAlignment.Center => @"c@{\hspace{2.2em}}",
                _ => "r",
            }
        );
        yield return $@"\begin{{tabular}}{{{string.Concat(columns)}}}";
        yield return @"\toprule";
        foreach (var headings in table.HeadingLines)
            yield return Line(headings.Select(Escape));
        foreach (var (index, row) in table.Rows.Index())
        {
            if (index == 0 || table.Rules.Contains(index))
                yield return @"\midrule";
            yield return Line(row.Select(Shown));
        }
        yield return @"\bottomrule";
        yield return @"\end{tabular}";
    }

    private static string Line(IEnumerable<string> cells) => $@"{string.Join(" & ", cells)} \\";

    /// <summary>Stars take no width, so that the digits stay in line.</summary>
    private static string Shown(Cell cell) =>
        cell.IsWords
            ? Escape($"{cell}")
            : $"{cell}".Replace("-", "$-$", StringComparison.Ordinal)
                + (cell.Stars == 0 ? "" : $@"\rlap{{$^{{{new string('*', cell.Stars)}}}$}}");

    private static string Escape(string text) =>
        string.Concat(
            TextRenderer
                .Clean(text)
                .Select(
                    (character, i) =>
                        character switch
                        {
                            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{character}",
                            '\\' => @"\textbackslash{}",
                            '~' => @"\textasciitilde{}",
                            '^' => @"\textasciicircum{}",
                            '`' => @"\textasciigrave{}",
                            '<' or '>' or '|' => $"${character}$",
                            '×' => @"$\times$",
                            '²' => "$^2$",
                            '³' => "$^3$",
                            '≤' => @"$\leq$",
                            '≥' => @"$\geq$",
                            '−' => "$-$",
                            // After the end of a row, these would be read as its arguments.
                            '[' or '*' => $"{{{character}}}",
                            '-' when i > 0 && text[i - 1] == '-' => "{}-",
                            _ => $"{character}",
                        }
                )
        );
}
