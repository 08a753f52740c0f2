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
        ];

    public override Statistics Stored(ModelFit fit) =>
        fit is CountFit counts ? new() { ["N_zero"] = counts.ZeroOutcomes } : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit is CountFit ? options.OneOf<Prediction?>(null, ("n", Prediction.Mean), ("ir", Prediction.Rate)) : null;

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
}
