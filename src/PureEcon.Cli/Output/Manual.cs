using System.Text.RegularExpressions;

namespace PureEcon.Cli;

/// <summary>The documentation that is built into the tool, and the passages of it that name a command.</summary>
internal static partial class Manual
{
    private const string Folder = "docs/";
    private const string Differences = "docs/stata-differences.md";

    /// <summary>Empty if no page names the command. The pages that name it most come first, and the differences from Stata last.</summary>
    public static string About(string command)
    {
        var name = Regex.Escape(command);
        var mention = new Regex($@"(?<=^|[\s(\[])`{name}(?![\w(.])");
        var example = new Regex($@"^\s*{name}(?![\w(.])", RegexOptions.Multiline);
        var sections =
            from page in Pages()
            let found = Passages(page.Text)
                .Select(passage => (passage.Heading, Text: Excerpt(passage.Text, mention, example)))
                .Where(passage => passage.Text != "")
                .ToArray()
            orderby page.Name == Differences, found.Length descending, page.Name
            from section in found.GroupBy(passage => passage.Heading, passage => passage.Text)
            select $"== {page.Name}: {section.Key} ==\n\n{string.Join("\n\n", section)}";
        return string.Join("\n\n", sections);
    }

    private static IEnumerable<(string Name, string Text)> Pages()
    {
        var assembly = typeof(Manual).Assembly;
        foreach (
            var name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
        )
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return (name, reader.ReadToEnd().ReplaceLineEndings("\n"));
        }
    }

    private static IEnumerable<(string Heading, string Text)> Passages(string page)
    {
        var heading = "";
        foreach (var passage in Passage().Matches(page).Select(match => match.Value.Trim()))
            if (passage.StartsWith('#'))
                heading = passage.TrimStart('#', ' ');
            else
                yield return (heading, passage);
    }

    private static string Excerpt(string passage, Regex mention, Regex example) =>
        passage.Split('\n') switch
        {
            [['`', '`', '`', .. var language], .. var code, _] => language is "stata" or ""
            && example.IsMatch(passage)
                ? string.Join('\n', code.Select(line => $"    {line}"))
                : "",
            [['|', ..] headings, _, .. var rows] => string.Join(
                "\n\n",
                rows.Where(row => mention.IsMatch(row) || mention.IsMatch(headings))
                    .Select(row => Record(headings, row))
            ),
            _ => mention.IsMatch(passage) ? passage : "",
        };

    /// <summary>A table's row as a line for each cell, which suits a narrow terminal.</summary>
    private static string Record(string headings, string row) =>
        string.Join(
            '\n',
            Cells(headings)
                .Zip(Cells(row), (heading, text) => (Heading: heading, Text: text))
                .Where(cell => cell.Text != "")
                .Select(cell => cell.Heading == "" ? cell.Text : $"{cell.Heading}: {cell.Text}")
        );

    private static IEnumerable<string> Cells(string row) =>
        CellBorder().Split(row).Select(cell => cell.Trim().Replace(@"\|", "|", StringComparison.Ordinal));

    /// <summary>A block of code, a heading, or lines up to an empty one.</summary>
    [GeneratedRegex(@"^```[\s\S]*?^```|^#.*|(^(?!```).+\n?)+", RegexOptions.Multiline)]
    private static partial Regex Passage();

    [GeneratedRegex(@"(?<!\\)\|")]
    private static partial Regex CellBorder();
}
