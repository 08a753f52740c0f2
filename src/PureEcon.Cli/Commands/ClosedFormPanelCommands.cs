using PureEcon.Panel;

namespace PureEcon.Cli;

/// <summary>Random-effects models that need no quadrature.</summary>
internal sealed class ClosedFormPanelCommands : Topic
{
    public override Definition[] Commands => [new("xtfrontier", Frontier)];

    public override Variant[] Variants =>
        [
            new("xtpoisson", "re", call => Counts(call, (y, x) => new GammaEffectsPoisson(y, x))),
            new("xtnbreg", "re", call => Counts(call, (y, x) => new BetaEffectsNegativeBinomial(y, x))),
        ];

    public override Statistics Stored(ModelFit fit) =>
        fit is ClosedFormPanelFit panel
            ? new()
            {
                StoredResults.Of(panel.Panels),
                { "ll_c", panel.PooledLogLikelihood },
                StoredResults.Test((fit as CountEffectsFit)?.EffectsTest ?? default, "chi2_c", "p_c"),
                fit
                    .Derived.AsEnumerable()
                    .SelectMany(natural => natural)
                    .Select(each => KeyValuePair.Create(each.Term, each.Value)),
            }
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit.Specification switch
        {
            CountEffectsModel => options.OneOf<Prediction?>(
                null,
                ("n", Prediction.Mean),
                ("ir", Prediction.Rate),
                ("nu0", Prediction.MeanAtZeroEffect)
            ),
            PanelFrontier => options.OneOf<Prediction?>(
                null,
                ("u", Prediction.Inefficiency),
                ("m", Prediction.ModalInefficiency),
                ("te", Prediction.Efficiency)
            ),
            _ => null,
        };

    private static Outcome Counts(Call call, Func<string, Terms, CountEffectsModel> model)
    {
        var ((outcome, regressors), ratios) = (call.Equation(), call.Options.Flag("ir:r"));
        var fitted = Fit(call, model(outcome, regressors) with { Exposure = call.Formula("e:xposure") });
        return ratios ? LikelihoodOptions.WithRatios(fitted) : fitted;
    }

    private static Outcome Frontier(Call call)
    {
        var (outcome, regressors) = call.Equation();
        return Fit(
            call,
            new PanelFrontier(outcome, regressors)
            {
                Kind = call.Options.Flag("cost") ? FrontierKind.Cost : FrontierKind.Production,
                Path =
                    call.Options.OneOf<InefficiencyPath?>(
                        null,
                        ("ti", InefficiencyPath.Invariant),
                        ("tvd", InefficiencyPath.Decaying)
                    ) ?? throw call.Usage("OUTCOME [REGRESSORS], ti|tvd [cost]"),
            }
        );
    }

    private static Outcome Fit<TFit>(Call call, ClosedFormPanelModel<TFit> model)
        where TFit : ClosedFormPanelFit
    {
        var options = call.Optimization();
        return call.Maximize(
            model with
            {
                Optimization = options,
                Constraints = call.Constraints(),
                Offset = call.Formula("off:set"),
                Constant = call.HasConstant(),
            },
            options
        );
    }
}
