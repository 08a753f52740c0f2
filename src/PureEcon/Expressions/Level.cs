namespace PureEcon;

/// <summary>One value of a categorical variable: a number or a piece of text. Both convert to it implicitly.</summary>
public readonly record struct Level
{
    private Level(double number, string? text) => (Number, Text) = (number, text);

    /// <summary>The number; missing for a text level.</summary>
    public double Number { get; }

    /// <summary>The text; null for a numeric level.</summary>
    public string? Text { get; }

    /// <summary>A numeric level.</summary>
    public static implicit operator Level(double number) => new(number, null);

    /// <summary>A text level.</summary>
    public static implicit operator Level(string text) => new(Missing.Value, text);

    /// <inheritdoc/>
    public override string ToString() =>
        Text ?? (double.IsNaN(Number) ? Missing.Spell(Number) : Spelling.Number(Number));
}

/// <summary>Distinct values in ascending order. For text, <c>Numbers</c> are positions in the sorted <c>Texts</c>.</summary>
internal sealed record LevelSet(double[] Numbers, string[]? Texts)
{
    public int Count => Numbers.Length;

    public Level this[int index] => Texts is null ? Numbers[index] : Texts[(int)Numbers[index]];

    public IEnumerable<Level> All => Enumerable.Range(0, Count).Select(index => this[index]);

    /// <summary>The position of a level, or a negative number.</summary>
    public int IndexOf(Level level) =>
        (Texts, level.Text) switch
        {
            (null, null) => Array.BinarySearch(Numbers, level.Number),
            ({ } texts, { } text) => Array.BinarySearch(
                Numbers,
                Array.BinarySearch(texts, text, StringComparer.Ordinal)
            ),
            _ => -1,
        };
}
