namespace PureEcon.Cli;

internal sealed class DescribingCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("su:mmarize", Summarize),
            new("cou:nt", Count),
            new("ta:bulate", Tabulate),
            new("cor:relate", call => Describe(call, new Correlate(NumericVariables(call)))),
            new("pwcorr", call => Describe(call, new Correlate(NumericVariables(call)) { Pairwise = true })),
            new("ttest", TestMeans),
            new("tabstat", TabulateStatistics),
            new("xtbalance", Balance),
            new("xtsum", call => Describe(call, new SummarizePanel(NumericVariables(call)))),
            new("xttrans", TabulateTransitions),
            new(
                "xtdes:cribe",
                call => Describe(call, new DescribePanel { Patterns = call.Options.Integer("p:atterns") ?? 9 })
            ),
        ];

    private static Terms Variables(Call call) =>
        IsEverything(call) ? Terms.Of(call.Session.Data.Names) : call.Notation.Terms(call.Body);

    public static Terms NumericVariables(Call call) =>
        IsEverything(call)
            ? Terms.Of(call.Session.Data.Columns.Where(column => !column.IsText).Select(column => column.Name))
            : Variables(call);

    /// <summary>Such a list is spelled out here, so that it leaves out the column behind <c>e(sample)</c>.</summary>
    private static bool IsEverything(Call call) => call.Body is "" or "*" or "_all";

    private static Outcome Describe<TResult>(
        Call call,
        Description<TResult> description,
        WeightKind usual = WeightKind.Analytic
    )
        where TResult : Reportable =>
        call.Describe(description with { Where = call.Where, Weights = call.Weights(usual) });

    private static Outcome Summarize(Call call)
    {
        var silent = call.Options.Flag("mean:only");
        var outcome = Describe(call, new Summarize(Variables(call)) { Detail = call.Options.Flag("d:etail") });
        return silent ? outcome with { Result = null } : outcome;
    }

    private static Outcome TestMeans(Call call)
    {
        var (variable, other) = Text.Cut(call.Body.Replace("==", "=", StringComparison.Ordinal), '=');
        var (group, welch) = (call.Options.Value("by"), call.Options.Flag("w:elch"));
        var variances =
            call.Options.Flag("une:qual") && !welch ? SampleVariances.Unequal
            : welch ? SampleVariances.Welch
            : SampleVariances.Equal;
        var comparison = (other, group) switch
        {
            _ when variable == "" => null,
            (null, not null) => MeanComparison.Groups(call.Notation.Unabbreviated(group), variances),
            (not null, null) when call.Notation.Expression(other).Evaluate() is { IsSucc: true } number => variances
            == SampleVariances.Equal
                ? MeanComparison.Value((double)number)
                : null,
            (not null, null) when call.Options.Flag("unp:aired") || variances != SampleVariances.Equal =>
                MeanComparison.Unpaired(call.Notation.Unabbreviated(other), variances),
            (not null, null) => MeanComparison.Paired(call.Notation.Unabbreviated(other)),
            _ => null,
        };
        var test = new MeanTest(
            call.Notation.Unabbreviated(variable),
            comparison
                ?? throw call.Usage(
                    "VARIABLE == NUMBER, VARIABLE == VARIABLE [, unpaired unequal welch], or VARIABLE, by(GROUP) [unequal welch]"
                )
        );
        return Describe(
            call,
            test with
            {
                ConfidenceLevel = call.ConfidenceLevel() ?? test.ConfidenceLevel,
            },
            WeightKind.Frequency
        );
    }

    private static Outcome TabulateStatistics(Call call)
    {
        // The table always has a column for each statistic.
        call.Options.Value("c:olumns");
        return Describe(
            call,
            new TabulateStatistics(NumericVariables(call), StatisticsAskedFor(call))
            {
                By = call.Notation.Terms(call.Options.Value("by") ?? ""),
            }
        );
    }

    /// <summary>Reads <c>statistics()</c>.</summary>
    public static ValueList<Statistic> StatisticsAskedFor(Call call) =>
        [
            .. Text.Words(call.Options.Value("s:tatistics") ?? call.Options.Value("stats") ?? "mean")
                .SelectMany(name =>
                    name switch
                    {
                        "q" => ["p25", "p50", "p75"],
                        "n" or "N" => ["count"],
                        _ => new[] { name },
                    }
                )
                .Select(DataCommands.StatisticNamed),
        ];

    private static Outcome TabulateTransitions(Call call)
    {
        // The table always shows each origin's number of moves.
        call.Options.Allow("f:req");
        return call.Words is [var name]
            ? Describe(
                call,
                new TabulateTransitions(call.Notation.Unabbreviated(name))
                {
                    ConsecutiveOnly = call.Options.Flag("consec:utive"),
                }
            )
            : throw call.Usage("VARIABLE");
    }

    private static Outcome Balance(Call call) =>
        Text.Numbers(call.Options.Value("r:ange") ?? "") is ([] or [_, _]) and var range
            ? call.Transform(
                new BalancePanel
                {
                    From = range.Length == 0 ? null : range[0],
                    To = range.Length == 0 ? null : range[1],
                    Complete = call.Notation.Terms(call.Options.Value("m:iss") ?? ""),
                }
            )
            : throw call.Usage(", [range(FIRST LAST) miss(VARIABLES)]");

    private static Outcome Count(Call call)
    {
        var kept = call.Run(new Keep(call.Where ?? 1), call.Data);
        return call.Show(
            new Result(call.Name, new Report(Invariant($"{kept.RowCount}")) { Notes = kept.Notes })
            {
                Statistics = new Statistics { ["N"] = kept.RowCount },
                Notes = kept.Notes,
            }
        );
    }

    private static Outcome Tabulate(Call call)
    {
        var names = call.Notation.Variables(call.Body) is ([_] or [_, _]) and var listed
            ? listed
            : throw call.Usage("VARIABLE [VARIABLE]");
        // A two-way table always shows the test.
        if (names.Length == 2)
            call.Options.Allow("ch:i2");
        return Describe(
            call,
            new Tabulate(names[0], names.ElementAtOrDefault(1)) { IncludeMissing = call.Options.Flag("m:issing") },
            WeightKind.Frequency
        );
    }
}
