using System.Text.RegularExpressions;

namespace PureEcon.Cli;

/// <summary>A term in the notation of contrasts, such as <c>r.a#g.b@c</c> or <c>ar.a#c.x</c>.</summary>
internal sealed partial record ContrastTerm(
    ValueList<(string Factor, ContrastOperator Operator)> Factors,
    ValueList<string> Within,
    string? Slope,
    bool HasOperators
)
{
    private const int MaxFactors = 8;

    /// <summary>The interaction of all its factors.</summary>
    public Terms Levels =>
        Terms.Parse(string.Join('#', Factors.Select(each => each.Factor).Concat(Within))).OrRefuse();

    public static bool HasOperatorsIn(string list) =>
        list.Contains('@') || list.Split(' ', '#').Any(part => Operated().IsMatch(part));

    /// <summary>The terms of a list, with <c>a##b</c> standing for <c>a b a#b</c>.</summary>
    public static ContrastTerm[] ParseList(string list, Notation notation) =>
        [.. Text.Words(list).SelectMany(Factorial).Select(term => Parse(term, notation))];

    public static ContrastTerm Parse(string text, Notation notation)
    {
        static string[] Parts(string? some) => Text.Split(some ?? "", character => character == '#');
        static bool IsContinuous(string part) => part.StartsWith("c.", StringComparison.Ordinal);
        string Name(string part) => notation.Unabbreviated(part is ['i' or 'c', '.', .. var name] ? name : part);
        (string, ContrastOperator) Factor(string part) =>
            Operated().Match(part) is { Success: true } match
                ? (Name(part[match.Length..]), OperatorOf(match))
                : (Name(part), ContrastOperator.Reference);

        var (compared, within) = Text.Cut(text, '@');
        string[] slopes = [.. Parts(compared).Concat(Parts(within)).Where(IsContinuous).Select(Name)];
        return new(
            [.. Parts(compared).Where(part => !IsContinuous(part)).Select(Factor)],
            [.. Parts(within).Where(part => !IsContinuous(part)).Select(Name)],
            slopes.Length <= 1
                ? slopes.FirstOrDefault()
                : throw new Refusal($"'{text}' has more than one continuous variable."),
            HasOperatorsIn(text)
        );
    }

    private static IEnumerable<string> Factorial(string word)
    {
        var (compared, within) = Text.Cut(word, '@');
        var parts = compared.Split("##");
        if (parts.Length > MaxFactors)
            throw new Refusal(Invariant($"'{word}' crosses more than {MaxFactors} factors."));
        return from set in Enumerable.Range(1, (1 << parts.Length) - 1).OrderBy(int.PopCount)
            let term = string.Join('#', parts.Where((_, i) => (set >> i & 1) == 1))
            select within is null ? term : $"{term}@{within}";
    }

    private static ContrastOperator OperatorOf(Match match) =>
        match.Groups["base"].Success
            ? ContrastOperator.Against(Text.Number(match.Groups["base"].Value))
            : Text.Choose(
                match.Value.TrimEnd('.'),
                "contrast operator",
                ("r", ContrastOperator.Reference),
                ("a", ContrastOperator.Adjacent),
                ("ar", ContrastOperator.ReverseAdjacent),
                ("g", ContrastOperator.GrandMean),
                ("h", ContrastOperator.Helmert),
                ("j", ContrastOperator.ReverseHelmert),
                ("p", ContrastOperator.Polynomial),
                ("q", ContrastOperator.PolynomialInOrder)
            );

    [GeneratedRegex(@"^(rb(?<base>[0-9]+)|(ar|[raghjpq])w?[0-9]*)\.")]
    private static partial Regex Operated();
}
