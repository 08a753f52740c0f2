using PureEcon.Durations;
using PureEcon.Plots;

namespace PureEcon.Cli;

/// <summary>Figures of the declared spells, and of models of them.</summary>
internal sealed class DurationFigureCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("stcurve", Fitted),
            new(
                "stphplot",
                call =>
                    Compare(
                        call,
                        (spells, by) =>
                            new LogLogPlot(spells, by) { Covariates = SpellCommands.TermsOf(call, "adj:ustfor") }
                    )
            ),
            new("stcoxkm", call => Compare(call, (spells, by) => new CoxAgainstKaplanMeierPlot(spells, by))),
        ];

    public static Outcome Empirical(Call call) =>
        Draw(
            call,
            new EmpiricalCurves(SpellCommands.Estimator(call), KindOf(call))
            {
                Bandwidth = call.Options.Number("w:idth"),
            },
            call.Data
        );

    private static Outcome Fitted(Call call)
    {
        var fit = call.FitAs<DurationFit>(call.LastFit, "streg, stcox or stcrreg");
        string[] settings =
        [
            .. call.Options.Values("at"),
            .. Enumerable.Range(1, 10).SelectMany(i => call.Options.Values(Invariant($"at{i}"))),
        ];
        var curves = new FittedCurves(KindOf(call))
        {
            At = [.. settings.Select(text => ScenarioOf(call, text))],
            AtUnitFrailty =
                fit is ParametricDurationFit { Family: Frailty }
                && call.Options.OneOf(fit.FrailtyGroups.IsSome, ("alpha1", true), ("uncond:itional", false)),
            Bandwidth = call.Options.Number("w:idth"),
        };
        return Draw(call, curves, fit);
    }

    private static Scenario ScenarioOf(Call call, string text) =>
        new([
            .. Text.Words(Text.TightenEquals(text))
                .Select(word =>
                    Text.Cut(word, '=') is (var name, { Length: > 0 } values)
                        ? (
                            call.Notation.Variable(name),
                            values[0] == '"'
                                ? [Expr.Text(Text.Unquote(values))]
                                : Text.Numbers(values is ['(', .. var inside, ')'] ? inside : values)
                                    .Select(value => (Expr)value)
                                    .ToValueList()
                        )
                        : throw new Refusal($"In at(), '{word}' is not of the form NAME=NUMBER or NAME=(NUMBERS).")
                ),
        ]);

    private static CurveKind KindOf(Call call) =>
        call.Options.OneOf(
            CurveKind.Survival,
            ("sur:vival", CurveKind.Survival),
            ("fail:ure", CurveKind.Failure),
            ("cif", CurveKind.Failure),
            ("cumh:az", CurveKind.CumulativeHazard),
            ("haz:ard", CurveKind.Hazard)
        );

    private static Outcome Draw<TInput>(Call call, IStep<TInput, DurationCurves> curves, TInput input) =>
        FigureCommands.Draw(call, new Plotted<TInput>(curves, new() { Band = call.Options.Flag("ci") }), input);

    private static Outcome Compare(Call call, Func<Spells, string, ProportionalityPlot> plot)
    {
        var by =
            call.Options.Value("by")
            ?? call.Options.Value("str:ata")
            ?? throw call.Usage(", by(VARIABLE) saving(FILE)");
        var stated = plot(SpellCommands.Declared(call), call.Notation.Variable(by.Trim()));
        return FigureCommands.Draw(
            call,
            stated with
            {
                Where = call.Where,
                Weights = SpellCommands.Stated(call).Weights,
            },
            call.Data
        );
    }

    private sealed record Plotted<TInput>(IStep<TInput, DurationCurves> Curves, CurvePlot Plot)
        : IStep<TInput, Chart>
    {
        public LanguageExt.Fin<Chart> Run(TInput input, Execution? execution = null) =>
            Curves.Run(input, execution).Bind(curves => Plot.Run(curves, execution));
    }
}
