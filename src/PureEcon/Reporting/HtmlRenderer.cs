using System.Net;

namespace PureEcon;

/// <summary>Writes a report as HTML. Styles are inline, so they survive pasting into a notebook or a word processor.</summary>
internal static class HtmlRenderer
{
    private const string HeavyRule = "2px solid";

    public static string Page(Report report) =>
        $"<!DOCTYPE html>\n<html>\n<head><meta charset=\"utf-8\"><title>{Escape(report.Title)}</title></head>\n<body>\n{Render(report)}\n</body>\n</html>\n";

    public static string Render(Report report) =>
        string.Join(
            '\n',
            [
                "<div class=\"pureecon\">",
                .. report.Title == "" ? [] : new[] { $"<h3>{Escape(report.Title)}</h3>" },
                .. report.Blocks.SelectMany(Lines),
                .. report.ClosingLines.Select(line =>
                    $"<p style=\"font-size:85%;margin:0.3em 0\">{Escape(line)}</p>"
                ),
                "</div>",
            ]
        );

    private static IEnumerable<string> Lines(Table table)
    {
        var alignments = Array.ConvertAll(table.Alignments, alignment => $"{alignment}".ToLowerInvariant());
        string Line(string tag, IEnumerable<string> cells, bool ruled)
        {
            var style = $"padding:0.15em 0.9em{(ruled ? ";border-top:1px solid" : "")}";
            var elements = cells.Select(
                (cell, j) => $"<{tag} style=\"text-align:{alignments[j]};{style}\">{cell}</{tag}>"
            );
            return $"<tr>{string.Concat(elements)}</tr>";
        }
        return
        [
            $"<table style=\"border-collapse:collapse;border-top:{HeavyRule};border-bottom:{HeavyRule};margin:0.6em 0\">",
            "<thead>",
            .. table.HeadingLines.Select(headings => Line("th", headings.Select(Escape), ruled: false)),
            "</thead>",
            "<tbody>",
            .. table.Rows.Select((row, i) => Line("td", row.Select(Shown), i == 0 || table.Rules.Contains(i))),
            "</tbody>",
            "</table>",
        ];
    }

    private static string Shown(Cell cell) =>
        cell.IsWords
            ? Escape($"{cell}")
            : $"{cell}".Replace('-', '−')
                + (
                    cell.Stars == 0
                        ? ""
                        : $"<sup style=\"display:inline-block;width:0;line-height:0\">{new string('*', cell.Stars)}</sup>"
                );

    private static string Escape(string text) => WebUtility.HtmlEncode(TextRenderer.Clean(text));
}
