using System.Text.RegularExpressions;

namespace PureEcon.Tests.Conventions;

/// <summary>The README or a page under docs/, by its path from the repository's root.</summary>
internal sealed partial record ManualPage(string Name, string Text)
{
    public static ManualPage[] All { get; } =
    [
        .. Directory
            .GetFiles($"{Support.Root}/docs", "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}")
            .Order(StringComparer.Ordinal)
            .Prepend("README.md")
            .Select(name => new ManualPage(
                name,
                File.ReadAllText($"{Support.Root}/{name}").ReplaceLineEndings("\n")
            )),
    ];

    public static ManualPage Named(string name) => All.Single(page => page.Name == name);

    /// <summary>The text outside blocks of code.</summary>
    public string Prose => Fenced().Replace(Text, "");

    /// <summary>What the prose has between backticks.</summary>
    public IEnumerable<string> Quotations => QuotationsIn(Prose);

    /// <summary>The headings as GitHub names them in an address.</summary>
    public IEnumerable<string> Anchors =>
        Heading()
            .Matches(Prose)
            .Select(heading =>
                Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant()
            );

    /// <summary>The relative links, each with its file's path from the root.</summary>
    public IEnumerable<(string File, string Anchor)> Links => LinksIn(Prose);

    public static IEnumerable<string> QuotationsIn(string text) =>
        Quoted().Matches(text).Select(match => match.Groups["code"].Value);

    public IEnumerable<(string File, string Anchor)> LinksIn(string text) =>
        from link in Link().Matches(Quoted().Replace(text, ""))
        let file = link.Groups["file"].Value
        let path = Path.Combine(Support.Root, file == "" ? Name : Path.Combine(Path.GetDirectoryName(Name), file))
        select (Path.GetRelativePath(Support.Root, path).Replace('\\', '/'), link.Groups["anchor"].Value);

    /// <summary>The blocks of a language, each with the number of its first line.</summary>
    public IEnumerable<(int Line, string Code)> Blocks(string language) =>
        from block in Fenced().Matches(Text)
        where block.Groups["language"].Value == language
        let code = block.Groups["code"]
        select (Text.AsSpan(0, code.Index).Count('\n') + 1, code.Value);

    [GeneratedRegex(@"^ *```(?<language>.*)\n(?<code>[\s\S]*?)^ *```$", RegexOptions.Multiline)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"(`+)(?<code>.+?)(?<!`)\1(?!`)")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#\s]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();
}
