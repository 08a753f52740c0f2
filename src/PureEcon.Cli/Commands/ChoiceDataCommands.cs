using PureEcon.Choice;

namespace PureEcon.Cli;

/// <summary>Declaring and describing choice data.</summary>
internal sealed class ChoiceDataCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("cmset", Declare),
            new("cmsum:marize", Summarize),
            new("cmtab", call => call.Describe(new Tabulate(Sets(call).Alternative) { Where = Chosen(call) })),
            new("nlogitgen", GenerateNests),
            new("nlogittree", ShowTree),
        ];

    public static ChoiceSets Sets(Call call) =>
        call.Session.ChoiceSets
        ?? throw new Refusal($"{call.Name} needs choice data. Declare them first: cmset CHOOSER ALTERNATIVE");

    private static Outcome Declare(Call call) =>
        call.Change(
            call.Session with
            {
                ChoiceSets = call.Notation.Variables(call.Body) switch
                {
                    [var chooser, var alternative] => new(chooser, alternative),
                    [var chooser, var occasion, var alternative] => new(chooser, alternative)
                    {
                        Occasion = occasion,
                    },
                    _ => throw call.Usage("CHOOSER [OCCASION] ALTERNATIVE"),
                },
            }
        );

    private static Expr Chosen(Call call) =>
        (call.Formula("choice") ?? throw new Refusal($"{call.Name} needs the option choice(VARIABLE).")).EqualTo(1)
        & (call.Where ?? 1);

    private static Outcome Summarize(Call call) =>
        call.Describe(
            new TabulateStatistics(call.Notation.Terms(call.Body), DescribingCommands.StatisticsAskedFor(call))
            {
                Where = Chosen(call),
                Weights = call.Weights(WeightKind.Frequency),
                By = Sets(call).Alternative,
            }
        );

    /// <summary>Reads <c>type = mode(shore: pier | beach, boat: private | charter)</c>.</summary>
    private static Outcome GenerateNests(Call call)
    {
        if (
            Text.Cut(call.Body, '=') is not (var name, { } tree)
            || Text.Function(tree) is not (var listed, { } branches)
        )
            throw call.Usage("NEW = VARIABLE([LABEL:] ALTERNATIVE | ALTERNATIVE ..., ...)");
        call.Options.Allow("log", "nolog");
        var column = call.Data.Column(call.Notation.Variable(listed.Trim())).OrRefuse();
        var rows = Enumerable.Range(0, column.Length).DistinctBy(row => column[row]).ToArray();
        Level LevelOf(string word) =>
            Array.FindIndex(
                rows,
                row => column.Display(row) == Text.Unquote(word) || $"{column.LevelAt(row)}" == word
            )
                is >= 0
                    and var found
                ? column.LevelAt(rows[found])
                : throw new Refusal($"'{column.Name}' is never {word}.");
        var nests = Text.Split(branches, mark => mark == ',')
            .Select(branch =>
                Text.Cut(branch, ':') is (var label, { } members)
                    ? (Label: label, Members: members)
                    : (Label: null, Members: branch)
            )
            .Select(nest =>
                (
                    nest.Label,
                    Levels: Text.Split(nest.Members, mark => mark == '|')
                        .Select(word => LevelOf(word.Trim()))
                        .ToArray()
                )
            )
            .ToArray();
        if (
            nests.SelectMany(nest => nest.Levels).CountBy(level => level).FirstOrDefault(each => each.Value > 1) is
            { Value: > 1 } repeated
        )
            throw new Refusal($"{repeated.Key} is listed twice.");
        var number = Expr.Sum(
            nests.SelectMany((nest, i) => nest.Levels.Select(level => (i + 1) * Expr.Indicator(column.Name, level)))
        );
        return call.Transform(
            new Generate(name, Expr.If(number, number, double.NaN)),
            new Relabel(name)
            {
                ValueLabels = new(
                    nests
                        .Index()
                        .Where(nest => nest.Item.Label is not null)
                        .Select(nest => (nest.Index + 1.0, nest.Item.Label!))
                ),
            }
        );
    }

    /// <summary>A line for each alternative, under its nests, with how often it is offered and chosen.</summary>
    private static Outcome ShowTree(Call call)
    {
        var keys = Terms.Of(call.Notation.Variables(call.Body).Reverse());
        var counts = new Collapse([
            new("offered", Statistic.Count, 1),
            .. call.Formula("choice") is { } chosen ? new Aggregate[] { new("chosen", Statistic.Sum, chosen) } : [],
        ])
        {
            By = keys,
            Where = call.Where,
        };
        var tree = call.Run(counts, call.Data);
        return call.Show(call.Run(new ListRows(Terms.Of(tree.Names)), tree));
    }
}
