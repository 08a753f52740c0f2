using System.Text;

namespace PureEcon;

/// <summary>A form in which a <see cref="Report"/> can be written.</summary>
public sealed class ReportFormat
{
    private readonly string name;
    private readonly Func<Report, string> render;

    private ReportFormat(string name, Func<Report, string> render) => (this.name, this.render) = (name, render);

    /// <summary>Aligned plain text.</summary>
    public static ReportFormat Text { get; } = new(nameof(Text), TextRenderer.Render);

    /// <summary>Markdown with pipe tables.</summary>
    public static ReportFormat Markdown { get; } = new(nameof(Markdown), MarkdownRenderer.Render);

    /// <summary>LaTeX to input into a document that uses the package booktabs.</summary>
    public static ReportFormat Latex { get; } = new(nameof(Latex), LatexRenderer.Render);

    /// <summary>An HTML element that carries its own styles. Saved to a file, it is a whole page.</summary>
    public static ReportFormat Html { get; } = new(nameof(Html), HtmlRenderer.Render);

    /// <summary>Comma-separated values at full precision, with an empty line between tables.</summary>
    public static ReportFormat Csv { get; } = new(nameof(Csv), CsvRenderer.Render);

    /// <inheritdoc/>
    public override string ToString() => name;

    internal static Fin<ReportFormat> OfPath(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".TXT" => Text,
            ".MD" => Markdown,
            ".TEX" => Latex,
            ".HTML" or ".HTM" => Html,
            ".CSV" => Csv,
            _ => new InvalidOption(
                nameof(path),
                $"The name '{path}' does not say which format to write.",
                "End it in .txt, .md, .tex, .html or .csv."
            ),
        };

    internal string Render(Report report) => render(report);

    /// <summary>Without a byte-order mark, Excel reads CSV in the machine's code page.</summary>
    internal byte[] Encode(Report report) =>
        Encoding.UTF8.GetBytes(
            this == Html ? HtmlRenderer.Page(report)
            : this == Csv ? $"\uFEFF{Render(report)}\n"
            : $"{Render(report)}\n"
        );
}
