using System.Globalization;

namespace PureEcon;

/// <summary>
/// A model written as formulas of parameters and linear indexes. In text, <c>{alpha}</c> is a parameter,
/// <c>{alpha=1}</c> gives it a start, <c>{xb: age i.race _cons}</c> declares an index and <c>{xb:}</c> uses it again.
/// </summary>
public abstract record FormulaModel<TFit> : Model<TFit>
    where TFit : ModelFit
{
    private protected FormulaModel() { }

    /// <summary>Indexes declared apart from the formulas, which read each as the parameter of its name.</summary>
    public ValueList<Equation> Equations { get; init; } = [];

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();
}

/// <summary>The equations and starting values that some formulas declare.</summary>
/// <param name="Equations">Indexes first and then single parameters, each in order of appearance.</param>
/// <param name="Start">Starting values written in the formulas.</param>
internal sealed record Declarations(Equation[] Equations, ValueList<(string Name, double Value)> Start)
{
    public static Fin<Declarations> Of(IReadOnlyList<Expr> formulas, ValueList<Equation> given)
    {
        if (
            formulas
                .Each(formula => formula.Checked())
                .Bind(_ => formulas.SelectMany(formula => formula.Parameters).Distinct().Each(Parse))
                .Failed(out var mentions, out var error)
        )
            return error;
        Equation[] declared =
        [
            .. given.Concat(mentions.Select(mention => mention.Declared).OfType<Equation>()).Distinct(),
        ];
        if (declared.CountBy(equation => equation.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            return new InvalidOption(
                nameof(Equation),
                $"The index '{twice}' is declared twice, with different regressors.",
                $"Write {{{twice}:}} after the first time."
            );
        if (
            declared.FirstOrDefault(equation => mentions.All(mention => mention.Name != equation.Name)) is
            { } unused
        )
            return new InvalidOption(
                nameof(Equation),
                $"No formula reads the index '{unused.Name}'.",
                $"Write {{{unused.Name}}} where it belongs."
            );
        var undeclared = mentions
            .Where(mention => declared.All(equation => equation.Name != mention.Name))
            .ToArray();
        if (undeclared.FirstOrDefault(mention => mention.IsIndex) is { } unknown)
            return new InvalidOption(
                nameof(Equation),
                $"The index '{unknown.Name}' is never given its regressors.",
                $"Write {{{unknown.Name}: variables _cons}} once."
            );
        Equation[] all =
        [
            .. declared,
            .. undeclared.Select(mention => new Equation(mention.Name, Terms.None)).Distinct(),
        ];
        return all.Length == 0
            ? new InvalidOption(
                nameof(Equation),
                "The formula has no parameters to estimate.",
                "Write them in braces, such as {b}."
            )
            : new Declarations(
                all,
                [
                    .. mentions
                        .Where(mention => mention.Start is not null)
                        .Select(mention => (mention.Name, mention.Start!.Value)),
                ]
            );
    }

    /// <summary>A formula with each parameter replaced by a function of its equation's position.</summary>
    public Expr Substitute(Expr formula, Func<int, Expr> index) =>
        formula.Rewrite(node =>
            node is ParameterNode parameter
                ? index(Array.FindIndex(Equations, equation => equation.Name == NameOf(parameter.Name)))
                : node
        );

    /// <summary>The options with the formulas' starting values added; the options' own come later, and so prevail.</summary>
    public Optimization Starting(Optimization options) => options with { Start = [.. Start, .. options.Start] };

    private static string NameOf(string text) => text.Split(':', '=')[0].Trim();

    private static Fin<Mention> Parse(string text)
    {
        var name = NameOf(text);
        var rest = text.TrimStart()[name.Length..].Trim();
        if (!Scanner.IsName(name))
            return new InvalidSyntax($"{{{text}}}", 1, "expected the parameter's name");
        if (rest is ['=', .. var number])
            return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var start)
                ? new Mention(name, false, null, start)
                : new InvalidSyntax(
                    $"{{{text}}}",
                    text.IndexOf('=', StringComparison.Ordinal) + 2,
                    "expected a starting value"
                );
        if (rest is not [':', _, ..])
            return new Mention(name, rest == ":", null, null);
        var words = rest[1..].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return Terms
            .Parse(string.Join(' ', words.Where(word => word != Label.Constant)))
            .Map(terms => new Mention(
                name,
                true,
                new(name, terms) { Constant = words.Contains(Label.Constant) },
                null
            ));
    }

    private sealed record Mention(string Name, bool IsIndex, Equation? Declared, double? Start);
}
