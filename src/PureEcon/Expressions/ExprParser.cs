using System.Globalization;
using System.Text.RegularExpressions;

namespace PureEcon;

/// <summary>Reads Stata's expression notation by precedence climbing.</summary>
internal sealed partial class ExprParser(Scanner scanner)
{
    private static readonly string[] InfixSymbols =
    [
        "==",
        "!=",
        "~=",
        "<=",
        ">=",
        "<",
        ">",
        "+",
        "-",
        "*",
        "/",
        "^",
        "&",
        "|",
    ];

    public static Expr Parse(string text) =>
        Scanner.Run(text, scanner => new ExprParser(scanner).Formula(0)).IfFail(error => new MalformedNode(error));

    /// <summary>Reads <c>a = b = c</c> as its sides; a lone formula is one side.</summary>
    public static Fin<List<Expr>> ParseEquation(string text) =>
        Scanner.Run(text, scanner => new ExprParser(scanner).Sides());

    private List<Expr> Sides()
    {
        var sides = new List<Expr>();
        do sides.Add(Formula(Operations.Equal.Precedence));
        while (scanner.SkipSpace().Take("==") || scanner.Take("="));
        return sides;
    }

    /// <summary>Reads operands joined by operators that bind more tightly than <paramref name="floor"/>.</summary>
    private Expr Formula(int floor) =>
        scanner.Nested(() =>
        {
            var left = Operand(floor);
            while (true)
            {
                var start = scanner.SkipSpace().Position;
                if (
                    Array.Find(InfixSymbols, scanner.Take) is not { } symbol
                    || Operations.FindInfix(symbol) is not { } operation
                    || operation.Precedence <= floor
                )
                {
                    scanner.Position = start;
                    return left;
                }
                left = operation.Of(left, Formula(operation.Precedence));
            }
        });

    private Expr Operand(int floor)
    {
        if (scanner.SkipSpace().Take("-"))
            return -Formula(Math.Max(floor, Operations.Negate.Precedence));
        if (scanner.Take("+"))
            return Formula(Math.Max(floor, Operations.Negate.Precedence));
        if (scanner.Take("!") || scanner.Take("~"))
            return !Formula(Operations.Not.Precedence);
        if (scanner.Take("("))
            return Closed(Formula(0), ")");
        if (scanner.Take("\""))
            return Expr.Text(scanner.TakeThrough('"'));
        if (scanner.Take("{"))
            return Expr.Parameter(scanner.TakeThrough('}').Trim());
        if (scanner.Take("_b["))
            return Expr.Parameter(scanner.TakeThrough(']').Trim());
        if (scanner.Take("["))
            return Expr.Parameter($"{scanner.TakeThrough(']').Trim()}:{scanner.TakeWhile(IsTermPart)}");
        if (Match(NumberPattern()) is { } number)
            return double.Parse(number, CultureInfo.InvariantCulture);
        if (Match(MissingPattern()) is { } missing)
            return Missing.Tagged(missing[^1]);
        return IsTermPart(scanner.Current) ? Named() : throw scanner.Unexpected();
    }

    private Expr Named()
    {
        var start = scanner.Position;
        var word = scanner.TakeWhile(IsTermPart);
        // An equation's term, or an interaction, can only be the name of a coefficient.
        if (scanner.Take(":"))
            return Expr.Parameter($"{word}:{scanner.TakeWhile(IsTermPart)}");
        if (word.Contains('#'))
            return Expr.Parameter(word);
        if (!Scanner.IsName(word))
            return WithOperators(word, start);
        if (scanner.Take("("))
            return Expr.Function(word, [.. Arguments()]);
        if (scanner.Take("["))
            return Subscript(word, Closed(Formula(0), "]"));
        return word switch
        {
            "_n" => Expr.RowNumber,
            "_N" => Expr.RowCount,
            "_pi" => Math.PI,
            _ => Expr.Variable(word),
        };
    }

    private static Expr Subscript(string name, Expr row) =>
        row is MalformedNode ? row : new SubscriptNode(name, row);

    /// <summary>A variable behind operators, such as <c>L2.D.x</c> or <c>2.race</c>.</summary>
    private Expr WithOperators(string word, int start)
    {
        var pieces = word.Split('.');
        var name = Enumerable
            .Range(0, pieces.Length)
            .FirstOrDefault(i => Scanner.StartsDottedName(pieces[i]), pieces.Length - 1);
        pieces = [.. pieces[..name], string.Join('.', pieces[name..])];
        var (shift, level) = (default(TimeShift), default(double?));
        var understood = Scanner.IsName(pieces[^1]) || Scanner.IsDottedName(pieces[^1]);
        foreach (var piece in pieces[..^1])
        {
            var operators = OperatorPattern().Match(piece);
            if (operators.Groups["level"].Success)
                level = double.Parse(operators.Groups["level"].Value, CultureInfo.InvariantCulture);
            var next = TimeShift.Parse(operators.Groups["shift"].Value);
            understood &= piece.Length > 0 && next is not null;
            shift = shift.Then(next ?? default);
        }
        if (!understood || shift.Differences > TimeShift.MaxDifferences)
        {
            scanner.Position = start;
            throw scanner.Fail(
                $"'{Spelling.Shorten(word)}' is neither a number nor a variable with L., F., D. or a level before it"
            );
        }
        var variable = new VariableNode(pieces[^1], shift);
        return level is { } value ? new IndicatorNode(variable, value) : variable;
    }

    private List<Expr> Arguments()
    {
        var arguments = new List<Expr>();
        if (scanner.SkipSpace().Take(")"))
            return arguments;
        do arguments.Add(Formula(0));
        while (scanner.SkipSpace().Take(","));
        return Closed(arguments, ")");
    }

    private T Closed<T>(T inside, string closing)
    {
        scanner.Expect(closing);
        return inside;
    }

    private string? Match(Regex pattern) =>
        pattern.Match(scanner.Text, scanner.Position) is { Success: true } match && scanner.Take(match.Value)
            ? match.Value
            : null;

    private static bool IsTermPart(char character) => Scanner.IsNamePart(character) || character is '.' or '#';

    [GeneratedRegex(@"\G(?>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(?![\w.#])")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"\G\.[a-z]?(?![\w.])")]
    private static partial Regex MissingPattern();

    [GeneratedRegex("^(c|i?(?<level>[0-9]+))?(?<shift>.*)$")]
    private static partial Regex OperatorPattern();
}
