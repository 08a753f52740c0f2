using PureEcon.Binary;
using PureEcon.Categorical;
using PureEcon.Censoring;
using PureEcon.Extended;
using PureEcon.Linear;
using PureEcon.Selection;

namespace PureEcon.Properties;

/// <summary>Recursive systems with jointly normal errors.</summary>
public class ExtendedLaws : ISuites
{
    // Every pair of errors shares a factor, and so has a correlation of 0.36.
    private static readonly double Athrho = Math.Atanh(0.36);

    private static readonly DataProcess System = new RowProcess { Units = 600, Seed = 23 }
        .Normal("x1")
        .Normal("z1")
        .Normal("z2")
        .Normal("z3")
        .Normal("f")
        .Normal("u1")
        .Normal("u2")
        .Normal("u3")
        .Normal("u4")
        .Then(
            new Generate("w", "0.5*x1 + z1 + 0.6*f + 0.8*u1"),
            new Generate("d", "0.3*x1 + z2 + 0.6*f + 0.8*u2 > 0"),
            new Generate("t", "d + (0.3*x1 + z2 + 0.6*f + 0.8*u2 > 0.8)"),
            new Generate("h", "max(0, 0.8 + z3 + 0.6*f + 0.8*u3)"),
            new Generate("s", "h > 0"),
            new Generate("e", "0.6*f + 0.8*u4"),
            new Generate("y", "0.5*x1 - 0.3*w + 0.6*d + e"),
            new Generate("b", "y > 0"),
            new Generate("o", "(y > -0.3) + (y > 0.9)"),
            new Generate("m", "y - 0.6*d"),
new Generate("lo", "cond(m < 0, ., cond(m < 1, m, floor(m)))"),
            new Generate("hi", "cond(m < 0, 0, cond(m < 1, m, floor(m) + 1))"),
            new Generate("arms", "0.5*x1 + cond(d, 1 + 0.4*x1 + 1.5*e, u4)"),
            new Generate("steps", "(0.5*x1 + 0.4*t + e > 0) + (0.5*x1 + 0.4*t + e > 1)")
        );

    private static readonly EndogenousRegressor Regressor = new("w", "x1 z1");
    private static readonly EndogenousTreatment Shift = new("d", "x1 z2") { Entry = TreatmentEntry.Additive };
    private static readonly ProbitSelection Seen = new("s", "z3");
    private static readonly ExtendedProbit Probit = new("b", "x1") { Endogenous = [Regressor], Treatment = Shift };
    private static readonly ExtendedLinear Arms = new("arms", "x1")
    {
        Treatment = new EndogenousTreatment("d", "x1 z2") { SeparateVariances = true, SeparateCorrelations = true },
    };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            (
                "extended, linear arms",
                new(
                    Arms,
                    System.WithTruth(
                        ("1.d#c.x1", 0.9),
                        ("1.d", 1),
                        ("/lnsigma_arms_1", Math.Log(1.5)),
                        ("/athrho_d_arms_0", 0),
                        ("/athrho_d_arms_1", Athrho)
                    )
                )
                {
                    Samples = 50,
Regressor = "z2",
                }
            ),
            (
                "extended, probit with everything",
                new(
                    Probit with
                    {
                        Selection = Seen,
                    },
                    System.WithTruth(
                        ("x1", 0.5),
                        ("w", -0.3),
                        ("1.d", 0.6),
                        ("/athrho_s_b", Athrho),
                        ("/athrho_w_d", Athrho)
                    )
                )
                {
                    Samples = 20,
                }
            ),
            (
                "extended, ordered with an ordered regressor",
                new(
                    new ExtendedOrderedProbit("steps", "x1")
                    {
                        Endogenous = [new("t", "x1 z2") { Kind = RegressorKind.Ordered }],
                    },
                    System.WithTruth(
                        ("x1", 0.5),
                        ("2.t", 0.8),
                        ("/cut2", 1),
                        ("/t:cut2", 0.8),
                        ("/athrho_t_steps", Athrho)
                    )
                )
                {
                    Samples = 30,
                }
            ),
            (
                "extended, intervals with tobit selection",
                new(
                    new ExtendedInterval("lo", "hi", "x1")
                    {
                        Endogenous = [Regressor],
                        Selection = new TobitSelection("h", "z3") { Lower = 0 },
                    },
                    System.WithTruth(
                        ("x1", 0.5),
                        ("w", -0.3),
                        ("/lnsigma_h", 0),
                        ("/athrho_h_lo", Athrho)
                    )
                )
                {
                    Samples = 20,
                }
            ),
        ];

    private static Dataset Rows => field ??= System.Simulate().ThrowIfFail();

    [Fact]
    public void The_named_models_are_special_cases()
    {
        static void Same(Model named, Model extended, params string[] terms) =>
            Support.Holds(Laws.SameEstimates(named.Estimate(Rows), extended.Estimate(Rows), terms));
        var (selection, overidentified) = (
            new SelectionEquation("s", "z3"),
            Regressor with
            {
                Regressors = "x1 z1 z3",
            }
        );
        Same(new Probit("b", "x1"), new ExtendedProbit("b", "x1"));
        Same(new OrderedProbit("o", "x1"), new ExtendedOrderedProbit("o", "x1"));
        Same(new IntervalRegression("lo", "hi", "x1"), new ExtendedInterval("lo", "hi", "x1"), "x1", "_cons");
        Same(
            new InstrumentalProbit("b", "x1", "w", "z1 z3"),
            new ExtendedProbit("b", "x1") { Endogenous = [overidentified] },
            "x1",
            "w",
            "w:z1"
        );
        Same(
            new Heckman("y", "x1", selection),
            new ExtendedLinear("y", "x1") { Selection = Seen },
            "x1",
            "_cons",
            "s:z3"
        );
        Same(
            new HeckmanProbit("b", "x1", selection),
            new ExtendedProbit("b", "x1") { Selection = Seen },
            "x1",
            "_cons",
            "s:z3"
        );
        Same(
            new HeckmanOrderedProbit("o", "x1", selection),
            new ExtendedOrderedProbit("o", "x1") { Selection = Seen },
            "x1",
            "/cut2",
            "s:z3"
        );
        Same(
            new BivariateProbit("b", "d", "x1 i.d") { SecondRegressors = "x1 z2" },
            Probit with
            {
                Endogenous = [],
            },
            "x1",
            "1.d",
            "d:z2"
        );
        Support.Holds(
            Laws.SameValues(
                new InstrumentalVariables("y", "x1", "w", "z1 z3")
                {
                    Method = InstrumentMethod.LimitedInformation,
                }.Estimate(Rows),
                new ExtendedLinear("y", "x1") { Endogenous = [overidentified] }.Estimate(Rows),
                "x1",
                "w",
                "_cons"
            )
        );
    }

    [Fact]
    public void Without_correlation_the_likelihood_is_the_sum_of_the_equations_own()
    {
        var model = new ExtendedLinear("y", "x1") { Treatment = Shift, Constraints = ["_b[/athrho_d_y] = 0"] };
        static double Of(Model each) => ((ILikelihoodFit)each.Estimate(Rows).ThrowIfFail()).LogLikelihood;
        Assert.Equal(Of(new LinearRegression("y", "x1 d")) + Of(new Probit("d", "x1 z2")), Of(model), 1e-8);
    }

    [Fact]
    public void An_exogenous_treatment_is_regression_adjustment()
    {
        var effect = Rows.Fit(Arms with { Treatment = new ExogenousTreatment("d"), Vce = Vce.Robust })
            .Postestimate(new AverageTreatmentEffects());
        var adjusted = Rows.Fit(new LinearRegression("arms", "i.d##c.x1"))
            .Postestimate(new Margins { Slopes = "d" });
        Assert.Equal(adjusted.ThrowIfFail()[0].Value, effect.ThrowIfFail()[0].Value, 1e-8);
    }

    [Fact]
    public void An_ordered_equation_does_not_depend_on_its_regressors_origin()
    {
        var model = new ExtendedLinear("y", "x1") { Treatment = new EndogenousTreatment("t", "x1 z2") };
        var (near, far) = (
            Rows.Fit(model).ThrowIfFail(),
            Rows.Transform(new Replace("z2", "z2 + 1e6")).Fit(model).ThrowIfFail()
        );
        double Of(ExtendedFit fit, string name) => fit.Coefficients[name].ThrowIfFail().Value;
        Support.Holds(Laws.SameEstimates(near, far, "t:z2", "2.t"));
        Assert.Equal(Of(near, "/t:cut1") + 1e6 * Of(far, "t:z2"), Of(far, "/t:cut1"), 1e-5);
    }

    [Fact]
    public void Four_discrete_equations_have_exact_derivatives()
    {
        var model = new ExtendedProbit("b", "x1")
        {
            Endogenous = [new("high", "z1") { Kind = RegressorKind.Binary }],
            Treatment = Shift,
            Selection = Seen,
        };
        var data = (System with { Units = 250 }).Then(new Generate("high", "w > 0")).Simulate().ThrowIfFail();
        Support.Holds(ObjectiveLaws.DerivativesMatchDifferences(model, data));
    }

    [Fact]
    public void Average_effects_are_those_of_the_potential_outcomes()
    {
        var data = (System with { Units = 10_000 })
            .Then(
                new Generate("gain", "(y + 0.6*(1 - d) > 0) - (y - 0.6*d > 0)"),
                new Generate("rise", "1 + 0.4*x1 + 1.5*e - u4")
            )
            .Simulate()
            .ThrowIfFail();
        foreach (var (model, gain) in new (ExtendedModel, string)[] { (Probit, "gain"), (Arms, "rise") })
        {
            var fit = data.Fit(model with { Vce = Vce.Robust }).ThrowIfFail();
            foreach (
                var (average, among) in new[]
                {
                    (TreatmentAverage.Effect, "1"),
                    (TreatmentAverage.EffectOnTreated, "d"),
                }
            )
            {
                var truth = data.Fit(new LinearRegression(gain, "") { Where = among })
                    .ThrowIfFail()
                    .Coefficients[0]
                    .Value;
                var effect = fit.Postestimate(new AverageTreatmentEffects(average)).ThrowIfFail()[0];
                Support.Holds(
                    Verdict.Close($"{average} of {gain}", truth, effect.Value, 3.5 * effect.StandardError)
                );
            }
        }
    }

    /// <summary>What is left of the outcome after its conditional mean has nothing to do with what that mean conditions on.</summary>
    [Fact]
    public void Conditional_means_leave_unpredictable_residuals()
    {
        var data = (System with { Units = 3000 }).Simulate().ThrowIfFail();
        ExtendedModel[] models =
        [
            Probit,
            new ExtendedLinear("y", "x1") { Endogenous = [Regressor], Treatment = Shift },
        ];
        foreach (var model in models)
        {
            var test = data.Fit(model with { Selection = Seen })
                .Postestimate(new Predict("mean", Prediction.MeanIfSelected))
                .Transform(new Generate("left", $"{model.Outcome} - mean"))
                .Fit(new LinearRegression("left", "x1 z1 z2 z3 w d") { Where = "s", Vce = Vce.Robust })
                .ThrowIfFail();
            Assert.All(test.Coefficients, each => Assert.InRange(each.Statistic, -2, 2));
        }
    }

    [Fact]
    public void A_random_intercept_and_the_effect_are_recovered_together()
    {
        var data = (System with { Units = 1500 })
            .Then(new Generate("a", "sqrt(2)*sin(cluster*cluster)*0.7"), new Generate("v", "y + a"))
            .Simulate()
            .ThrowIfFail();
        var pooled = new ExtendedLinear("v", "x1") { Endogenous = [Regressor], Treatment = Shift };
        var fit = data.Fit(new MixedEffects(pooled, [new("cluster")])).ThrowIfFail();
        var (effect, variance) = (
            fit.Postestimate(new AverageTreatmentEffects()).ThrowIfFail()[0],
            fit.Derived.AsEnumerable().Single()[0]
        );
        Assert.Equal(0.6, effect.Value, 3.5 * effect.StandardError);
        Assert.Equal(0.49, variance.Value, 3.5 * variance.StandardError);
    }
}
