using PureEcon.Linear;

namespace PureEcon.Cli;

internal sealed class LinearCommands : Topic
{
    public override Definition[] Commands =>
        [new("reg:ress", Regress), new("areg", Regress), new("sktest", Normality)];

    public override Definition[] Estat(ModelFit fit) =>
        fit is LinearRegressionFit
            ? [new("hett:est", BreuschPagan), new("imt:est", White), new("ovt:est", Reset), new("vif", Inflation)]
            : [];

    public override Prediction? PredictionOf(Options options, ModelFit fit) =>
        fit is not LinearRegressionFit
            ? null
            : options.OneOf<Prediction?>(
                null,
                ("stdf", Prediction.ForecastStandardError),
                ("stdr", Prediction.ResidualStandardError),
                ("l:everage", Prediction.Leverage),
                ("h:at", Prediction.Leverage),
                ("rsta:ndard", Prediction.StandardizedResidual),
                ("rstu:dent", Prediction.StudentizedResidual),
                ("c:ooksd", Prediction.CooksDistance)
            );

    public override Statistics Stored(ModelFit fit) =>
        fit is LinearRegressionFit linear
            ? new() { StoredResults.Of(linear.Squares), { "df_a", linear.AbsorbedDegreesOfFreedom } }
            : [];

    private static Outcome Regress(Call call)
    {
        var (outcome, regressors) = call.Equation();
        var absorbed = call.Notation.Terms(call.Options.Value("a:bsorb") ?? "");
        if (call.Name == "areg" && absorbed.IsEmpty)
            throw call.Usage("OUTCOME [REGRESSORS], absorb(VARIABLES)");
        return call.Estimate(
            new LinearRegression(outcome, regressors) { Constant = call.HasConstant(), Absorb = absorbed }
        );
    }

    private static Outcome BreuschPagan(Call call) =>
        call.Postestimate(
            new HeteroskedasticityTest
            {
                Variables = call.Notation.Terms(call.Body),
                WithRegressors = call.Options.Flag("r:hs"),
                Form = call.Options.OneOf(
                    HeteroskedasticityForm.Normal,
                    ("no:rmal", HeteroskedasticityForm.Normal),
                    ("ii:d", HeteroskedasticityForm.Studentized),
                    ("fs:tat", HeteroskedasticityForm.F)
                ),
            }
        );

    private static Outcome White(Call call) =>
        call.Options.Flag("wh:ite") ? call.Postestimate(new WhiteTest()) : throw call.Usage("imtest, white");

    private static Outcome Reset(Call call) =>
        call.Postestimate(new ResetTest { OfRegressors = call.Options.Flag("r:hs") });

    private static Outcome Inflation(Call call)
    {
        var factors = call.Run(
            new VarianceInflation { Uncentred = call.Options.Flag("unc:entered") },
            (LinearRegressionFit)call.LastFit
        );
        return call.Show(
            factors,
            factors.Terms.Select(each => new Row("", each.Term, ("vif", each.Factor))),
            new() { ["mean_vif"] = factors.Mean }
        );
    }

    private static Outcome Normality(Call call)
    {
        static (string Key, double Value)[] Figures(Normality test) =>
            [
                ("N", test.Count),
                ("p_skew", test.Skewness.PValue),
                ("p_kurt", test.Kurtosis.PValue),
                ("chi2", test.Joint.Statistic),
                ("p_chi2", test.Joint.PValue),
            ];
        var step = new NormalityTest(
            call.Body == "" ? throw call.Usage("VARIABLES") : call.Notation.Terms(call.Body)
        )
        {
            Adjusted = !call.Options.Flag("noa:djust"),
            Where = call.Where,
            Weights = call.Weights(),
        };
        var tests = call.Run(step, call.Data);
        return call.Show(
            tests,
            tests.Variables.Select(test => new Row("", test.Name, Figures(test))),
            new() { Figures(tests.Variables[^1]).ToDictionary() }
        );
    }
}
