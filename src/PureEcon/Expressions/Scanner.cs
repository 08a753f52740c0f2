using System.Globalization;
using System.Text.RegularExpressions;

namespace PureEcon;

/// <summary>A position in text being parsed, shared by the parsers of expressions and of variable lists.</summary>
internal sealed partial class Scanner(string text)
{
    public const int MaxNesting = 100;

    private int nesting;

    public string Text => text;

    public int Position { get; set; }

    public bool AtEnd => Position >= text.Length;

    public char Current => Peek(0);

    public char Peek(int ahead) => Position + ahead < text.Length ? text[Position + ahead] : '\0';

    public static bool IsNameStart(char character) => char.IsLetter(character) || character == '_';

    public static bool IsNamePart(char character) => char.IsLetterOrDigit(character) || character == '_';

    public static bool IsName(string text) => text.Length > 0 && IsNameStart(text[0]) && text.All(IsNamePart);

    /// <summary>
    /// Whether a word is a name with dots, as R writes them, such as <c>ph.ecog</c>. One letter before the first dot, or what
    /// reads as factor and time operators, makes it none.
    /// </summary>
    public static bool IsDottedName(string word) =>
        word.Split('.') is [var first, _, ..] pieces
        && StartsDottedName(first)
        && pieces.All(piece => piece.Length > 0 && piece.All(IsNamePart));

    public static bool StartsDottedName(string piece) =>
        piece.Length > 1 && IsName(piece) && !Operators().IsMatch(piece);

    /// <summary>Runs a parser over the whole text. This is the only place that sees a <see cref="Failure"/>.</summary>
    public static Fin<T> Run<T>(string text, Func<Scanner, T> parse)
    {
        var scanner = new Scanner(text);
        try
        {
            var result = parse(scanner);
            return scanner.SkipSpace().AtEnd ? result : throw scanner.Unexpected();
        }
        catch (Failure failure)
        {
            return failure.Error;
        }
    }

    public Scanner SkipSpace()
    {
        TakeWhile(char.IsWhiteSpace);
        return this;
    }

    public string TakeWhile(Func<char, bool> belongs)
    {
        var start = Position;
        while (!AtEnd && belongs(Current))
            Position++;
        return text[start..Position];
    }

    public bool Take(string expected)
    {
        var found = text.AsSpan(Position).StartsWith(expected, StringComparison.Ordinal);
        Position += found ? expected.Length : 0;
        return found;
    }

    public void Expect(string expected)
    {
        if (!SkipSpace().Take(expected))
            throw Fail($"expected '{expected}'");
    }

    /// <summary>The text up to a closing character, which is consumed.</summary>
    public string TakeThrough(char closing)
    {
        var inside = TakeWhile(character => character != closing);
        Expect($"{closing}");
        return inside;
    }

    public int? TakeInteger()
    {
        var digits = TakeWhile(char.IsAsciiDigit);
        return digits.Length == 0 ? null
            : int.TryParse(digits, CultureInfo.InvariantCulture, out var value) ? value
            : throw Fail("the number is too large");
    }

    /// <summary>Guards a recursive call, so that no input can overflow the stack.</summary>
    public T Nested<T>(Func<T> parse)
    {
        if (++nesting > MaxNesting)
            throw new Failure(
                new LimitExceeded("The nesting of parentheses and operators", MaxNesting, "Simplify the text.")
            );
        var result = parse();
        nesting--;
        return result;
    }

    public Failure Fail(string problem) => new(new InvalidSyntax(text, Position, problem));

    public Failure Unexpected() => Fail(AtEnd ? "the text ends too soon" : $"unexpected '{Current}'");

    [GeneratedRegex(@"^([LFDlfd]\d*)*(c|i\d*|ib|i?b(n|\d+))?([LFDlfd]\d*)*$")]
    private static partial Regex Operators();

    /// <summary>Unwinds a recursive parser to <see cref="Run"/>.</summary>
    internal sealed class Failure(Error error) : Exception(error.Message)
    {
        public Error Error => error;
    }
}
