using System.Text.RegularExpressions;

namespace PureEcon.Cli;

/// <summary>The head of a loop: its local macro, and the values that this takes in turn.</summary>
internal sealed partial record Loop(string Name, IEnumerable<string> Values)
{
    private const int MaxPasses = 10_000_000;

    public static Loop Foreach(string head, Session session) =>
        Text.Words(head) switch
        {
            [var name, "in", .. var items] when IsName(name) => new(name, items.Select(Text.Unquote)),
            [var name, "of", var kind, .. var items] when IsName(name) => new(
                name,
                Items(kind, string.Join(' ', items), session)
            ),
            _ => throw new Refusal("Write the loop as: foreach NAME in WORDS {, or foreach NAME of KIND LIST {"),
        };

    public static Loop Forvalues(string head)
    {
        if (Text.Cut(head, '=') is not (var name, { } range) || !IsName(name))
            throw new Refusal("Write the loop as: forvalues NAME = FIRST/LAST {");
        var (first, step, last) = Range(range);
        var passes = Math.Max(0, Math.Floor((last - first) / step + 1e-9) + 1);
        return step != 0 && passes <= MaxPasses
            ? new(
                name,
                Enumerable.Range(0, (int)passes).Select(pass => Notation.Spell(Math.Round(first + pass * step, 12)))
            )
            : throw new Refusal(
                Invariant($"The range {range} does not end within the limit of {MaxPasses:N0} passes.")
            );
    }

    private static bool IsName(string name) => NamePattern().IsMatch(name);

    private static (double First, double Step, double Last) Range(string text) =>
        (text.Split('/', '(', ')'), Text.Words(text.Replace(":", " to ", StringComparison.Ordinal))) switch
        {
            ([var first, var last], _) => (Text.Number(first), 1, Text.Number(last)),
            ([var first, var step, var last], _) => (Text.Number(first), Text.Number(step), Text.Number(last)),
            (_, [var first, var second, "to", var last]) => (
                Text.Number(first),
                Text.Number(second) - Text.Number(first),
                Text.Number(last)
            ),
            _ => throw new Refusal($"'{text}' is not a range. Write 1/10, 0(5)20 or 0 5 to 20."),
        };

    private static IEnumerable<string> Items(string kind, string list, Session session) =>
        Text.Choose<Func<IEnumerable<string>>>(
            kind,
            "kind of list",
            ("loc:al", () => Text.Words(session.Locals.GetValueOrDefault(list, "")).Select(Text.Unquote)),
            ("glo:bal", () => Text.Words(session.Globals.GetValueOrDefault(list, "")).Select(Text.Unquote)),
            ("var:list", () => new Notation(session).Variables(list)),
            ("new:list", () => Text.Words(list)),
            ("num:list", () => Text.Numbers(list).Select(Notation.Spell))
        )();

    [GeneratedRegex(@"^\w+$")]
    private static partial Regex NamePattern();
}
