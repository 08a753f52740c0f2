namespace PureEcon.Cli;

/// <summary><c>contrast</c> and <c>pwcompare</c>, and the parts of them that <c>margins</c> and <c>test</c> share.</summary>
internal static class ContrastCommands
{
    /// <summary>They choose among tables, all of which are shown anyway.</summary>
    public static readonly string[] DisplayOptions =
    [
        "eff:ects",
        "ci:effects",
        "pv:effects",
        "nowald",
        "noeff:ects",
    ];

    public static Outcome Contrast(Call call)
    {
        var (adjustment, level) = (AdjustmentOf(call), call.ConfidenceLevel() ?? 0.95);
        Result Run(ContrastTerm term)
        {
            if (MixtureNotation.Contrast(call, term, adjustment, level) is { } acrossClasses)
                return acrossClasses;
            var step = new Contrast(term.Factors)
            {
                Within = term.Within,
                Slope = term.Slope,
                Adjustment = adjustment,
            };
            return ResultOf(call, call.Run(step, call.LastFit).AtLevel(level).OrRefuse());
        }
        return Show(call, [.. TermsOf(call).Select(Run)]);
    }

    public static Outcome Pairwise(Call call)
    {
        var (adjustment, level) = (AdjustmentOf(call), call.ConfidenceLevel() ?? 0.95);
        Result Run(ContrastTerm term)
        {
            if (ContrastTerm.HasOperatorsIn(call.Body.Replace('@', ' ')))
                throw new Refusal("pwcompare takes no contrast operators.");
            var step = new PairwiseComparisons([.. term.Factors.Select(each => each.Factor)])
            {
                Within = term.Within,
                Slope = term.Slope,
                Adjustment = adjustment,
            };
            return Results.Of(call.Name, call.Run(step, call.LastFit).AtLevel(level).OrRefuse());
        }
        return Show(call, [.. TermsOf(call).Select(Run)]);
    }

    public static Adjustment AdjustmentOf(Call call) => AdjustmentOf(call.Options.Value("mcomp:are") ?? "noadjust");

    public static Adjustment AdjustmentOf(string method) =>
        Text.Choose(
            method,
            "adjustment for multiple comparisons",
            ("noadj:ust", Adjustment.None),
            ("b:onferroni", Adjustment.Bonferroni),
            ("s:idak", Adjustment.Sidak),
            ("sch:effe", Adjustment.Scheffe),
            ("h:olm", Adjustment.Holm)
        );

    public static Row RowOf(FamilyTest row) =>
        new("", row.Name, ("statistic", row.Test.Statistic), ("df", row.Test.DegreesOfFreedom), ("p", row.PValue));

    public static Result ResultOf(Call call, Contrasts contrasts) =>
        new(call.Name, contrasts)
        {
            Rows = contrasts.Estimates.Select(Row.Of).Concat(contrasts.Tests.Tests.Select(RowOf)),
            Statistics = new Statistics { contrasts.Tests.Joint.AsEnumerable().SelectMany(Results.Of) },
            Notes = contrasts.Notes,
        };

    /// <summary>Shows the result of each term. Only a single term has statistics.</summary>
    public static Outcome Show(Call call, Result[] terms) =>
        call.Show(
            terms is [var only]
                ? only
                : new Result(call.Name, string.Join("\n\n", terms.Select(term => term.Display)))
                {
                    Rows = terms.SelectMany(term => term.Rows),
                    Notes = [.. terms.SelectMany(term => term.Notes)],
                }
        );

    private static ContrastTerm[] TermsOf(Call call)
    {
        call.Options.Allow([.. DisplayOptions, "asbal:anced"]);
        return call.Body == "" ? throw call.Usage("TERMS") : ContrastTerm.ParseList(call.Body, call.Notation);
    }
}
