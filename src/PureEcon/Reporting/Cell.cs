using System.Globalization;

namespace PureEcon;

/// <summary>Text, or a number with the precision to show it at.</summary>
public readonly record struct Cell
{
    private const int SignificantDigits = 7;

    private Cell(string? text, double number, int? decimals) => (Text, Number, Decimals) = (text, number, decimals);

    /// <summary>The text; null for a number.</summary>
    public string? Text { get; }

    /// <summary>The number; NaN for text, and where it is missing.</summary>
    public double Number { get; }

    /// <summary>The digits to show after the point; null for seven significant digits.</summary>
    public int? Decimals { get; }

    /// <summary>Whether the text is typeset numbers, such as an interval, whose hyphens are minus signs.</summary>
    internal bool IsTypeset { get; private init; }

    /// <summary>The significance stars that follow it.</summary>
    internal int Stars { get; private init; }

    internal bool IsWords => Text is not null && !IsTypeset;

    /// <summary>A number shown with a fixed number of decimals.</summary>
    public static Cell Fixed(double number, int decimals) => new(null, number, decimals);

    /// <summary>Text.</summary>
    public static implicit operator Cell(string text) => new(text, Missing.Value, null);

    /// <summary>A number shown to seven significant digits.</summary>
    public static implicit operator Cell(double number) => new(null, number, null);

    /// <summary>The cell as it is shown.</summary>
    public override string ToString()
    {
        if (Text is not null || double.IsNaN(Number))
            return Text ?? ".";
        var size = Math.Abs(Number);
        var format = (Decimals, size) switch
        {
            (0, < 1e15) => "N0",
            ({ } decimals, < 1e9) => Invariant($"F{decimals}"),
            (_, 0) => "0",
            (_, >= 1e-4 and < 1e10) => "0."
                + new string('#', Math.Clamp(SignificantDigits - 1 - (int)Math.Floor(Math.Log10(size)), 0, 8)),
            _ => "0.####e+00",
        };
        // Adding zero turns a negative zero into zero.
        return (Number + 0.0).ToString(format, CultureInfo.InvariantCulture);
    }

    internal static Cell Typeset(string numbers, int stars = 0) =>
        new(numbers, Missing.Value, null) { IsTypeset = true, Stars = stars };

    internal static Cell Count(double count) => double.IsInteger(count) ? Fixed(count, 0) : count;
}
