namespace PureEcon.Cli;

internal sealed class ForecastCommands : Topic
{
    private const int UsualReplications = 50;

    public override Definition[] Commands => [new("fore:cast", Run)];

    private static Outcome Run(Call call) =>
        Text.Choose<Func<Call, Outcome>>(
            Text.FirstWord(call.Body).First,
            "forecast command",
            ("cr:eate", Create),
            ("est:imates", AddFit),
            ("id:entity", AddIdentity),
            ("s:olve", Solve)
        )(call.Subcommand());

    private static Outcome Create(Call call) =>
        call.Words.Length > 1 ? throw call.Usage("create [NAME] [, replace]")
        : call.Options.Flag("replace") || call.Session.ForecastModel is null
            ? call.Change(call.Session with { ForecastModel = [] })
        : throw new Refusal("There is a forecast model already. Give the option replace to start another.");

    private static Outcome AddFit(Call call)
    {
        var fit = call.Words is [var name]
            ? PostestimationCommands.StoredFit(call, name)
            : throw call.Usage("estimates STORED");
        return Add(
            call,
            ForecastEquation.Of(
                fit,
                PredictCommand.KindOf(call.Options.Value("pr:edict") ?? "", fit, call.Notation)
            )
        );
    }

    private static Outcome AddIdentity(Call call) =>
        Text.Cut(call.Body, '=') is (var name, { } formula) && Text.Words(name) is [_]
            ? Add(call, ForecastEquation.Identity(name, call.Notation.Expression(formula)))
            : throw call.Usage("identity NAME = EXPRESSION");

    private static Outcome Add(Call call, ForecastEquation equation) =>
        call.Change(call.Session with { ForecastModel = [.. Model(call), equation] });

    private static ValueList<ForecastEquation> Model(Call call) =>
        call.Session.ForecastModel
        ?? throw new Refusal("There is no forecast model. Start one with forecast create.");

    private static Outcome Solve(Call call)
    {
        double? Period(string option) => call.Options.Value(option) is { } text ? call.Notation.Number(text) : null;
        var equations = Model(call);
        return call.Transform(
            new Forecast(Period("b:egin") ?? throw call.Usage("solve, begin(PERIOD)"), equations)
            {
                End = Period("e:nd"),
                Static = call.Options.Flag("st:atic"),
                Prefix = call.Options.Value("pre:fix") ?? "f_",
                Simulation = call.Options.Value("sim:ulate") is { } text ? SimulationOf(call, text) : null,
            }
        );
    }

    /// <summary>Reads <c>betas errors, reps(200) seed(1)</c>.</summary>
    private static ForecastSimulation SimulationOf(Call call, string text)
    {
        var (sources, rest) = Text.Cut(text, ',');
        var options = new Options("simulate()", rest ?? "");
        var simulation = new ForecastSimulation
        {
            Uncertainty = Text.Choose(
                string.Join(' ', Text.Words(sources).Order(StringComparer.Ordinal)),
                "thing to simulate",
                ("betas", ForecastUncertainty.Coefficients),
                ("errors", ForecastUncertainty.Errors),
                ("betas errors", ForecastUncertainty.CoefficientsAndErrors)
            ),
            Replications = options.Integer("r:eps") ?? UsualReplications,
            Seed = options.Integer("seed") ?? call.Session.Seed,
            ConfidenceLevel = call.ConfidenceLevel() ?? 0.95,
        };
        options.RefuseLeftovers();
        return simulation;
    }
}
