namespace PureEcon.Cli;

/// <summary>A command's options, found by patterns such as <c>nocons:tant</c>. Any that nobody asks for is refused.</summary>
internal sealed class Options(string owner, string text)
{
    private readonly List<(string Name, string? Inside)> unread = Parse(text);

    public bool Flag(string pattern) => Take(pattern, withValue: false).Length > 0;

    public string? Value(string pattern) =>
        Values(pattern) switch
        {
            [] => null,
            [var only] => only,
            _ => throw new Refusal($"The option {Text.FullName(pattern)}() is given twice."),
        };

    public string[] Values(string pattern) => Take(pattern, withValue: true);

    public double? Number(string pattern) => Value(pattern) is { } value ? Text.Number(value) : null;

    public int? Integer(string pattern) => Value(pattern) is { } value ? Text.Integer(value) : null;

    /// <summary>The value of whichever one of some flags is given.</summary>
    public T OneOf<T>(T otherwise, params (string Pattern, T Value)[] choices) =>
        choices.Where(choice => Flag(choice.Pattern)).ToArray() switch
        {
            [] => otherwise,
            [var only] => only.Value,
            var several => throw new Refusal(
                $"The options {string.Join(" and ", several.Select(choice => Text.FullName(choice.Pattern)))} cannot be combined."
            ),
        };

    /// <summary>Accepts flags that ask for what is done anyway.</summary>
    public void Allow(params string[] patterns) => Array.ForEach(patterns, pattern => Flag(pattern));

    /// <summary>Hands an option back, perhaps respelled, for a shared reader to take.</summary>
    public void PutBack(string name, string? inside) => unread.Add((name, inside));

    /// <summary>The options that have not been read, as text.</summary>
    public string Unread =>
        string.Join(
            ' ',
            unread.Select(option => option.Inside is null ? option.Name : $"{option.Name}({option.Inside})")
        );

    public void RefuseLeftovers()
    {
        if (unread is [var (name, inside), ..])
            throw new Refusal($"{owner} does not allow the option {name}{(inside is null ? "" : "()")} here.");
    }

    private string[] Take(string pattern, bool withValue)
    {
        bool Matches((string Name, string? Inside) option) =>
            Text.Abbreviates(option.Name, pattern) && (option.Inside is not null) == withValue;
        string[] found = [.. unread.Where(Matches).Select(option => option.Inside ?? "")];
        unread.RemoveAll(Matches);
        return found;
    }

    /// <summary>Options may touch, as in <c>vce(robust)level(90)</c>, and a space may come before a parenthesis.</summary>
    private static List<(string, string?)> Parse(string text)
    {
        int[] starts =
        [
            .. Text.TopLevel(text)
                .Where(i =>
                    !char.IsWhiteSpace(text[i])
                    && text[i] is not ('(' or ',')
                    && (i == 0 || char.IsWhiteSpace(text[i - 1]) || text[i - 1] is ')' or ',')
                ),
            text.Length,
        ];
        if (text[..starts[0]].Trim().Length > 0)
            throw new Refusal($"'{text[..starts[0]].Trim()}' is not an option.");
        return
        [
            .. starts
                .SkipLast(1)
                .Select((start, i) => Text.Function(text[start..starts[i + 1]].Trim().TrimEnd(',').Trim())),
        ];
    }
}
