using System.Numerics;

namespace PureEcon;

/// <summary>Where quoted cells begin and end. A quotation mark inside a cell, as in <c>12" pipe</c>, is plain text.</summary>
internal static class CsvQuotes
{
    /// <summary>Whether the mark that follows some text is the first thing in its cell, apart from spaces.</summary>
    public static bool OpensAfter<T>(ReadOnlySpan<T> before, char separator)
        where T : IBinaryInteger<T>
    {
        for (var i = before.Length - 1; i >= 0; i--)
        {
            var letter = (char)int.CreateTruncating(before[i]);
            if (letter == separator || letter is '\n' or '\r')
                return true;
            if (letter is not (' ' or '\t'))
                return false;
        }
        return true;
    }

    /// <summary>The position of the mark that closes a cell, passing over doubled ones; negative if there is none.</summary>
    public static int Closing<T>(ReadOnlySpan<T> text, int opening)
        where T : IBinaryInteger<T>
    {
        var mark = T.CreateTruncating('"');
        for (var at = opening + 1; text[at..].IndexOf(mark) is >= 0 and var distance; at += 2)
        {
            at += distance;
            if (at + 1 == text.Length || text[at + 1] != mark)
                return at;
        }
        return -1;
    }

    /// <summary>The first quoted cell from a position on. Either end is negative if it is not in the text.</summary>
    public static (int Opening, int Closing) Next<T>(ReadOnlySpan<T> text, int from, char separator)
        where T : IBinaryInteger<T>
    {
        for (var at = from; text[at..].IndexOf(T.CreateTruncating('"')) is >= 0 and var distance; at++)
            if (OpensAfter(text[..(at += distance)], separator))
                return (at, Closing(text, at));
        return (-1, -1);
    }
}
