using FsCheck.Fluent;
using LanguageExt;
using PureEcon.Binary;
using PureEcon.Categorical;

namespace PureEcon.Properties;

/// <summary>Ordered and multinomial models, and systems of equations.</summary>
public class CategoricalLaws : ISuites
{
    private static readonly ValueList<OutcomeCategory> Three = [0, 1, 2];
    private static readonly DataProcess Rows = new RowProcess { Units = 600, Seed = 18 }
        .Normal("x1")
        .Normal("x2")
        .Normal("z");
    private static readonly (string, double)[] OrderedTruth =
    [
        ("x1", 0.8),
        ("x2", -0.4),
        ("/cut1", -0.5),
        ("/cut2", 0.7),
    ];

    private static readonly FamilyProcess Ranked = new(new OrderedFamily(Link.Logit) { Categories = Three })
    {
        Units = 400,
        Intercept = 0,
        Ancillaries = [("cut1", -0.5), ("cut2", 0.7)],
    };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            Suite(new OrderedLogit("y", "x1 x2"), Ordered(new OrderedFamily(Link.Logit))),
            Suite(new OrderedProbit("y", "x1 x2"), Ordered(new OrderedFamily(Link.Probit))),
            Suite(
                new HeteroskedasticOrdered("y", "x1 x2", "z"),
                Ordered(new HeteroskedasticOrderedFamily(Link.Probit), ("lnsigma", "0.3*z"))
                    .WithTruth([.. OrderedTruth, ("lnsigma:z", 0.3)])
            ),
            Suite(
                new ZeroInflatedOrdered("y", "x1 x2", "z"),
                Ordered(new InflatedOrderedFamily(Link.Probit), ("inflate", "0.8 + z"))
                    .WithTruth([.. OrderedTruth, ("inflate:z", 1), ("inflate:_cons", 0.8)]) with
                {
                    Units = 1200,
                }
            ),
            Suite(
                new GeneralizedOrdered("y", "x1 x2"),
                Rows.Draw(
                        "y",
                        new GeneralizedOrderedFamily(Link.Logit) { Categories = Three },
                        "1.5 + 0.8*x1 - 0.4*x2",
                        ("1", "-1.5 + 0.5*x1 - 0.4*x2")
                    )
                    .WithTruth(("0:x1", 0.8), ("0:_cons", 1.5), ("1:x1", 0.5), ("1:x2", -0.4), ("1:_cons", -1.5))
            ),
            Suite(new MultinomialLogit("y", "x1 x2") { Base = 0 }, Unordered(new MultinomialLogitFamily())),
            Suite(new MultinomialProbit("y", "x1 x2") { Base = 0 }, Unordered(new MultinomialProbitFamily())),
            Suite(
                new NonlinearSystem(("y", "exp({a: x1 _cons})"), ("v", "{b: x2 _cons}")),
                Rows.Draw("y", new NormalFamily(), "exp(0.5*x1) + z", ("lnsigma", 0))
                    .Draw("v", new NormalFamily(), "1 - x2 + 2*z", ("lnsigma", 0))
                    .WithTruth(("a:x1", 0.5), ("a:_cons", 0), ("b:x2", -1), ("b:_cons", 1))
            ),
        ];

    [Law]
    public Property Probabilities_add_to_one_and_effects_to_zero() =>
        ForRanked(data =>
            new Model[]
            {
                new MultinomialLogit("y", "x1"),
                new OrderedProbit("y", "x1"),
                new GeneralizedOrdered("y", "x1"),
            }.Each(model =>
                Verdict.Of(
                    from fit in model.Estimate(data)
                    from levels in fit.Postestimate(new Margins())
                    from slopes in fit.Postestimate(new Margins { Slopes = "x1" })
                    select Verdict.All(
                        Verdict.Close("The total", 1, levels.Values.Sum(), 1e-12),
                        Verdict.Close("The total effect", 0, slopes.Values.Sum(), 1e-12)
                    )
                )
            )
        );

    [Law]
    public Property Another_base_shifts_the_coefficients_and_keeps_the_rest_and_mean_probabilities_are_the_shares() =>
        ForRanked(data =>
            from first in data.Fit(new MultinomialLogit("y", "x1") { Base = 0 })
            from last in data.Fit(new MultinomialLogit("y", "x1") { Base = 2 })
            from gap in first.Postestimate(new LinearCombination("_b[1:x1] - _b[2:x1]"))
            from shifted in last.Coefficients["1:x1"]
            from test in first.Postestimate(new JointTest("x1"))
            from same in last.Postestimate(new JointTest("x1"))
            from shares in last.Postestimate(new Margins())
            select Verdict.All(
                Verdict.Close("The log likelihood", first.LogLikelihood, last.LogLikelihood, 1e-9),
                Verdict.Close("The slope", gap.Values[0], shifted.Value, 1e-8),
                Verdict.Close("The test", test.Statistic, same.Statistic, 1e-4),
                Verdict.Close("The share", last.Categories[1].Share, shares.Values[1], 1e-9),
                Laws.SameEstimates(
                    first.Postestimate(new Margins { Slopes = "x1" }),
                    last.Postestimate(new Margins { Slopes = "x1" })
                )
            )
        );

    [Law]
    public Property With_two_outcomes_the_models_are_binary_ones() =>
        ForRanked(drawn =>
            from data in drawn.Transform(new Replace("y", "y > 0"))
            from logit in data.Fit(new Logit("y", "x1"))
            from probit in data.Fit(new Probit("y", "x1"))
            from ordered in data.Fit(new OrderedLogit("y", "x1"))
            from unordered in data.Fit(new MultinomialLogit("y", "x1") { Base = 0 })
            from normal in data.Fit(new MultinomialProbit("y", "x1") { Base = 0 })
            select Verdict.All(
                Laws.SameEstimates(logit, ordered, "x1"),
                Laws.SameEstimates(logit, unordered, "x1", "_cons"),
                Verdict.Close("The cut point", -logit.Coefficients.Values[1], ordered.Coefficients.Values[1], 1e-8),
                Verdict.Close(
                    "The probit slope",
                    Math.Sqrt(2) * probit.Coefficients.Values[0],
                    normal.Coefficients.Values[0],
                    1e-8
                )
            )
        );

    [Law]
    public Property Reversing_the_order_negates_the_slopes_and_the_cut_points_reversed() =>
        ForRanked(data =>
            from up in data.Fit(new OrderedProbit("y", "x1"))
            from down in data.Fit(new OrderedProbit("y", "x1") { Categories = [2, 1, 0] })
            select Verdict.All(
                new[] { 0, 2, 1 }.Select(
                    (mirror, j) =>
                        Verdict.Close(
                            "A coefficient",
                            -up.Coefficients.Values[j],
                            down.Coefficients.Values[mirror],
                            1e-8
                        )
                )
            )
        );

    [Law]
    public Property With_all_slopes_parallel_the_generalized_model_is_the_ordered_one() =>
        ForRanked(data =>
            from ordered in data.Fit(new OrderedLogit("y", "x1") { Vce = Vce.Robust })
            from general in data.Fit(new GeneralizedOrdered("y", "x1") { Parallel = "x1", Vce = Vce.Robust })
            select Verdict.All(
                Laws.SameEstimates(ordered, general, "x1"),
                Laws.SameEstimates(ordered.Postestimate(new Margins()), general.Postestimate(new Margins()))
            )
        );

    [Law]
    public Property A_linear_system_with_the_same_regressors_is_least_squares_on_each_equation() =>
        ForRanked(data =>
            from system in data.Fit(new NonlinearSystem(("y", "{a: x1 _cons}"), ("weight", "{b: x1 _cons}")))
            from single in data.Fit(new Linear.LinearRegression("y", "x1"))
            select Verdict.Close("The slope", single.Coefficients.Values[0], system.Coefficients.Values[0], 1e-9)
        );

    private static Property ForRanked(Func<Dataset, Fin<Verdict>> law) =>
        Prop.ForAll(Ranked.Variations(), process => process.Obeys(law));

    private static (string, LawSuite) Suite(Model model, DataProcess process) =>
        (model.GetType().Name, new(model, process) { Samples = 100 });

    private static DataProcess Ordered(CategoricalFamily family, params (string, Expr)[] more) =>
        Rows.Draw(
                "y",
                family with
                {
                    Categories = Three,
                },
                "0.8*x1 - 0.4*x2",
                [("cut1", -0.5), ("cut2", 0.7), .. more]
            )
            .WithTruth([.. OrderedTruth]);

    private static DataProcess Unordered(MultinomialFamily family) =>
        Rows.Draw(
                "y",
                family with
                {
                    Categories = Three,
                    Base = 0,
                },
                "0.3 + 0.8*x1",
                ("2", "-0.2 - 0.5*x1 + 0.4*x2")
            )
            .WithTruth(
                ("1:x1", 0.8),
                ("1:x2", 0),
                ("1:_cons", 0.3),
                ("2:x1", -0.5),
                ("2:x2", 0.4),
                ("2:_cons", -0.2)
            );
}
