namespace PureEcon;

/// <summary>Builds a text column, storing each distinct text once.</summary>
internal sealed class TextCoder
{
    private readonly Dictionary<string, int> arrivals = new(StringComparer.Ordinal);

    /// <summary>A provisional code, which <see cref="ToColumn"/> replaces.</summary>
    public double Code(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
            return Missing.Value;
        var lookup = arrivals.GetAlternateLookup<ReadOnlySpan<char>>();
        return lookup.TryGetValue(text, out var code) ? code : lookup[text] = arrivals.Count;
    }

    /// <summary>Takes ownership of the codes, and renumbers them in the order of their texts.</summary>
    public Column ToColumn(string name, double[] codes)
    {
        var (texts, provisional) = (arrivals.Keys.ToArray(), arrivals.Values.ToArray());
        Array.Sort(texts, provisional, StringComparer.Ordinal);
        var rank = new int[texts.Length];
        for (var i = 0; i < rank.Length; i++)
            rank[provisional[i]] = i;
        foreach (ref var code in codes.AsSpan())
            if (!double.IsNaN(code))
                code = rank[(int)code];
        return new(name, codes, texts);
    }
}
