using LanguageExt;

namespace PureEcon.Cli;

/// <summary>The <c>bootstrap</c>, <c>jackknife</c> and <c>permute</c> prefixes.</summary>
internal sealed class ResamplingCommands : Topic
{
    private const int UsualReplications = 50;

    public override Definition[] Commands =>
        [
            new("bootstrap", RunBootstrap, IsUncut: true),
            new("jackknife", RunJackknife, IsUncut: true),
            new("permute", RunPermutation, IsUncut: true),
        ];

    private static Outcome RunBootstrap(Call call)
    {
        var prefix = Prefix.Of(call);
        var (replications, seed) = (
            prefix.Options.Integer("r:eps") ?? UsualReplications,
            prefix.Options.Integer("seed") ?? call.Session.Seed
        );
        var interval = prefix.Options.OneOf(
            BootstrapInterval.Normal,
            ("perc:entile", BootstrapInterval.Percentile),
            ("bc", BootstrapInterval.BiasCorrected),
            ("bca", BootstrapInterval.Accelerated)
        );
        if (prefix.Statistics.Count == 0 && interval == BootstrapInterval.Normal)
            return prefix.Refit(call, Vce.Bootstrap(replications, seed, prefix.Cluster));
        return prefix.Show(
            call,
            new Bootstrap(prefix)
            {
                Replications = replications,
                Seed = seed,
                Cluster = prefix.Cluster,
                Interval = interval,
                ConfidenceLevel = prefix.Level,
            }
        );
    }

    private static Outcome RunPermutation(Call call)
    {
        var (variable, rest) = Text.FirstWord(call.Body);
        var prefix = Prefix.Of(call, rest);
        var test = new Permutation(prefix, call.Notation.Variable(variable))
        {
            Replications = prefix.Options.Integer("r:eps") ?? 10_000,
            Seed = prefix.Options.Integer("seed") ?? prefix.Options.Integer("rseed") ?? call.Session.Seed,
            Strata = call.Notation.Terms(prefix.Options.Value("str:ata") ?? ""),
            Cluster = prefix.Cluster,
        };
        prefix.Options.RefuseLeftovers();
        var result = call.Run(test, call.Session.Data);
        return call.Show(
            result,
            result.Statistics.Select(each => new Row(
                "",
                each.Name,
                ("estimate", each.Observed),
                ("p_lower", each.Below),
                ("p_upper", each.Above),
                ("p", each.PValue)
            )),
            new() { ["N_reps"] = result.Replications }
        );
    }

    private static Outcome RunJackknife(Call call)
    {
        var prefix = Prefix.Of(call);
        return prefix.Statistics.Count == 0
            ? prefix.Refit(call, Vce.Jackknife(prefix.Cluster))
            : prefix.Show(call, new Jackknife(prefix) { Cluster = prefix.Cluster, ConfidenceLevel = prefix.Level });
    }

    /// <summary>
    /// <c>[name=expression ...] [, options]: command</c>. As a step it runs the command on other data, and gives the
    /// expressions' values or else the coefficients.
    /// </summary>
    private sealed record Prefix(
        Session Session,
        Command Inner,
        ValueList<(string Name, string Formula)> Statistics,
        Options Options,
        string? Cluster,
        double Level
    ) : IStep<Dataset, Estimates>
    {
        public static Prefix Of(Call call, string? body = null)
        {
            var (head, command) = Text.Cut(body ?? call.Body, ':');
            var (list, stated) = Text.Cut(head, ',');
            var options = new Options(call.Name, stated ?? "");
            options.Allow("nodots");
            (string, string) Statistic(string word, int index) =>
                Text.Cut(word, '=') is (var name, { } formula)
                    ? (name, formula)
                    : (Invariant($"_bs_{index + 1}"), word);
            return new(
                call.Session,
                CommandParser.Parse(command ?? "")
                    ?? throw call.Usage("[NAME=EXPRESSION ...] [, OPTIONS]: COMMAND"),
                list == "_b" ? [] : [.. Text.Words(Text.TightenEquals(list)).Select(Statistic)],
                options,
                options.Value("cl:uster") is { } cluster ? call.Notation.Variable(cluster) : null,
                (options.Number("l:evel") ?? 95) / 100
            );
        }

        /// <summary>Resampling a fit's coefficients is its own resampled variance, which later commands can then use.</summary>
        public Outcome Refit(Call call, Vce vce)
        {
            Options.RefuseLeftovers();
            return call.Fit(
                FitOf(RunInner(Session.Data)).Specification with
                {
                    Vce = vce,
                    ConfidenceLevel = Level,
                }
            );
        }

        /// <summary>No fit stays behind, so that no later test can use the wrong variance.</summary>
        public Outcome Show(Call call, IStep<Dataset, Resampled> resampling)
        {
            Options.RefuseLeftovers();
            var result = call.Run(resampling, Session.Data);
            var rows = result
                .Rows.Select(Row.Of)
                .Zip(result.Bias, (row, bias) => row with { Values = [.. row.Values, ("bias", bias)] });
            var shown = call.Show(
                result,
                rows,
                new()
                {
                    ["N_reps"] = result.Replicates.RowCount,
                    ["N_misreps"] = result.Variance.FailedReplications,
                }
            );
            return shown with { Session = shown.Session with { LastFit = null } };
        }

        public Fin<Estimates> Run(Dataset input, Execution? execution = null)
        {
            try
            {
                var after = RunInner(input);
                return Statistics.Count == 0
                    ? FitOf(after).Coefficients
                    : Estimates.Of(
                        Statistics.Select(each => (each.Name, new Notation(after).Number(each.Formula)))
                    );
            }
            catch (Refusal refusal)
            {
                return LanguageExt.Common.Error.New(refusal.Message);
            }
        }

        private Session RunInner(Dataset data) =>
            CommandTable
                .Run(
                    Inner,
                    Session with
                    {
                        Data = data,
                        LastFit = null,
                        Execution = Session.Execution with { Progress = null },
                    }
                )
                .Session;

        private ModelFit FitOf(Session after) =>
            after.LastFit
            ?? throw new Refusal(
                $"{Inner.Name} fits no model, so name the statistics to resample, such as r(mean)."
            );
    }
}
