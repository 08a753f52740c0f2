using System.Text.RegularExpressions;
using SkiaSharp;

namespace PureEcon.Plots;

/// <summary>Sets drawn charts side by side on a white ground.</summary>
internal sealed partial record Sheet(int Columns, int Rows, int CellWidth, int CellHeight)
{
    public string Svg(IEnumerable<string> panels)
    {
        string Placed(string panel, int i) =>
            Invariant(
                $"<g transform=\"translate({i % Columns * CellWidth} {i / Columns * CellHeight})\">{Identifier().Replace(panel[panel.IndexOf("<svg ", StringComparison.Ordinal)..], Invariant($"${{0}}panel{i}_"))}</g>\n"
            );
        var (width, height) = (Columns * CellWidth, Rows * CellHeight);
        return Invariant(
            $"""
            <?xml version="1.0" encoding="utf-8" ?>
            <svg viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">
            <rect fill="white" width="{width}" height="{height}"/>
            {string.Concat(panels.Select(Placed))}</svg>
            """
        );
    }

    public byte[] Png(IEnumerable<byte[]> panels)
    {
        var (width, height) = (CellWidth * Canvas.PixelsPerUnit, CellHeight * Canvas.PixelsPerUnit);
        using var surface = SKSurface.Create(new SKImageInfo(Columns * width, Rows * height));
        surface.Canvas.Clear(SKColors.White);
        foreach (var (i, panel) in panels.Index())
        {
            using var bitmap = SKBitmap.Decode(panel);
            surface.Canvas.DrawBitmap(bitmap, i % Columns * width, i / Columns * height);
        }
        return Canvas.Encoded(surface);
    }

    /// <summary>Where a tag defines or cites a clipping path, whose name must stay unique among the panels.</summary>
    [GeneratedRegex("(?<=<[^<>]*)( id=\"|url\\(#|href=\"#)")]
    private static partial Regex Identifier();
}
