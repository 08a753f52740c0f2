using PureEcon.Counts;

namespace PureEcon.Cli;

/// <summary>Nonlinear GMM.</summary>
internal sealed class MomentCommands : Topic
{
    public override Definition[] Commands => [new("gmm", Gmm), new("ivpoisson", Poisson)];

    public override Definition[] Estat(ModelFit fit) =>
        fit is MomentFit moments ? [new("over:id", call => Overidentification(call, moments))] : [];

    public override Statistics Stored(ModelFit fit) =>
        fit is MomentFit moments
            ? new() { { "n_moments", moments.MomentCount }, moments.Overidentification.Map(Hansen).IfNone([]) }
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit is InstrumentalPoissonFit
            ? options.OneOf<Prediction?>(null, ("n", Prediction.Mean), ("ir", Prediction.Rate))
            : null;

    private static Statistics Hansen(TestResult test) =>
        new() { StoredResults.Test(test, "J", "J_p"), { "J_df", test.DegreesOfFreedom } };

    private static WeightSteps Steps(Call call) =>
        call.Options.OneOf(
            WeightSteps.Two,
            ("two:step", WeightSteps.Two),
            ("one:step", WeightSteps.One),
            ("i:gmm", WeightSteps.Iterated)
        );

    /// <summary>A list that starts with <c>2:</c> serves the second residual, and one without a number serves all.</summary>
    private static Outcome Gmm(Call call)
    {
        var lists = call.Options.Values("inst:ruments").Select(InstrumentList).ToArray();
        var lagged = call.Options.Values("xtinst:ruments").Select(text => LaggedList(call, text)).ToArray();
        var residuals = Text.Groups(call.Body);
        if (
            lists
                .Select(list => list.Residual)
                .Concat(lagged.Select(list => list.Residual))
                .FirstOrDefault(number => number < 1 || number > residuals.Length) is
            { } absent
        )
            throw new Refusal(Invariant($"instruments() names residual {absent}, which does not exist."));
        Moment MomentOf(string residual, int position)
        {
            var serving = lists.Where(list => list.Residual is null || list.Residual == position + 1).ToArray();
            return new(
                call.Notation.Expression(residual),
                call.Notation.Terms(string.Join(' ', serving.Select(list => list.Variables)))
            )
            {
                Constant = serving.All(list => list.Constant),
                Lagged =
                [
                    .. lagged
                        .Where(list => (list.Residual ?? position + 1) == position + 1)
                        .Select(list => list.Instruments),
                ],
            };
        }
        var model = new MethodOfMoments([.. residuals.Select(MomentOf)])
        {
            Steps = Steps(call),
            Constraints = call.Constraints(),
            Optimization = call.Optimization(),
        };
        return call.Maximize(model, model.Optimization, WeightKind.Analytic);
    }

    private static (int? Residual, string Variables, bool Constant) InstrumentList(string text)
    {
        var (list, rest) = Text.Cut(text, ',');
        var options = new Options("instruments()", rest ?? "");
        var constant = !options.Flag("noc:onstant");
        options.RefuseLeftovers();
        return Text.Cut(list, ':') is (var number, { } variables)
            ? (Text.Integer(number), variables, constant)
            : (null, list, constant);
    }

    private static (int? Residual, LaggedInstruments Instruments) LaggedList(Call call, string text)
    {
        var (list, rest) = Text.Cut(text, ',');
        var options = new Options("xtinstruments()", rest ?? "");
        var (lags, collapse) = (options.Value("l:ags"), options.Flag("c:ollapse"));
        options.RefuseLeftovers();
        var (first, last) = Text.Cut(
            lags ?? throw new Refusal("xtinstruments() needs lags(FIRST/LAST), where LAST may be a dot."),
            '/'
        );
        var (residual, variables, _) = InstrumentList(list);
        return (
            residual,
            new(
                call.Notation.Terms(variables),
                Text.Integer(first),
                last == "." ? null : Text.Integer(last ?? first)
            )
            {
                Collapse = collapse,
            }
        );
    }

    private static Outcome Poisson(Call call)
    {
        var (estimator, rest) = Text.FirstWord(call.Body);
        var (outcome, regressors, endogenous, instruments) = InstrumentCommands.Equation(
            call,
            rest,
            "gmm|cfunction OUTCOME [REGRESSORS] (ENDOGENOUS = INSTRUMENTS)"
        );
        var residual = Text.Choose<Func<CountResidual>>(
            estimator,
            "estimator",
            (
                "gmm",
                () =>
                    call.Options.OneOf(
                        CountResidual.Additive,
                        ("add:itive", CountResidual.Additive),
                        ("mult:iplicative", CountResidual.Multiplicative)
                    )
            ),
            ("cfunc:tion", () => CountResidual.ControlFunction)
        )();
        var model = new InstrumentalPoisson(outcome, regressors, endogenous, instruments)
        {
            Residual = residual,
            Steps = Steps(call),
            Constant = call.HasConstant(),
            Offset = call.Formula("off:set"),
            Exposure = call.Formula("e:xposure"),
            Optimization = call.Optimization(),
        };
        var ratios = call.Options.Flag("ir:r");
        return call.Maximize(model, model.Optimization) is var fitted && ratios
            ? LikelihoodOptions.WithRatios(fitted)
            : fitted;
    }

    private static Outcome Overidentification(Call call, MomentFit fit)
    {
        var test = fit.Overidentification.IfNone(() =>
            throw new Refusal("Hansen's test needs more moments than parameters, and two steps or iteration.")
        );
        return call.Show(test, [], Hansen(test));
    }
}
