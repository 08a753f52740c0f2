namespace PureEcon.Cli;

/// <summary>Commands that put a variable's values into classes.</summary>
internal sealed class CodingCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("recode", Recode),
            new("en:code", Encode),
            new(
                "dec:ode",
                call =>
                    call.Transform(
                        new Decode(call.Notation.Variable(call.Body), Target(call)) { Where = call.Where }
                    )
            ),
            new("xtile", Xtile),
            new("pctile", Pctile),
            new("_pctile", StorePercentiles),
        ];

    private static string Target(Call call) =>
        call.Options.Value("g:enerate") ?? throw call.Usage("VARIABLE, generate(NAME)");

    /// <summary>The condition is settled first, because it may read a variable that is about to change.</summary>
    private static Outcome Recode(Call call)
    {
        const string Chosen = "_recode_rows";
        var start = call.Body.IndexOf('(', StringComparison.Ordinal);
        if (start <= 0)
            throw call.Usage("VARIABLES (VALUES = VALUE [\"LABEL\"]) ...");
        var names = call.Notation.Variables(call.Body[..start]);
        var rules = Text.Groups(call.Body[start..]).Select(rule => Rule(call, rule)).ToValueList();
        var targets = Targets(call, names);
        var where = call.Where;
        var steps = names.Select(
            (name, i) =>
                new Recode(name, rules) { Into = targets?[i], Where = where is null ? null : Expr.Variable(Chosen) }
        );
        return where is null
            ? call.Transform([.. steps])
            : call.Transform([
                new Generate(Chosen, Expr.If(where, 1, 0)),
                .. steps,
                new DropVariables(Terms.Of(Chosen)),
            ]);
    }

    private static string[]? Targets(Call call, string[] names)
    {
        var targets =
            call.Options.Value("g:enerate") is { } listed ? Text.Words(listed)
            : call.Options.Value("pre:fix") is { } prefix ? Array.ConvertAll(names, name => prefix + name)
            : null;
        return targets is null || targets.Length == names.Length
            ? targets
            : throw new Refusal("generate() needs one name for each variable to recode.");
    }

    private static RecodeRule Rule(Call call, string text)
    {
        var (from, to) = Text.Cut(text, '=');
        if (from == "" || Text.Words(to ?? "") is not { Length: 1 or 2 } result)
            throw new Refusal($"'{text}' is not a rule. Write one like (1 2 5/9 = 1 \"Low\").");
        var items = Text.Words(string.Join('/', from.Split('/', StringSplitOptions.TrimEntries)));
        return new([.. items.Select(item => Range(call, item))], Value(call, result[0]))
        {
            Label = result is [_, var label] ? Text.Unquote(label) : null,
        };
    }

    private static ValueRange Range(Call call, string item) =>
        item.Split('/') switch
        {
            ["else" or "*"] => new(null, Missing.Tagged('z')),
            [var word] when Text.Abbreviates(word, "mis:sing") => new(Missing.Value, Missing.Tagged('z')),
            [var word] when Text.Abbreviates(word, "nonm:issing") => new(null, null),
            [var low, var high] => new(
                low == "min" ? null : Value(call, low),
                high == "max" ? null : Value(call, high)
            ),
            _ => (ValueRange)Value(call, item),
        };

    private static double Value(Call call, string word) =>
        word switch
        {
            "." => Missing.Value,
            ['.', >= 'a' and <= 'z' and var letter] => Missing.Tagged(letter),
            "min" or "max" => throw new Refusal($"{call.Name} takes {word} only as an end of a range."),
            _ => Text.Number(word),
        };

    /// <summary>The label set is used if it exists, and is left with any new codes.</summary>
    private static Outcome Encode(Call call)
    {
        var (target, sets) = (Target(call), call.Session.ValueLabels);
        var set = call.Options.Value("l:abel") ?? target;
        var outcome = call.Transform(
            new Encode(call.Notation.Variable(call.Body), target)
            {
                ValueLabels = sets.GetValueOrDefault(set),
                Where = call.Where,
            }
        );
        var labels = outcome.Session.Data.Column(target).OrRefuse().ValueLabels;
        return outcome with { Session = outcome.Session with { ValueLabels = sets.SetItem(set, labels) } };
    }

    private static (string Name, string? Type, Expr Of) Assignment(Call call)
    {
        var (target, formula) = Text.Cut(call.Body, '=');
        var (name, type) = DataCommands.NewVariable(call, target);
        return (name, type, call.Notation.Expression(formula ?? throw call.Usage("NAME = EXPRESSION")));
    }

    private static int Groups(Call call) => call.Options.Integer("n:quantiles") ?? 2;

    private static Outcome Xtile(Call call)
    {
        var (name, type, of) = Assignment(call);
        var step = call.Options.Value("c:utpoints") is { } cuts
            ? new QuantileGroups(name, of) { Cutpoints = NumbersIn(call, cuts) }
            : new QuantileGroups(name, of, Groups(call)) { Weights = call.Weights() };
        return DataCommands.Store(
            call,
            call.Run(step with { Where = call.Where }, call.Data),
            name,
            type ?? "long"
        );
    }

    private static ValueList<double> NumbersIn(Call call, string variable) =>
        call.Data.Column(call.Notation.Variable(variable)).OrRefuse() is { IsText: false } column
            ? ValueList.Create(column.Numbers)
            : throw new Refusal($"'{variable}' holds text, and cutpoints must be numeric.");

    /// <summary>Boundaries stay doubles, since a rounded one would move the rows that lie on it.</summary>
    private static Outcome Pctile(Call call)
    {
        var (name, type, of) = Assignment(call);
        var step = new QuantileBoundaries(name, of, Groups(call))
        {
            PercentName = call.Options.Value("g:enp"),
            Where = call.Where,
            Weights = call.Weights(),
        };
        return DataCommands.Store(call, call.Run(step, call.Data), name, type ?? "double");
    }

    private static Outcome StorePercentiles(Call call)
    {
        var percents = call.Options.Value("p:ercentiles") is { } listed
            ? Text.Numbers(listed).ToValueList()
            : Percentiles.Dividing(Groups(call)).OrRefuse();
        var step = new Percentiles(call.Notation.Expression(call.Body), percents)
        {
            Where = call.Where,
            Weights = call.Weights(),
        };
        var table = call.Run(step, call.Data);
        return call.Show(
            table,
            table.Percents.Zip(
                table.Values,
                (percent, value) => new Row("", Notation.Spell(percent), ("value", value))
            ),
            new() { table.Values.Select((value, i) => KeyValuePair.Create(Invariant($"r{i + 1}"), value)) }
        );
    }
}
