using System.Text;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace PureEcon.Plots;

/// <summary>Turns a chart into a file's contents. ScottPlot and Skia are first loaded from here.</summary>
internal static partial class Canvas
{
    public const int PixelsPerUnit = 3;

    /// <summary>ScottPlot keeps its fonts in static fields.</summary>
    private static readonly Lock OneAtATime = new();

    public static Fin<string> Svg(Chart chart) =>
        Draw(
            chart,
            plot =>
            {
                // ScottPlot paints its first rendering twice, and an SVG would keep both coats.
                plot.RenderInMemory(chart.Width, chart.Height);
                using var stream = new MemoryStream();
                using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, chart.Width, chart.Height), stream))
                    plot.Render(canvas, chart.Width, chart.Height);
                return Portable(Encoding.UTF8.GetString(stream.ToArray()), chart);
            }
        );

    public static Fin<byte[]> Png(Chart chart) =>
        Draw(
            chart,
            plot =>
            {
                using var surface = SKSurface.Create(
                    new SKImageInfo(chart.Width * PixelsPerUnit, chart.Height * PixelsPerUnit)
                );
                plot.ScaleFactor = PixelsPerUnit;
                plot.Render(surface);
                return Encoded(surface);
            }
        );

    public static byte[] Encoded(SKSurface surface)
    {
        using var image = surface.Snapshot();
        using var encoded = image.Encode(SKEncodedImageFormat.Png, 100);
        return encoded.ToArray();
    }

    private static Fin<T> Draw<T>(Chart chart, Func<ScottPlot.Plot, T> render)
    {
        lock (OneAtATime)
            return Typefaces
                .Choose(chart, SKFontManager.Default.FontFamilies)
                .Map(font =>
                {
                    using var plot = new Painter(chart, font).Paint();
                    return render(plot);
                });
    }

    /// <summary>A view box lets the figure scale, and a generic family serves a reader who lacks the font.</summary>
    private static string Portable(string svg, Chart chart) =>
        FontFamily()
            .Replace(svg, "$1, sans-serif\"")
            .Replace(
                "<svg ",
                Invariant($"<svg viewBox=\"0 0 {chart.Width} {chart.Height}\" "),
                StringComparison.Ordinal
            );

    [GeneratedRegex("(<text [^>]*font-family=\"[^\"]*)\"")]
    private static partial Regex FontFamily();
}
