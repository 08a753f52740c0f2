using PureEcon.Durations;
using PureEcon.Plots;

namespace PureEcon.Cli;

/// <summary>Regression models of the declared spells.</summary>
internal sealed class DurationCommands : Topic
{
    public override Definition[] Commands =>
        [new("streg", Parametric), new("stcox", FitCox), new("stcrreg", FitFineGray)];

    public override Definition[] Estat(ModelFit fit) =>
        fit is PartialLikelihoodFit cox ? [new("phtest", call => TestProportionality(call, cox))] : [];

    public override Statistics Stored(ModelFit fit) =>
        fit is DurationFit { Counts: var counts } durations
        && ((fit as PartialLikelihoodFit)?.CompetingEvents ?? default) is var competing
            ? new()
            {
                { "N_sub", counts.Subjects },
                { "N_fail", counts.Failures },
                { "risk", counts.TimeAtRisk },
                { "N_compete", competing },
                { "N_censor", competing.Map(events => counts.Subjects - counts.Failures - events) },
                { "N_g", durations.FrailtyGroups.Map(groups => (double)groups) },
                StoredResults.Test(durations.FrailtyTest, "chi2_c", "p_c"),
            }
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit.Specification switch
        {
            ParametricDuration model => OfParametric(options, model),
            PartialLikelihoodModel => OfPartialLikelihood(options, fit),
            _ => null,
        };

    public override Prediction[]? PredictionsOf(Options options, ModelFit fit) =>
        fit.Specification is PartialLikelihoodModel ? ByTerm(options, fit) : null;

    /// <summary>Reads <c>distribution()</c> and <c>time</c>.</summary>
    public static DurationFamily FamilyOf(Call call)
    {
        var metric = call.Options.Flag("time") ? DurationMetric.Time : DurationMetric.Hazard;
        var family = Text.Choose<DurationFamily>(
            call.Options.Value("d:istribution")?.Trim() ?? throw call.Usage("[REGRESSORS], distribution(NAME)"),
            "distribution",
            ("e:xponential", new ExponentialDuration(metric)),
            ("w:eibull", new WeibullDuration(metric)),
            ("gom:pertz", new GompertzDuration()),
            ("logn:ormal", new LognormalDuration()),
            ("ln:ormal", new LognormalDuration()),
            ("logl:ogistic", new LoglogisticDuration()),
            ("ll:ogistic", new LoglogisticDuration()),
            ("ggam:ma", new GeneralizedGammaDuration())
        );
        return family is GompertzDuration && metric == DurationMetric.Time
            ? throw new Refusal("The Gompertz model has no time metric. Leave out the option time.")
            : family;
    }

    private static Outcome Parametric(Call call)
    {
        var isTimeRatio = call.Options.Flag("tr:atio");
        var family = FamilyOf(call) switch
        {
            ExponentialDuration when isTimeRatio => new ExponentialDuration(DurationMetric.Time),
            WeibullDuration when isTimeRatio => new WeibullDuration(DurationMetric.Time),
            GompertzDuration when isTimeRatio => throw new Refusal("The Gompertz model has no time ratios."),
            var stated => stated,
        };
        Equation? Ancillary(string option, int position) =>
            position < family.Ancillaries.Count
                ? call.EquationOption(option, family.Ancillaries[position].Name)
                : null;
        var (shared, law) = (Variable(call, "sh:ared"), call.Options.Value("fr:ailty")?.Trim());
        var model = new ParametricDuration(
            SpellCommands.Declared(call),
            call.Notation.Terms(call.Body),
            law is null && shared is null
                ? family
                : new Frailty(
                    family,
                    Text.Choose(
                        law ?? "gamma",
                        "frailty",
                        ("g:amma", FrailtyLaw.Gamma),
                        ("i:nvgaussian", FrailtyLaw.InverseGaussian)
                    )
                )
        )
        {
            Constant = call.HasConstant(),
            Equations = [.. new[] { Ancillary("anc:illary", 0), Ancillary("anc2", 1) }.OfType<Equation>()],
            Strata = SpellCommands.TermsOf(call, "st:rata"),
            SharedBy = shared,
        };
        return Fit(call, model, family.HasProportionalHazards ? ShowsRatios(call, "hr") : isTimeRatio);
    }

    private static Outcome FitCox(Call call)
    {
        call.Options.Allow("esti:mate");
        if (call.Options.Value("fr:ailty") is { } law)
            Text.Choose(law.Trim(), "frailty of a Cox model", ("g:amma", true));
        var cox = new Cox(SpellCommands.Declared(call), call.Notation.Terms(call.Body))
        {
            Ties = call.Options.OneOf(Ties.Breslow, ("bre:slow", Ties.Breslow), ("efr:on", Ties.Efron)),
            Strata = SpellCommands.TermsOf(call, "st:rata"),
            SharedBy = Variable(call, "sh:ared"),
            TimeVarying = SpellCommands.TermsOf(call, "tvc"),
        };
        var function = cox.TimeVarying.IsEmpty ? null : call.Formula("texp");
        return Fit(call, cox with { TimeFunction = function ?? cox.TimeFunction }, ShowsRatios(call, "hr"));
    }

    private static Outcome FitFineGray(Call call)
    {
        var competing = SpellCommands.Event(
            call,
            call.Options.Value("comp:ete") ?? throw call.Usage("[REGRESSORS], compete(CONDITION)")
        );
        var model = new FineGray(
            SpellCommands.Declared(call),
            call.Notation.Terms(call.Body),
            SpellCommands.Stated(call).Spells.Observed(competing)
        );
        return Fit(call, model, ShowsRatios(call, "shr"));
    }

    private static bool ShowsRatios(Call call, string name) =>
        call.Options.OneOf(true, (name, true), ($"no{name}", false));

    private static string? Variable(Call call, string option) =>
        call.Options.Value(option) is { } name ? call.Notation.Variable(name.Trim()) : null;

    /// <summary>The weights are those of <c>stset</c>.</summary>
    private static Outcome Fit<TFit>(Call call, DurationModel<TFit> model, bool ratios)
        where TFit : DurationFit
    {
        call.Options.Allow("nolog", "nosh:ow");
        var outcome = call.Fit(
            model with
            {
                Offset = call.Formula("off:set"),
                Constraints = call.Constraints(),
                Optimization = call.Optimization(),
                Where = call.Where,
                Weights = SpellCommands.Stated(call).Weights,
                Vce = call.StatedVce() ?? model.Vce,
                ConfidenceLevel = call.ConfidenceLevel() ?? model.ConfidenceLevel,
            }
        );
        return ratios && outcome.Session.LastFit is { ModelDegreesOfFreedom: > 0 } or ParametricDurationFit
            ? LikelihoodOptions.WithRatios(outcome)
            : outcome;
    }

    private static Prediction? OfParametric(Options options, ParametricDuration model)
    {
        var (isMean, isLog) = (
            options.OneOf<bool?>(null, ("med:ian", false), ("mean", true)),
            options.OneOf<bool?>(null, ("time", false), ("lnt:ime", true))
        );
        var kind =
            isMean == true ? (isLog == true ? Prediction.MeanLogTime : Prediction.Mean)
            : (isMean ?? isLog) is not null ? (isLog == true ? Prediction.MedianLogTime : Prediction.MedianTime)
            : options.OneOf<Prediction?>(
                null,
                ("ha:zard", Prediction.Hazard),
                ("s:urv", Prediction.ConditionalSurvival),
                ("cs:urv", Prediction.Survival),
                ("cumh:az", Prediction.CumulativeHazard),
                ("csn:ell", Prediction.CoxSnellResidual),
                ("mg:ale", Prediction.MartingaleResidual)
            );
        var isIndividual =
            model.Family is Frailty
                ? options.OneOf<bool?>(null, ("alpha1", true), ("uncond:itional", false))
                : null;
        if (kind is not null || isIndividual is not null)
            return (isIndividual ?? model.SharedBy is not null)
                ? Prediction.AtUnitFrailty(kind ?? Prediction.MedianTime)
                : kind ?? Prediction.MedianTime;
        return options.OneOf<Prediction?>(
            null,
            ("hr", Prediction.HazardRatio),
            ("ccs:nell", Prediction.OfSubject(Prediction.CoxSnellResidual)),
            ("cmg:ale", Prediction.OfSubject(Prediction.MartingaleResidual)),
            (
                "dev:iance",
                options.Flag("part:ial")
                    ? Prediction.DevianceResidual
                    : Prediction.OfSubject(Prediction.DevianceResidual)
            )
        );
    }

    private static Prediction? OfPartialLikelihood(Options options, ModelFit fit) =>
        options.OneOf<Prediction?>(
            null,
            ("hr", Prediction.HazardRatio),
            ("shr", Prediction.HazardRatio),
            ("basehc", Prediction.BaselineHazardContribution),
            ("bases:urv", Prediction.BaselineSurvival),
            ("basec:hazard", Prediction.BaselineCumulativeHazard),
            ("basecs:hazard", Prediction.BaselineCumulativeHazard),
            ("basecif", Prediction.BaselineIncidence),
            ("eff:ects", Prediction.LogFrailty)
        )
        ?? options.OneOf<Prediction?>(
            null,
            ("mg:ale", Prediction.MartingaleResidual),
            ("csn:ell", Prediction.CoxSnellResidual),
            ("dev:iance", Prediction.DevianceResidual)
        ) switch
        {
            { } residual => options.Flag("part:ial") ? residual : Prediction.OfSubject(residual),
            _ => ByTerm(options, fit) switch
            {
                null => null,
                [var only] => only,
                _ => throw new Refusal(
                    "This prediction makes a variable for each coefficient. Give as many names, or STUB*."
                ),
            },
        };

    private static Prediction[]? ByTerm(Options options, ModelFit fit)
    {
        var kind = options.OneOf<Func<string, Prediction>?>(
            null,
            ("sco:res", Prediction.ScoreResidual),
            ("sch:oenfeld", Prediction.SchoenfeldResidual),
            ("sca:ledsch", Prediction.ScaledSchoenfeldResidual)
        );
        if (kind is null)
            return null;
        var (offered, isPartial) = (fit.Predictions, options.Flag("part:ial"));
        return
        [
            .. from own in fit.Coefficients.Names.Select(kind).Where(offered.Contains)
            select !isPartial && offered.Contains(Prediction.OfSubject(own)) ? Prediction.OfSubject(own) : own,
        ];
    }

    private static Outcome TestProportionality(Call call, PartialLikelihoodFit fit)
    {
        if (call.Options.Value("plot") is { } term)
            return FigureCommands.Draw(call, new SchoenfeldPlot(term.Trim()), fit);
        call.Options.Allow("d:etail");
        var scale = call.Options.OneOf(
            TimeScale.Identity,
            ("log", TimeScale.Log),
            ("rank", TimeScale.Rank),
            ("km", TimeScale.KaplanMeier)
        );
        var shown = call.Run(new ProportionalHazardsTest { Scale = scale }, fit);
        var rows = shown.Terms.Select(each => new Row(
            "",
            each.Term,
            ("rho", each.Correlation),
            ("chi2", each.Test.Statistic),
            ("df", 1),
            ("p", each.Test.PValue)
        ));
        return call.Show(shown, rows, Results.Of(shown.Global));
    }
}
