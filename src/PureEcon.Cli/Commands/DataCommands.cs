namespace PureEcon.Cli;

/// <summary>Reading and changing the data.</summary>
internal static class DataCommands
{
    private static readonly Dictionary<string, StorageType> Types = new()
    {
        ["double"] = StorageType.Double,
        ["float"] = StorageType.Single,
        ["long"] = StorageType.Int32,
        ["int"] = StorageType.Int16,
        ["byte"] = StorageType.Byte,
    };

    public static Definition[] All => [new("u:se", Use), new("import", Import), new("clear", call => call.Change(
                    call.Words switch
                    {
                        [] => call.Session with { Data = Dataset.Empty },
                        ["all"] => Session.Empty with
                        {
                            Locals = call.Session.Locals,
                            Globals = call.Session.Globals,
                        },
                        _ => throw call.Usage("[all]"),
                    }
                )), new("g:enerate", Generate), new("replace", Replace), new("egen", Egen), new("keep", call => call.Transform(call.Body == "" && call.Where is { } rows ? new Keep(rows) { By = call.By } : new KeepVariables(Listed(call)))), new("drop", call => call.Transform(call.Body == "" && call.Where is { } rows ? new Drop(rows) { By = call.By } : new DropVariables(Listed(call)))), new("ren:ame", call => call.Words is [var from, var to] ? call.Transform(new Rename(call.Notation.Variable(from), to)) : throw call.Usage("OLD NEW")), new("so:rt", Sort), new("gsort", SortBothWays), new("collapse", Collapse), new("la:bel", Label), new("xtset", call => Declare(call, names => names is [_] or [_, _] ? new(names[0], names.ElementAtOrDefault(1)) : throw call.Usage("PANEL [TIME]"))), new("tsset", call => Declare(call, names => names is [_] or [_, _] ? new(names.Length == 2 ? names[0] : null, names[^1]) : throw call.Usage("[PANEL] TIME")))];

    /// <summary>Reads <c>[type] name</c>. As in Stata, a new variable is a float unless it is said to be something else.</summary>
    public static (string Name, StorageType Type) NewVariable(Call call, string text) =>
        Text.Words(text) switch
        {
            [var name] => (name, StorageType.Single),
            [var type, var name] when Types.TryGetValue(type, out var known) => (name, known),
            [['s', 't', 'r', ..], var name] => (name, StorageType.Single),
            _ => throw call.Usage("[TYPE] NAME ..."),
        };

    public static Outcome Store(Call call, Dataset data, string name, StorageType type) =>
        call.WithData(
            data.Column(name).OrRefuse().IsText ? data : data.Transform(new Recast(name, type)).OrRefuse()
        );

    private static Terms Listed(Call call) =>
        call.Body == "" ? throw call.Usage("VARIABLES") : call.Notation.Terms(call.Body);

    private static string FileName(string text, string extension)
    {
        var path = Text.Unquote(Text.FirstWord(text) is ("using", var rest) ? rest : text);
        return Path.HasExtension(path) ? path : path + extension;
    }

    private static Outcome Use(Call call)
    {
        call.Options.Allow("clear");
        return call.WithData(Dataset.ReadStata(FileName(call.Body, ".dta")).OrRefuse());
    }

    private static Outcome Import(Call call)
    {
        var (kind, file) = Text.FirstWord(call.Body);
        if (!Text.Abbreviates(kind, "delim:ited"))
            throw call.Usage("delimited FILE");
        call.Options.Allow("clear");
        var separator = call.Options.Value("delim:iters") is { } given
            ? Text.Unquote(given) switch
            {
                "tab" or @"\t" => '\t',
                "comma" => ',',
                [var only] => only,
                _ => throw new Refusal("delimiters() takes one character, or tab."),
            }
            : default(char?);
        return call.WithData(Dataset.ReadCsv(FileName(file, ".csv"), new() { Separator = separator }).OrRefuse());
    }

    private static (string Target, string Formula) Assignment(Call call) =>
        Text.Cut(call.Body, '=') is (var target, { } formula)
            ? (target, formula)
            : throw call.Usage("NAME = EXPRESSION");

    private static Outcome Generate(Call call)
    {
        var (target, formula) = Assignment(call);
        var (name, type) = NewVariable(call, target);
        return Store(
            call,
            call.Run(
                new Generate(name, call.Notation.Expression(formula)) { Where = call.Where, By = call.By },
                call.Data
            ),
            name,
            type
        );
    }

    private static Outcome Replace(Call call)
    {
        var (target, formula) = Assignment(call);
        var (column, value) = (
            call.Data.Column(call.Notation.Variable(target)).OrRefuse(),
            call.Notation.Expression(formula)
        );
        return call.Transform(
            new Replace(column.Name, column.Storage == StorageType.Single ? Expr.RoundToSingle(value) : value)
            {
                Where = call.Where,
                By = call.By,
            }
        );
    }

    private static Outcome Egen(Call call)
    {
        var (target, formula) = Assignment(call);
        var (name, type) = NewVariable(call, target);
        var (function, argument) = Text.Function(formula) is (var called, { } inside)
            ? (called, inside)
            : throw call.Usage("NAME = FUNCTION(ARGUMENT)");
        if (function == "group")
            return call.Transform(new GroupId(name, call.Notation.Terms(argument)) { Where = call.Where });
        var statistic =
            function == "pctile"
                ? Statistic.Percentile(call.Options.Number("p") ?? 50)
                : StatisticNamed(function == "total" ? "sum" : function);
        var groups = call.By + call.Notation.Terms(call.Options.Value("by") ?? "");
        return Store(
            call,
            call.Run(
                new GroupStatistic(name, statistic, call.Notation.Expression(argument))
                {
                    By = groups,
                    Where = call.Where,
                },
                call.Data
            ),
            name,
            type
        );
    }

    private static Statistic StatisticNamed(string name) =>
        name is ['p', >= '0' and <= '9', ..]
            ? Statistic.Percentile(Text.Number(name[1..]))
            : Text.Choose(
                name,
                "statistic",
                ("mean", Statistic.Mean),
                ("sum", Statistic.Sum),
                ("count", Statistic.Count),
                ("sd", Statistic.StandardDeviation),
                ("min", Statistic.Min),
                ("max", Statistic.Max),
                ("median", Statistic.Median),
                ("firstnm", Statistic.First),
                ("lastnm", Statistic.Last)
            );

    private static Outcome Sort(Call call)
    {
        call.Options.Allow("stable");
        return call.Transform(new Sort(Listed(call)));
    }

    private static Outcome SortBothWays(Call call)
    {
        Terms Names(IEnumerable<string> words) =>
            call.Notation.Terms(string.Join(' ', words.Select(word => word.TrimStart('+', '-'))));
        return call.Transform(
            new Sort(Names(call.Words)) { Descending = Names(call.Words.Where(word => word[0] == '-')) }
        );
    }

    private static Outcome Collapse(Call call)
    {
        var (statistic, aggregates) = (Statistic.Mean, new List<Aggregate>());
        foreach (
            var word in Text.Words(
                string.Join('=', call.Body.Split('=', StringSplitOptions.TrimEntries))
                    .Replace(")", ") ", StringComparison.Ordinal)
            )
        )
            if (word is ['(', .. var name, ')'])
                statistic = StatisticNamed(name.Trim());
            else if (Text.Cut(word, '=') is (var target, { } source))
                aggregates.Add(new(target, statistic, call.Notation.Expression(source)));
            else
                aggregates.AddRange(
                    call.Notation.Variables(word)
                        .Select(variable => new Aggregate(variable, statistic, Expr.Variable(variable)))
                );
        var groups = call.Notation.Terms(call.Options.Value("by") ?? "");
        return call.Transform(
            new Collapse([.. aggregates])
            {
                By = groups,
                Where = call.Where,
                Weights = call.Weights(),
            }
        );
    }

    private static Outcome Label(Call call)
    {
        var session = call.Session;
        switch (call.Words)
        {
            case [var kind, var name, var text] when Text.Abbreviates(kind, "var:iable"):
                return call.Transform(new Relabel(call.Notation.Variable(name)) { Label = Text.Unquote(text) });
            case [var kind, var name, .. var pairs] when Text.Abbreviates(kind, "de:fine") && pairs.Length % 2 == 0:
                call.Options.Allow("replace");
                var labels = new ValueLabels(
                    pairs.Chunk(2).Select(pair => (call.Notation.Number(pair[0]), Text.Unquote(pair[1])))
                );
                return call.Change(session with { ValueLabels = session.ValueLabels.SetItem(name, labels) });
            case [var kind, .. var variables, var name] when Text.Abbreviates(kind, "val:ues"):
                var defined = session.ValueLabels.GetValueOrDefault(name)
                    ?? throw new Refusal($"The value label {name} has not been defined.");
                return call.Transform([
                    .. call
                        .Notation.Variables(string.Join(' ', variables))
                        .Select(variable => new Relabel(variable) { ValueLabels = defined }),
                ]);
            default:
                throw call.Usage("variable NAME \"TEXT\", define SET 1 \"TEXT\" ..., or values VARIABLES SET");
        }
    }

    /// <summary>Stata sorts the data as it declares them.</summary>
    private static Outcome Declare(Call call, Func<string[], DeclarePanel> declaration)
    {
        var names = call.Notation.Variables(call.Body);
        return call.Transform(
            new Sort(Terms.Of(names)),
            declaration(names) with
            {
                Delta = call.Options.Number("d:elta") ?? 1,
            }
        );
    }
}
