using PureEcon.Binary;

namespace PureEcon.Cli;

internal sealed class BinaryCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("logit", call => Fit(call, (y, x) => new Logit(y, x), "or")),
            new("logistic", call => Fit(call, (y, x) => new Logit(y, x), "or", ratios: !call.Options.Flag("coef"))),
            new("prob:it", call => Fit(call, (y, x) => new Probit(y, x))),
            new("cloglog", call => Fit(call, (y, x) => new ComplementaryLogLog(y, x), "ef:orm")),
        ];

    public override Statistics Stored(ModelFit fit) =>
        fit is BinaryFit binary
            ? new() { ["N_f"] = binary.ZeroOutcomes, ["N_s"] = fit.Observations - binary.ZeroOutcomes }
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit is BinaryFit && options.Flag("p:r") ? Prediction.Mean : null;

    private static Outcome Fit(
        Call call,
        Func<string, Terms, LikelihoodModel<BinaryFit>> model,
        string? ratioOption = null,
        bool ratios = false
    )
    {
        var (outcome, regressors) = call.Equation();
        return call.EstimateLikelihood(model(outcome, regressors), ratioOption, ratios);
    }
}
