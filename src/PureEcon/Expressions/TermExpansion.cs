using System.IO.Enumeration;

namespace PureEcon;

/// <summary>One variable inside a term, with the operators that reached it.</summary>
internal sealed record TermPart(VariableNode Variable, TermRole Role, BaseLevel? Base, ValueList<Level> Levels)
{
    public bool IsFactor => Role == TermRole.Factor;

    public override string ToString() =>
        IsFactor && Levels.Count == 0
            ? $"{Variable}"
            : $"{new TermOperators { Role = Role, Levels = Levels, Shifts = [Variable.Shift] }}.{Variable.Name}";
}

/// <summary>A product of variables, factors first: a main effect or an interaction.</summary>
internal sealed record Term(ValueList<TermPart> Parts)
{
    /// <summary>Equal for terms that differ only in the order of their parts or in base levels.</summary>
    public string Key => KeyOf(Parts);

    public static string KeyOf(IEnumerable<TermPart> parts) =>
        string.Join('#', parts.Select(part => $"{part}").Order(StringComparer.Ordinal));

    public override string ToString() =>
        Parts is [{ IsFactor: false } only] ? $"{only.Variable}" : string.Join('#', Parts);
}

internal static class TermLists
{
    /// <summary>The variables that terms read, once for each time they appear.</summary>
    public static IEnumerable<VariableNode> Variables(this IEnumerable<Term> terms) =>
        terms.SelectMany(term => term.Parts).Select(part => part.Variable);
}

/// <summary>Multiplies out a <see cref="Terms"/> against the variables that exist.</summary>
internal sealed class TermExpansion(IReadOnlyList<string> variables)
{
    public const int MaxTerms = 50_000;
    private const int MaxParts = 8;

    /// <summary>The distinct terms in order. Only a variable on its own may still have an unstated role.</summary>
    public Fin<Term[]> Expand(Terms terms) =>
        terms switch
        {
            TermName name => IndexOf(name.Name).Map(_ => Plain([name.Name])),
            TermPattern pattern => Matches(pattern.Pattern).Map(Plain),
            TermRange range => Range(range).Map(Plain),
            TermSequence sequence => sequence
                .Items.Each(Expand)
                .Bind(lists => Limited(lists.Sum(list => (long)list.Length), lists.SelectMany(list => list))),
            TermProduct product => Expand(product.Left)
                .Bind(left => Expand(product.Right).Bind(right => Multiply(left, right, product.WithMainEffects))),
            OperatedTerms operated => Expand(operated.Operand).Bind(inner => Apply(operated.Operators, inner)),
            _ => ((MalformedTerms)terms).Error,
        };

    private Fin<int> IndexOf(string name)
    {
        for (var index = 0; index < variables.Count; index++)
            if (variables[index] == name)
                return index;
        return new UnknownVariable(name, Spelling.Nearest(name, variables));
    }

    private Fin<string[]> Range(TermRange range) =>
        from first in IndexOf(range.First)
        from last in IndexOf(range.Last)
        from _ in Check.That(
            first <= last,
            () =>
                new InvalidVariable(
                    range.Last,
                    $"In '{range}', '{range.Last}' comes before '{range.First}' in the data.",
                    "Swap the two."
                )
        )
        select variables.Take(first..(last + 1)).ToArray();

    private Fin<string[]> Matches(string pattern)
    {
        string[] found =
        [
            .. variables.Where(name =>
                FileSystemName.MatchesSimpleExpression(pattern.Replace('~', '*'), name, ignoreCase: false)
            ),
        ];
        if (found.Length == 0 && pattern != "*")
            return new UnknownVariable(pattern, Spelling.Nearest(pattern.Trim('*', '?', '~'), variables));
        return found.Length > 1 && pattern.Contains('~')
            ? new InvalidVariable(
                pattern,
                $"'{pattern}' could be any of {Spelling.Quoted(found.Take(5))}.",
                "Spell out the name."
            )
            : found;
    }

    private static Term[] Plain(string[] names) =>
        [.. names.Select(name => new Term([new TermPart(new(name, default), TermRole.Unstated, null, [])]))];

    private static Fin<Term[]> Multiply(Term[] left, Term[] right, bool withMainEffects)
    {
        (left, right) = ([.. left.Select(AsFactors)], [.. right.Select(AsFactors)]);
        var products = left.SelectMany(_ => right, Product);
        return Limited(
            (long)left.Length * right.Length,
            withMainEffects ? left.Concat(right).Concat(products) : products
        );
    }

    private static Term AsFactors(Term term) =>
        new(
            term.Parts.Select(part => part.Role == TermRole.Unstated ? part with { Role = TermRole.Factor } : part)
                .ToValueList()
        );

    private static Term Product(Term left, Term right)
    {
        TermPart[] parts = [.. left.Parts, .. right.Parts];
        // An indicator times itself is itself.
        return new([
            .. parts.Where(part => part.IsFactor).DistinctBy(part => $"{part}"),
            .. parts.Where(part => !part.IsFactor),
        ]);
    }

    private static Fin<Term[]> Apply(TermOperators operators, Term[] terms)
    {
        TermPart Operate(TermPart part, TimeShift shift) =>
            (
                part.Role == TermRole.Unstated
                    ? new(part.Variable, operators.Role, operators.Base, operators.Levels)
                    : part
            ) with
            {
                Variable = part.Variable with { Shift = part.Variable.Shift.Then(shift) },
            };
        return Limited(
            (long)terms.Length * operators.Shifts.Count,
            terms.SelectMany(
                _ => operators.Shifts,
                (term, shift) => new Term(term.Parts.Select(part => Operate(part, shift)).ToValueList())
            )
        );
    }

    /// <summary>Checks the count before the terms are enumerated.</summary>
    private static Fin<Term[]> Limited(long count, IEnumerable<Term> terms)
    {
        if (count > MaxTerms)
            return new LimitExceeded(
                "The number of terms in the list",
                MaxTerms,
                "Use fewer variables, lags or interactions."
            );
        Term[] distinct = [.. terms.Distinct()];
        if (distinct.Any(term => term.Parts.Count > MaxParts))
            return new LimitExceeded(
                "The number of variables in an interaction",
                MaxParts,
                "Generate the product first."
            );
        if (
            distinct.Any(term => term.Parts.Any(part => part.Variable.Shift.Differences > TimeShift.MaxDifferences))
        )
            return new LimitExceeded(
                "The order of a difference",
                TimeShift.MaxDifferences,
                "Difference fewer times."
            );
        return distinct;
    }
}
