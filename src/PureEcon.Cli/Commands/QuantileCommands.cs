using PureEcon.Quantiles;

namespace PureEcon.Cli;

internal sealed class QuantileCommands : Topic
{
    private const int UsualReplications = 20;

    public override Definition[] Commands =>
        [
            new("qreg", Analytic),
            new("bsqreg", Bootstrapped),
            new(
                "qreg2",
                call => call.Estimate(ModelOf(call) with { Vce = Vce.Robust, Density = QuantileDensity.Kernel })
            ),
            new("qcount", Count),
            new("qcount_mfx", CountEffects),
        ];

    public override Statistics Stored(ModelFit fit) =>
        fit switch
        {
            QuantileRegressionFit linear => new()
            {
                { "q", linear.Quantile },
                { "q_v", linear.RawQuantile },
                { "sum_adev", linear.Deviations },
                { "sum_rdev", linear.RawDeviations },
                { "r2_p", linear.PseudoRSquared },
                { "sparsity", linear.Sparsity },
                { "f_r", linear.Sparsity.Map(sparsity => 1 / sparsity) },
                { "bwidth", linear.Bandwidth },
            },
            CountQuantileFit count => new() { ["q"] = count.Quantile, ["repetitions"] = count.Replications },
            _ => [],
        };

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit is CountQuantileFit
            ? options.OneOf<Prediction?>(
                null,
                ("qz", Prediction.JitteredQuantile),
                ("qy", Prediction.CountQuantile)
            )
            : null;

    /// <summary>As in Stata, a number from one up is a percentage.</summary>
    internal static double QuantileOf(Call call) =>
        call.Options.Number("q:uantile") switch
        {
            null => 0.5,
            >= 1 and < 100 and var percent => percent / 100,
            { } share => share,
        };

    internal static long SeedOf(Call call) => call.Options.Integer("seed") ?? call.Session.Seed;

    private static QuantileRegression ModelOf(Call call)
    {
        var (outcome, regressors) = call.Equation();
        return new(outcome, regressors) { Quantile = QuantileOf(call), Constant = call.HasConstant() };
    }

    /// <summary>In <c>vce(iid)</c> and <c>vce(robust)</c>, the density and its bandwidth follow a comma.</summary>
    private static Outcome Analytic(Call call)
    {
        if (call.Options.Value("vce") is not { } stated)
            return call.Estimate(ModelOf(call));
        var (kind, rest) = Text.Cut(stated, ',');
        var isIid = kind.Trim() is "iid" or "";
        var hasDensity = isIid || Text.Abbreviates(kind.Trim(), "r:obust");
        call.Options.PutBack(
            "vce",
            isIid ? "conventional"
                : hasDensity ? kind
                : stated
        );
        if (!hasDensity)
            return call.Estimate(ModelOf(call));
        var options = new Options("vce()", rest ?? "");
        var model = ModelOf(call) with
        {
            Density = options.OneOf<QuantileDensity?>(
                null,
                ("fit:ted", QuantileDensity.Fitted),
                ("powell", QuantileDensity.Kernel)
            ),
            Bandwidth = options.OneOf(
                QuantileBandwidth.HallSheather,
                ("hs:heather", QuantileBandwidth.HallSheather),
                ("bo:finger", QuantileBandwidth.Bofinger),
                ("ch:amberlain", QuantileBandwidth.Chamberlain)
            ),
        };
        options.RefuseLeftovers();
        return call.Estimate(model);
    }

    private static Outcome Bootstrapped(Call call) =>
        call.Fit(
            ModelOf(call) with
            {
                Where = call.Where,
                Vce = Vce.Bootstrap(call.Options.Integer("r:eps") ?? UsualReplications, SeedOf(call)),
                ConfidenceLevel = call.ConfidenceLevel() ?? 0.95,
            }
        );

    private static Outcome Count(Call call)
    {
        var (outcome, regressors) = call.Equation();
        var model = new CountQuantileRegression(outcome, regressors)
        {
            Quantile = QuantileOf(call),
            Seed = SeedOf(call),
        };
        return call.Estimate(
            model with
            {
                Replications = call.Options.Integer("rep:etition") ?? model.Replications,
            },
            WeightKind.Sampling
        );
    }

    private static Outcome CountEffects(Call call)
    {
        var effects = call.Run(new CountQuantileEffects(), call.FitAs<CountQuantileFit>(call.LastFit, "qcount"));
        var jittered = effects.Estimates.Select(effect => Row.Of(effect) with { Equation = "Qz" });
        var counted = effects.OnCount.Select(effect => new Row(
            "Qy",
            effect.Term,
            ("estimate", effect.Value),
            ("low", effect.Low),
            ("high", effect.High)
        ));
        return call.Show(
            effects,
            [.. jittered, .. counted],
            new() { ["Qy"] = effects.CountQuantile, ["Qz"] = effects.Estimates.Values[^1] }
        );
    }
}
