using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Spatial;

namespace PureEcon.Cli;

/// <summary>Spatial regressions, and the regressions whose variances allow for spatial correlation.</summary>
internal sealed class SpatialCommands : Topic
{
    public override Definition[] Commands =>
        [
            new("spregress", Regress),
            new("spivregress", Instrumented),
            new("spxtregress", Panel),
            new("spgls", Generalized),
            new("x_ols", ConleyRegression),
            new("xtscc", DriscollKraay),
        ];

    public override Definition[] Estat(ModelFit fit) =>
        fit is LinearRegressionFit ? [new("moran", Moran)]
        : IsSpatial(fit)
            ?
            [
                new(
                    "impact",
                    call =>
                        call.Estimates(
                            new SpatialImpacts
                            {
                                Variables = call.Body == "" ? "*" : call.Notation.Terms(call.Body),
                                Where = call.Where,
                                Data = fit is SavedFit || call.Where is not null ? call.Data : null,
                            }
                        )
                ),
            ]
        : [];

    public override Statistics Stored(ModelFit fit) =>
        fit is SpatialFit spatial
            ? new()
            {
                { "r2_p", spatial.PseudoRSquared },
                StoredResults.Test(spatial.SpatialTest, "chi2_c", "p_c"),
                { "df_c", spatial.SpatialTest.Map(test => (double)test.DegreesOfFreedom) },
            }
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        IsSpatial(fit)
            ? options.OneOf<Prediction?>(
                null,
                ("rform", Prediction.Mean),
                ("direct", Prediction.DirectMean),
                ("indirect", Prediction.IndirectMean),
                ("naive", Prediction.LinearWithOutcomeLags),
                ("uc:residuals", Prediction.IdiosyncraticResidual)
            )
            : null;

    /// <summary>Reads <c>vce(conley [COORDINATES], cutoff(# ...) [latlong uniform])</c>.</summary>
    public static Vce Conley(Call call, string[] coordinates, Options options)
    {
        var cutoffs = Text.Numbers(
            options.Value("cut:off") ?? throw new Refusal("vce(conley) needs the option cutoff().")
        );
        var kernel = options.OneOf(
            DistanceKernel.Bartlett,
            ("ba:rtlett", DistanceKernel.Bartlett),
            ("uni:form", DistanceKernel.Uniform)
        );
        return (coordinates, cutoffs) switch
        {
            ([], [var cutoff]) => Vce.Conley(SpatialSettings.LocationsOf(call), cutoff, kernel),
            ([var x, var y], [var cutoff]) => Vce.Conley(
                options.Flag("latlong") ? Locations.Spherical(x, y) : Locations.Planar(x, y),
                cutoff,
                kernel
            ),
            _ when coordinates.Length == cutoffs.Length => Vce.Conley(
                [.. coordinates.Zip(cutoffs, (name, cutoff) => (name, cutoff))],
                kernel
            ),
            _ => throw new Refusal(
                "vce(conley) takes two coordinates and one cutoff, or a cutoff for each coordinate."
            ),
        };
    }

    private static bool IsSpatial(ModelFit fit) =>
        fit.Specification is SpatialRegression or MaximumLikelihoodSpatial or SpatialPanel;

    private static ValueList<SpatialWeights> Matrices(Call call, string option) =>
        [
            .. call
                .Options.Values(option)
                .SelectMany(Text.Words)
                .Select(name => SpatialWeightsCommands.Named(call, name)),
        ];

    private static SpatialModel<TFit> WithLags<TFit>(Call call, SpatialModel<TFit> model)
        where TFit : SpatialFit =>
        model with
        {
            OutcomeLags = Matrices(call, "dvarl:ag"),
            ErrorLags = Matrices(call, "err:orlag"),
            RegressorLags =
            [
                .. call
                    .Options.Values("ivarl:ag")
                    .Select(text =>
                        Text.Cut(text, ':') is (var name, { } terms)
                            ? new RegressorLag(SpatialWeightsCommands.Named(call, name), call.Notation.Terms(terms))
                            : throw new Refusal("Write the option as: ivarlag(MATRIX: VARIABLES)")
                    ),
            ],
            Constant = call.HasConstant(),
            AllowSubset = call.Options.Flag("force"),
        };

    private static Outcome Regress(Call call)
    {
        var (outcome, regressors) = call.Equation();
        return call.Options.Flag("gs2sls") ? TwoStage(call, new(outcome, regressors))
            : call.Options.Flag("ml")
                ? call.Estimate(
                    WithLags(
                        call,
                        new MaximumLikelihoodSpatial(outcome, regressors) { Optimization = call.Optimization() }
                    )
                )
            : throw call.Usage("OUTCOME [REGRESSORS], gs2sls|ml");
    }

    private static Outcome Instrumented(Call call)
    {
        call.Options.Allow("gs2sls");
        var (outcome, regressors, endogenous, instruments) = InstrumentCommands.Equation(
            call,
            call.Body,
            "OUTCOME [REGRESSORS] (ENDOGENOUS = INSTRUMENTS)"
        );
        return TwoStage(call, new(outcome, regressors) { Endogenous = endogenous, Instruments = instruments });
    }

    private static Outcome TwoStage(Call call, SpatialRegression model) =>
        call.Estimate(
            WithLags(
                call,
                model with
                {
                    InstrumentPower = call.Options.Integer("impower") ?? model.InstrumentPower,
                    Vce = call.Options.Flag("het:eroskedastic") ? Vce.Robust : Vce.Conventional,
                }
            )
        );

    private static Outcome Panel(Call call)
    {
        var (outcome, regressors) = call.Equation();
        var effects =
            call.Options.Flag("fe") ? SpatialEffects.Fixed
            : !call.Options.Flag("re") ? throw call.Usage("OUTCOME [REGRESSORS], fe|re")
            : call.Options.Flag("sarpanel") ? SpatialEffects.RandomInErrors
            : SpatialEffects.Random;
        return call.Estimate(
            WithLags(call, new SpatialPanel(outcome, regressors, effects) { Optimization = call.Optimization() })
        );
    }

    private static Outcome Generalized(Call call)
    {
        var (outcome, regressors) = call.Equation();
        var errors =
            call.Options.Flag("exp:onential") ? SharedErrors.ExponentialDecay(SpatialSettings.LocationsOf(call))
            : call.Options.Value("shocks") is { } loadings
                ? SharedErrors.CommonShocks(call.Notation.Terms(loadings))
            : call.Options.Value("region") is { } region
                ? SharedErrors.RegionalShocks(call.Notation.Variable(region), call.Formula("loading"))
            : throw call.Usage("OUTCOME [REGRESSORS], exponential|shocks(LOADINGS)|region(VARIABLE)");
        return call.Estimate(
            new SpatialGls(outcome, regressors, errors)
            {
                Constant = call.HasConstant(),
                Optimization = call.Optimization(),
            }
        );
    }

    private static Outcome Moran(Call call) =>
        Matrices(call, "err:orlag") is { Count: > 0 } weights
            ? call.Postestimate(new MoranTest(weights) { AllowSubset = call.Options.Flag("force") })
            : throw new Refusal("estat moran needs the option errorlag(MATRIX).");

    private static Outcome ConleyRegression(Call call)
    {
        var names = call.Notation.Variables(call.Body);
        if (
            call.Options.Integer("coord") is not (> 0 and var axes)
            || call.Options.Integer("xreg") is not (> 0 and var count)
            || names.Length != 2L * axes + 1 + count
        )
            throw call.Usage(
                "COORDINATES CUTOFFS OUTCOME REGRESSORS, xreg(#) coord(#), with as many of each as those say"
            );
        double Cutoff(string name) =>
            call.Data.Column(name).OrRefuse().Numbers.ToArray().Where(double.IsFinite).Distinct().ToArray()
                is [var only]
                ? only
                : throw new Refusal($"The cutoff '{name}' must be the same number in every row.");
        return call.Estimate(
            new LinearRegression(names[2 * axes], call.Notation.Terms(string.Join(' ', names[^count..])))
            {
                Constant = false,
            },
            Vce.Conley([.. names[..axes].Select((name, i) => (name, Cutoff(names[axes + i])))])
        );
    }

    private static Outcome DriscollKraay(Call call)
    {
        var (outcome, regressors) = call.Equation();
        var model = call.Options.OneOf<Func<Model>>(
            Pooled,
            ("pool:ed", Pooled),
            ("fe", () => new FixedEffects(outcome, regressors)),
            ("re", () => new RandomEffects(outcome, regressors))
        )();
        return call.Estimate(model, Vce.DriscollKraay(call.Options.Integer("lag")));

        Model Pooled() => new LinearRegression(outcome, regressors) { Constant = call.HasConstant() };
    }
}
