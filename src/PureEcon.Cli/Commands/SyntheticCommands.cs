using PureEcon.Plots;
using PureEcon.Treatment;

namespace PureEcon.Cli;

internal sealed class SyntheticCommands : Topic
{
    public override Definition[] Commands => [new("synth", Weigh), new("synth_runner", RunPlacebos)];

    private static Outcome Weigh(Call call)
    {
        var draw = call.Figure(() =>
            call.Options.OneOf<IStep<SyntheticControlFit, Chart>>(
                new SyntheticPathPlot(),
                ("fig:ure", new SyntheticPathPlot()),
                ("gap", new SyntheticGapPlot())
            )
        );
        var fit = call.Run(ModelOf(call), call.Data);
        draw(fit);
        var id = ((PanelKey)call.Data.Panel).Id;
        return call.Show(
            fit,
            [
                .. fit.Donors.Select(donor => new Row("weights", $"{donor.Unit}.{id}", ("estimate", donor.Weight))),
                .. fit.Balance.Select(each => new Row(
                    "balance",
                    each.Name,
                    ("weight", each.Weight),
                    ("treated", each.Treated),
                    ("synthetic", each.Synthetic)
                )),
                .. fit.Path.Periods.Select(each => new Row(
                    "path",
                    Notation.Spell(each.Period),
                    ("treated", each.Actual),
                    ("synthetic", each.Synthetic),
                    ("gap", each.Gap)
                )),
            ],
            new() { ["RMSPE"] = fit.Path.ErrorBefore, ["effect"] = fit.MeanEffect }
        );
    }

    private static Outcome RunPlacebos(Call call)
    {
        var (draw, generates) = (call.Figure(() => new PlaceboPlot()), call.Options.Flag("gen_vars"));
        var placebos = new SyntheticPlacebos { FitLimit = call.Options.Number("pre_limit_mult") };
        var gaps = call.Run(placebos, call.Run(ModelOf(call), call.Data));
        var data = SmoothingCommands.WithNew(call.Session.Data, generates ? gaps.ToColumns() : []);
        draw(gaps);
        var shown = call.Show(
            gaps,
            gaps.Effects.Select(
                (each, i) =>
                    new Row(
                        "",
                        Invariant($"c{i + 1}"),
                        ("estimate", each.Effect),
                        ("pval", each.PValue),
                        ("pval_std", each.StandardizedPValue)
                    )
            ),
            new()
            {
                ["n_pl"] = gaps.Placebos.Count,
                ["pval_joint_post"] = gaps.JointPValue,
                ["pval_joint_post_std"] = gaps.StandardizedJointPValue,
                ["avg_pre_rmspe_p"] = gaps.FitPValue,
            }
        );
        return shown with { Session = shown.Session with { Data = data } };
    }

    private static SyntheticControl ModelOf(Call call)
    {
        var options = call.Options;
        ValueList<double> Numbers(string? text) => [.. Text.Numbers(text ?? "")];
        ValueList<Level> Units(string pattern) =>
            options.Value(pattern) is { } text && Text.Words(text) is var words
                ? text.Contains('"', StringComparison.Ordinal)
                    ? [.. words.Select(word => (Level)Text.Unquote(word))]
                    : [.. Numbers(text).Select(number => (Level)number)]
                : [];
        if (
            call.Words is not [var outcome, .. var predictors]
            || Units("tru:nit") is not [var treated]
            || options.Number("trp:eriod") is not { } start
        )
            throw call.Usage("OUTCOME [PREDICTORS], trunit(UNIT) trperiod(PERIOD)");
        var usual = options.Value("xp:eriod");
        return new(call.Notation.Unabbreviated(outcome), treated, start)
        {
            Predictors =
            [
                .. from word in predictors
                let parts = Text.Function(word)
                from name in call.Notation.Variables(parts.Name)
                select new SyntheticPredictor(name) { Periods = Numbers(parts.Inside?.Replace('&', ' ') ?? usual) },
            ],
            PredictorWeights = Numbers(options.Value("customV")),
            Donors = Units("cou:nit"),
            FitPeriods = Numbers(options.Value("mspe:period")),
            RoundWeights = !options.Flag("noround"),
            Where = call.Where,
        };
    }
}
