using PureEcon.Counts;

namespace PureEcon.Cli;

internal sealed class CountCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("poisson", call => Fit(call, (y, x) => new Poisson(y, x))),
            new(
                "nbreg",
                call => Fit(call, (y, x) => new NegativeBinomial(y, x) { Overdispersion = OverdispersionOf(call) })
            ),
            new(
                "gnbreg",
                call =>
                    Fit(
                        call,
                        (y, x) =>
                            new NegativeBinomial(y, x)
                            {
                                DispersionRegressors = call.Notation.Terms(call.Options.Value("lna:lpha") ?? ""),
                            }
                    )
            ),
            new("tpoisson", call => Truncated(call, new PoissonFamily())),
            new("tnbreg", call => Truncated(call, new NegativeBinomialFamily(OverdispersionOf(call)))),
            new(
                "cpoisson",
                call =>
                    Fit(
                        call,
                        (y, x) => new CensoredCount(y, x) { Lower = call.Formula("ll"), Upper = call.Formula("ul") }
                    )
            ),
            new("hplogit", call => Fit(call, (y, x) => new HurdleCount(y, x))),
            new(
                "hnblogit",
                call => Fit(call, (y, x) => new HurdleCount(y, x) { Family = new NegativeBinomialFamily() })
            ),
            new("zip", call => Fit(call, (y, x) => Inflated(call, y, x))),
            new(
                "zinb",
                call => Fit(call, (y, x) => Inflated(call, y, x) with { Family = new NegativeBinomialFamily() })
            ),
            new("countfit", CompareFrequencies),
            new("chi2gof", TestCells),
        ];

    public override Definition[] Estat(ModelFit fit) =>
        fit is CountFit counts
            ?
            [
                new("gof", call => GoodnessOfFit(call, counts)),
                new(
                    "overdisp:ersion",
                    call => call.Show(call.Run(new OverdispersionTest(OverdispersionOf(call)), counts))
                ),
            ]
            : [];

    public override Statistics Stored(ModelFit fit) =>
        fit is CountFit counts ? new() { ["N_zero"] = counts.ZeroOutcomes } : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit switch
        {
            CountFit { Family: LimitedFamily } => options.OneOf<Prediction?>(
                null,
                ("n", Prediction.UnderlyingMean),
                ("cm", Prediction.Mean)
            ),
            CountFit => options.OneOf<Prediction?>(null, ("n", Prediction.Mean), ("ir", Prediction.Rate)),
            _ => null,
        };

    private static Overdispersion OverdispersionOf(Call call) =>
        Text.Choose(
            call.Options.Value("d:ispersion") ?? "mean",
            "dispersion",
            ("m:ean", Overdispersion.Quadratic),
            ("c:onstant", Overdispersion.Linear)
        );

    private static Outcome Fit(Call call, Func<string, Terms, CountModel> model)
    {
        var (outcome, regressors) = call.Equation();
        return call.EstimateLikelihood(
            model(outcome, regressors) with
            {
                Exposure = call.Formula("e:xposure"),
            },
            "ir:r"
        );
    }

    /// <summary>Zero is the lower limit unless only an upper one is given.</summary>
    private static Outcome Truncated(Call call, Family family)
    {
        var (lower, upper) = (call.Formula("ll"), call.Formula("ul"));
        return Fit(
            call,
            (y, x) =>
                new TruncatedCount(y, x)
                {
                    Family = family,
                    Lower = lower ?? (upper is null ? 0 : default(Expr)),
                    Upper = upper,
                }
        );
    }

    private static ZeroInflatedCount Inflated(Call call, string outcome, Terms regressors)
    {
        var inflation =
            call.EquationOption("inf:late", ZeroInflated.Index, allowNoConstant: false)
            ?? throw call.Usage("OUTCOME [REGRESSORS], inflate(VARIABLES|_cons)");
        return new(outcome, regressors, inflation.Regressors)
        {
            InflationOffset = inflation.Offset,
            Link = call.Options.Flag("probit") ? Link.Probit : Link.Logit,
        };
    }

    private static Outcome GoodnessOfFit(Call call, CountFit fit)
    {
        var tests = call.Run(new PoissonGoodnessOfFit(), fit);
        return call.Show(
            tests,
            [],
            new()
            {
                StoredResults.Test(tests.Deviance, "chi2_d", "p_d"),
                StoredResults.Test(tests.Pearson, "chi2_p", "p_p"),
                { "df", tests.Pearson.DegreesOfFreedom },
            }
        );
    }

    /// <summary>With no model named it compares all four. The last one's figures are left in <c>r()</c>.</summary>
    private static Outcome CompareFrequencies(Call call)
    {
        var ((y, x), options) = (call.Equation(), call.Options);
        // Only the frequencies are ever shown.
        options.Allow("nog:raph", "noe:stimates", "nof:it");
        var zeros = new Lazy<ZeroInflatedCount>(() =>
            new(y, x, options.Value("inf:late") is { } listed ? call.Notation.Terms(listed) : x)
        );
        (string Name, Func<CountModel> Model)[] all =
        [
            ("prm", () => new Poisson(y, x)),
            ("nbreg", () => new NegativeBinomial(y, x)),
            ("zip", () => zeros.Value),
            ("zinb", () => zeros.Value with { Family = new NegativeBinomialFamily() }),
        ];
        var named = Array.FindAll(all, each => options.Flag(each.Name));
        var models = Array.ConvertAll(
            named is [] ? all : named,
            each => (each.Name, Model: each.Model() with { Where = call.Where })
        );
        var step = new FittedFrequencies(options.Integer("max:count") ?? 9);
        var fitted = Array.ConvertAll(
            models,
            each => (each.Name, Table: call.Run(each.Model.Postestimate(step), call.Data))
        );
        var rows =
            from each in fitted
            let shares = each.Table.Shares
            let total = new Row(
                "",
                "Sum",
                ("actual", shares.Sum(share => share.Actual)),
                ("predicted", shares.Sum(share => share.Predicted)),
                ("pearson", shares.Sum(each.Table.Pearson))
            )
            from row in RowsOf(each.Table).Append(total)
            select fitted.Length == 1 ? row : row with { Equation = each.Name };
        var last = fitted[^1].Table;
        return call.Show(
            new Result(
                call.Name,
                fitted.Length == 1
                    ? last
                    : string.Join("\n\n", fitted.Select(each => $"-> {each.Name}\n\n{each.Table}"))
            )
            {
                Rows = rows,
                Statistics = new Statistics { ["maxdiff"] = last.LargestGap, ["meandiff"] = last.MeanGap },
                Notes = [.. fitted.SelectMany(each => each.Table.Notes).Distinct()],
            }
        );
    }

    private static Outcome TestCells(Call call)
    {
        call.Options.Allow("table");
        var counts = Text.Numbers(call.Options.Value("cells") ?? throw call.Usage(", cells(COUNTS)"))
            .Select(count => Text.Integer(Notation.Spell(count)));
        var shares = call.Run(new CellTest([.. counts]), call.FitAs<CountFit>(call.LastFit, "a count model"));
        var (actual, predicted) = (
            1 - shares.Shares.Sum(share => share.Actual),
            1 - shares.Shares.Sum(share => share.Predicted)
        );
        var rest = new Row(
            "",
            "rest",
            ("n", Math.Round(actual * shares.Observations)),
            ("actual", actual),
            ("predicted", predicted)
        );
        return call.Show(shares, [.. RowsOf(shares), rest], Results.Of((TestResult)shares.Test));
    }

    private static IEnumerable<Row> RowsOf(Frequencies shares) =>
        shares.Shares.Select(share => new Row(
            "",
            Invariant($"{share.Count}"),
            ("n", Math.Round(share.Actual * shares.Observations)),
            ("actual", share.Actual),
            ("predicted", share.Predicted),
            ("pearson", shares.Pearson(share))
        ));
}
