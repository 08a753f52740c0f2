using System.Text.RegularExpressions;
using PureEcon.Durations;

namespace PureEcon.Cli;

/// <summary>Declaring, cutting and describing spells. After <c>stset</c>, commands read the variables that it made.</summary>
internal sealed partial class SpellCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("stset", Declare),
            new("stsplit", Split),
            new("stjoin", call => call.Transform(new JoinSpells(Stated(call).Spells) { AlreadyDeclared = true })),
            new("stdes:cribe", Describe),
            new("stvary", Variation),
            new("stsum", Summarize),
            new("sts", Estimate),
        ];

    public static (Spells Spells, Weights? Weights) Stated(Call call) =>
        call.Session.Spells is { } stated && call.Data.Contains("_t")
            ? stated
            : throw new Refusal($"{call.Name} needs spells. Declare them first: stset TIME, failure(CONDITION)");

    public static Spells Declared(Call call) => Stated(call).Spells.AsDeclared();

    /// <summary>Reads <c>variable [== numbers]</c>, or any condition.</summary>
    public static Expr Event(Call call, string text) =>
        ListOfCodes().Match(text.Trim()) is { Success: true } match
            ? Expr.Function(
                "inlist",
                [
                    call.Notation.Expression(match.Groups["name"].Value),
                    .. Text.Numbers(match.Groups["codes"].Value).Select(code => (Expr)code),
                ]
            )
            : call.Notation.Expression(text);

    public static Terms TermsOf(Call call, string option) => call.Notation.Terms(call.Options.Value(option) ?? "");

    private static Outcome Declare(Call call)
    {
        if (call.Body == "" && call.Options.Flag("clear"))
        {
            var made = call.Data.Names.Intersect(["_st", "_d", "_t", "_t0", "_origin"]).ToArray();
            var cleared =
                made.Length == 0 ? call.Change(call.Session) : call.Transform(new DropVariables(Terms.Of(made)));
            return cleared with { Session = cleared.Session with { Spells = null } };
        }
        var time = call.Words is [var name]
            ? call.Notation.Variable(name)
            : throw call.Usage("TIME [, failure(CONDITION) id(VARIABLE)]");
        var failure = call.Options.Value("f:ailure") is { } stated ? Event(call, stated) : null;
        Expr? Moment(string option) =>
            call.Options.Value(option) is { } text ? MomentOf(call, text.Trim(), time, failure) : null;
        var spells = new Spells(time)
        {
            Failure = failure,
            Subject = call.Options.Value("id") is { } id ? call.Notation.Variable(id.Trim()) : null,
            Start = call.Formula("time0"),
            Origin = Moment("o:rigin"),
            Entry = Moment("en:ter"),
            Exit = Moment("ex:it"),
            Scale = call.Options.Number("sc:ale") ?? 1,
        };
        call.Options.Allow("nosh:ow");
        var weights = call.Weights(WeightKind.Frequency);
        var data = call.Run(new DeclareSpells(spells) { Where = call.Where }, call.Data);
        var counted = weights?.Kind == WeightKind.Frequency ? weights : null;
        // The declaration's notes say why rows are left out, so the summary need not.
        var shown = call.Run(new DescribeSpells(spells.AsDeclared()) { Weights = counted }, data.WithoutNotes());
        Note[] none =
            shown.Failures.Total > 0
                ? []
                : [new(NoteKind.Caution, time, "No record ends in a failure. Check failure().")];
        var counts = new Report("Spells")
        {
            Header =
            [
                new("Subjects", shown.Subjects),
                new("Records", shown.Records.Total),
                new("Failures", shown.Failures.Total),
                new("Time at risk", shown.TimeAtRisk.Total),
            ],
            Notes = [.. data.Notes, .. none],
        };
        var result = new Result(call.Name, counts) { Statistics = StatisticsOf(shown), Notes = counts.Notes };
        return new(call.WithData(data).Session with { Spells = (spells, weights) }, result);
    }

    /// <summary>Reads <c>time EXPRESSION</c>, a variable of times, <c>failure</c>, or an event, whose time is its record's.</summary>
    private static Expr MomentOf(Call call, string text, string time, Expr? failure)
    {
        Expr When(Expr happens) => Expr.If(happens & !Expr.IsMissing(happens), Expr.Variable(time), Missing.Value);
        return Text.FirstWord(text) switch
        {
            ("time" or "t", { Length: > 0 } formula) when formula[0] != '=' => call.Notation.Expression(formula),
            ("failure", "") => When(failure ?? 1),
            ("failure", var more) when more[0] != '=' => Expr.Min(
                When(failure ?? 1),
                MomentOf(call, more, time, failure)
            ),
            _ when text.Contains('=', StringComparison.Ordinal) => When(Event(call, text)),
            _ => call.Notation.Expression(text),
        };
    }

    private static Outcome Split(Call call)
    {
        var cuts = (call.Options.Number("ev:ery"), call.Options.Value("at")?.Trim()) switch
        {
            ({ } width, null) => SpellCuts.Every(width),
            (null, "failures") => SpellCuts.AtFailures,
            (null, { } times) => SpellCuts.At([.. Text.Numbers(times)]),
            _ => throw call.Usage("[NAME], every(WIDTH)|at(TIMES)|at(failures)"),
        };
        var band = call.Body == "" ? null : call.Body.Trim();
        return call.Transform(new SplitSpells(Stated(call).Spells, cuts) { Band = band, AlreadyDeclared = true });
    }

    private static Outcome Describe(Call call)
    {
        var weights = call.Options.Flag("w:eight") ? Stated(call).Weights : null;
        var shown = call.Run(
            new DescribeSpells(Declared(call)) { Where = call.Where, Weights = weights },
            call.Data
        );
        static Row RowOf(string name, SubjectSpread each) =>
            new(
                "",
                name,
                ("total", each.Total),
                ("mean", each.Mean),
                ("min", each.Min),
                ("p50", each.Median),
                ("max", each.Max)
            );
        Row[] rows =
        [
            RowOf("records", shown.Records),
            RowOf("entry", shown.FirstEntry),
            RowOf("exit", shown.FinalExit),
            RowOf("gap", shown.TimeInGaps),
            RowOf("risk", shown.TimeAtRisk),
            RowOf("failures", shown.Failures),
        ];
        return call.Show(shown, rows, StatisticsOf(shown));
    }

    private static Statistics StatisticsOf(SpellStructure shown) =>
        new()
        {
            ["N_sub"] = shown.Subjects,
            ["N_total"] = shown.Records.Total,
            ["N_gap"] = shown.SubjectsWithGaps,
            ["gap"] = shown.TimeInGaps.Total,
            ["tr"] = shown.TimeAtRisk.Total,
            ["N_fail"] = shown.Failures.Total,
        };

    private static Outcome Variation(Call call)
    {
        var shown = call.Run(
            new VariationInSpells(Declared(call), call.Notation.Terms(call.Body)) { Where = call.Where },
            call.Data
        );
        var rows = shown.Variables.Select(each => new Row(
            "",
            each.Variable,
            ("cons", each.Constant),
            ("varies", each.Varying),
            ("never", each.NeverMissing),
            ("always", each.AlwaysMissing),
            ("miss", each.SometimesMissing)
        ));
        return ShowWithLastRow(call, shown, [.. rows]);
    }

    private static Outcome Summarize(Call call)
    {
        var by = call.Notation.Variables(call.Options.Value("by") ?? "");
        var step = new SummarizeSpells(Declared(call))
        {
            By = Terms.Of(by),
            Where = call.Where,
            Weights = Stated(call).Weights,
        };
        var shown = call.Run(step, call.Data);
        var rows = shown.Groups.Select(each => new Row(
            "",
            each.Levels.Count == 0
                ? each.Name
                : string.Join('#', each.Levels.Zip(by, (level, name) => $"{level}.{name}")),
            ("risk", each.Counts.TimeAtRisk),
            ("ir", each.Rate),
            ("N_sub", each.Counts.Subjects),
            ("p25", each.Quartiles[0]),
            ("p50", each.Quartiles[1]),
            ("p75", each.Quartiles[2])
        ));
        return ShowWithLastRow(call, shown, [.. rows]);
    }

    private static Outcome ShowWithLastRow(Call call, Reportable shown, Row[] rows) =>
        call.Show(
            shown,
            rows,
            new()
            {
                rows.TakeLast(1)
                    .SelectMany(row => row.Values)
                    .Select(each => KeyValuePair.Create(each.Key, each.Value)),
            }
        );

    private static Outcome Estimate(Call call) =>
        Text.Choose<Func<Call, Outcome>>(
            call.Words is [var first, ..] ? first : "graph",
            "subcommand of sts",
            ("l:ist", List),
            ("g:raph", DurationFigureCommands.Empirical),
            ("t:est", Test)
        )(call.Subcommand());

    public static KaplanMeier Estimator(Call call) =>
        new(Declared(call))
        {
            By = TermsOf(call, "by"),
            Where = call.Where,
            Weights = Stated(call).Weights,
            ConfidenceLevel = call.ConfidenceLevel() ?? 0.95,
        };

    private static Outcome List(Call call)
    {
        var isHazard = call.Options.OneOf(false, ("sur:vival", false), ("cumh:az", true), ("na", true));
        var saving = call.Options.Value("sav:ing");
        var table = call.Run(Estimator(call), call.Data) with { ShowCumulativeHazard = isHazard };
        var all = table
            .Groups.SelectMany(
                each => each.Rows,
                (each, row) => (each.Name, Row: row, Shown: isHazard ? row.CumulativeHazard : row.Survival)
            )
            .ToArray();
        if (saving is not null)
            Save(
                call,
                saving,
                [
                    .. table.Groups.Count > 1
                        ? new[] { Column.OfText("group", all.Select(each => each.Name)) }
                        : [],
                    Column.Of("time", all.Select(each => each.Row.Time)),
                    Column.Of("at_risk", all.Select(each => each.Row.AtRisk)),
                    Column.Of("fail", all.Select(each => each.Row.Failures)),
                    Column.Of("lost", all.Select(each => each.Row.Lost)),
                    Column.Of(isHazard ? "cumhaz" : "survivor", all.Select(each => each.Shown.Value)),
                    Column.Of("std_err", all.Select(each => each.Shown.StandardError)),
                    Column.Of("lb", all.Select(each => each.Shown.Low)),
                    Column.Of("ub", all.Select(each => each.Shown.High)),
                ]
            );
        var rows = all.Select(each => new Row(
            each.Name,
            Notation.Spell(each.Row.Time),
            ("estimate", each.Shown.Value),
            ("se", each.Shown.StandardError),
            ("low", each.Shown.Low),
            ("high", each.Shown.High),
            ("at_risk", each.Row.AtRisk),
            ("fail", each.Row.Failures),
            ("lost", each.Row.Lost)
        ));
        return call.Show(table, rows, []);
    }

    private static void Save(Call call, string saving, Column[] columns)
    {
        var (file, suboption) = Text.Cut(saving, ',');
        if (suboption is not (null or "replace"))
            throw new Refusal("Write the option as: saving(FILE [, replace])");
        var path = Text.Unquote(file.Trim()) is var name && Path.HasExtension(name) ? name : $"{name}.dta";
        TableCommands.RefuseToOverwrite(call, path, suboption is not null);
        Dataset.Of(columns).Bind(data => data.Write(path)).OrRefuse();
    }

    private static Outcome Test(Call call)
    {
        var test = new LogRankTest(
            Declared(call),
            call.Body == "" ? throw call.Usage("test VARIABLES") : call.Notation.Terms(call.Body)
        )
        {
            Strata = TermsOf(call, "st:rata"),
            Weighting = call.Options.OneOf(
                RankWeights.LogRank,
                ("l:ogrank", RankWeights.LogRank),
                ("w:ilcoxon", RankWeights.Wilcoxon),
                ("tw:are", RankWeights.TaroneWare)
            ),
            Where = call.Where,
            Weights = Stated(call).Weights,
        };
        var shown = call.Run(test, call.Data);
        var rows = shown.Groups.Select(each => new Row(
            "",
            each.Name,
            ("observed", each.Observed),
            ("expected", each.Expected)
        ));
        return call.Show(shown, rows, Results.Of(shown.Test));
    }

    [GeneratedRegex(@"^(?<name>\w+)\s*==?\s*(?<codes>-?\d[-\d\s,./()]*)$")]
    private static partial Regex ListOfCodes();
}
