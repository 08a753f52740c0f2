using SkiaSharp;

namespace PureEcon.Plots;

/// <summary>Finds a font for a chart. Without one, Skia would leave the words out and say nothing.</summary>
internal static class Typefaces
{
    public const char Minus = '−';

    private static readonly string[] Preferred =
    [
        "Arial",
        "Helvetica",
        "Liberation Sans",
        "Noto Sans",
        "DejaVu Sans",
        "FreeSans",
    ];

    public static Fin<string> Choose(Chart chart, IEnumerable<string> installed)
    {
        var usable = installed.Where(family => Has(family, $"Aa0{Minus}")).Order(StringComparer.Ordinal).ToArray();
        if (usable.Length == 0)
            return new NotApplicable(
                "A figure needs a font, and this machine has none.",
                "Install one: on Debian or Ubuntu, `apt-get install fonts-liberation`."
            );
        if (chart.Font is { } asked && !usable.Contains(asked))
            return new InvalidOption(
                nameof(Chart.Font),
                $"The font '{asked}' is not installed.",
                $"Choose among {Spelling.Quoted(usable.Take(10))}."
            );
        string[] candidates = chart.Font is null ? [.. Preferred.Intersect(usable).Union(usable)] : [chart.Font];
        var words = chart.Words.Select(TextRenderer.Clean).ToArray();
        if (Array.Find(candidates, family => Has(family, string.Concat(words))) is { } complete)
            return complete;
        return new NotApplicable(
            $"No single font here has all the characters of '{words.First(word => !Has(candidates[0], word))}' and the other labels.",
            "Change the label, or install a font for its script, such as one of the Noto family."
        );
    }

    private static bool Has(string family, string text)
    {
        using var typeface = SKFontManager.Default.MatchFamily(family);
        return typeface is not null && (text == "" || typeface.ContainsGlyphs(text));
    }
}
