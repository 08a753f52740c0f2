using System.Text.RegularExpressions;

namespace PureEcon;

/// <summary>Writes a report as Markdown with pipe tables.</summary>
internal static partial class MarkdownRenderer
{
    public static string Render(Report report) =>
        string.Join(
            "\n\n",
            [
                .. report.Title == "" ? [] : new[] { $"### {Escape(report.Title)}" },
                .. report.Blocks.Select(table => string.Join('\n', Lines(table))),
                .. report.ClosingLines.Select(line => ListMarker().Replace(Escape(line).Trim(), @"\$0")),
            ]
        );

    /// <summary>A pipe table has one line of headings, so a second joins the first.</summary>
    private static IEnumerable<string> Lines(Table table) =>
        [
            Line(
                table.Headings.Select(
                    (_, j) => Escape(string.Join(' ', table.HeadingLines.Select(line => line[j])).Trim())
                )
            ),
            Line(
                table.Alignments.Select(alignment =>
                    alignment switch
                    {
                        ColumnAlignment.Left => ":--",
                        ColumnAlignment.Center => ":-:",
                        _ => "--:",
                    }
                )
            ),
            .. table.Rows.Select(row => Line(row.Select(cell => Escape($"{cell}{new string('*', cell.Stars)}")))),
        ];

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private static string Escape(string text) => Markup().Replace(TextRenderer.Clean(text), @"\$0");

    [GeneratedRegex(@"[\\`*_\[\]<>|&#~$^@{}]")]
    private static partial Regex Markup();

    [GeneratedRegex(@"^[-+]|(?<=^\d+)[.)]")]
    private static partial Regex ListMarker();
}
