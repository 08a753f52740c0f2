using FsCheck.Fluent;
using PureEcon.Binary;
using PureEcon.Counts;

namespace PureEcon.Properties;

/// <summary>The likelihood engine, on the library's families and their combinations.</summary>
public class LikelihoodLaws : ISuites
{
    private const string PoissonDensity = "y*{xb: x1 x2 _cons} - exp({xb:}) - lnfactorial(y)";

    private static readonly FamilyProcess Counts = Of(new PoissonFamily());
    private static readonly FamilyProcess Overdispersed = Of(new NegativeBinomialFamily()) with { Intercept = 1.2 };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("logit", new(new Logit("y", "x1 x2"), Of(new BernoulliFamily(Link.Logit)))),
            ("probit", new(new Probit("y", "x1 x2") { Vce = Vce.Robust }, Of(new BernoulliFamily(Link.Probit)))),
            (
                "cloglog",
                new(
                    new ComplementaryLogLog("y", "x1 x2"),
                    Of(new BernoulliFamily(Link.Cloglog)) with
                    {
                        Intercept = -0.3,
                    }
                )
            ),
            ("Poisson", new(new Poisson("y", "x1 x2") { Vce = Vce.OuterProduct }, Counts)),
            (
                "Poisson on overdispersed counts",
                new(new Poisson("y", "x1 x2") { Vce = Vce.Cluster("cluster") }, Overdispersed with { Units = 1500 })
            ),
            ("NB2", new(new NegativeBinomial("y", "x1 x2"), Overdispersed)),
            (
                "NB1",
                new(
                    new NegativeBinomial("y", "x1 x2") { Overdispersion = Overdispersion.Linear },
                    Overdispersed with
                    {
                        Family = new NegativeBinomialFamily(Overdispersion.Linear),
                        Ancillaries = [("lndelta", 0.7)],
                    }
                )
            ),
            ("a likelihood as a formula", new(new MaximumLikelihood(PoissonDensity), Counts)),
            Composed("censored normal", new Censored(new NormalFamily()) { Lower = 0, Upper = 2 }),
            Composed("truncated normal", new Truncated(new NormalFamily()) { Lower = -0.5 }),
            Composed("normal hurdle", new Hurdle(new NormalFamily()) { Link = Link.Probit }),
            Composed(
                "Poisson censored and truncated",
                new Censored(new Truncated(new PoissonFamily()) { Lower = 0 }) { Upper = 5 }
            ),
            Composed("Poisson hurdle", new Hurdle(new PoissonFamily())),
            Composed("zero-inflated Poisson", new ZeroInflated(new PoissonFamily())),
        ];

    [Law]
    public Property A_built_in_model_is_its_density_written_as_a_formula() =>
        Prop.ForAll(
            Counts.Variations(),
            process =>
                (process with { Slopes = [process.Slopes[0], 0.2] }).Obeys(data =>
                    Verdict.All(
                        new[] { Vce.Conventional, Vce.OuterProduct, Vce.Robust, Vce.Cluster("cluster") }.Select(
                            vce =>
                                Laws.SameEstimates(
                                    new Poisson("y", "x1 x2") { Vce = vce }.Estimate(data),
                                    new MaximumLikelihood(PoissonDensity) { Vce = vce }.Estimate(data),
                                    "x1",
                                    "x2",
                                    "_cons"
                                )
                        )
                    )
                )
        );

    [Law]
    public Property Every_technique_and_start_reaches_one_maximum_without_ever_falling() =>
        Prop.ForAll(
            Overdispersed.Variations(),
            process =>
                process.Obeys(data =>
                {
                    var model = new NegativeBinomial("y", process.Regressors);
                    var ways = Enum.GetValues<Technique>()
                        .Select(technique => new Optimization
                        {
                            Technique = technique,
                            Start = [("x1", 1), ("/lnalpha", 2)],
                        });
                    return Verdict.All(
                        from way in ways
                        let fit = data.Fit(model with { Optimization = way })
                        let values = fit.Map(each => each.Iterations.Select(step => step.Objective).ToArray())
                            .IfFail(_ => [])
                        select Verdict.All(
                            Laws.SameEstimates(data.Fit(model), fit),
                            Verdict.That(
                                values
                                    .Zip(values.Skip(1), (before, after) => after >= before - 1e-9)
                                    .All(rose => rose),
                                $"{way.Technique} fell."
                            )
                        )
                    );
                })
        );

    [Law]
    public Property Scaling_an_objective_leaves_the_estimates_and_the_sandwich_alone(bool shrink) =>
        Counts.Obeys(data =>
            Laws.SameEstimates(
                new MaximumLikelihood(PoissonDensity) { Vce = Vce.Robust }.Estimate(data),
                new MaximumLikelihood((Expr)PoissonDensity * (shrink ? 1e-9 : 1e9)) { Vce = Vce.Robust }.Estimate(
                    data
                )
            )
        );

    [Law]
    public Property A_parameter_fitted_in_logs_has_the_estimate_and_error_of_one_fitted_as_it_is() =>
        Prop.ForAll(
            Of(new NormalFamily()).Variations(),
            process =>
                process.Obeys(data =>
                    from logged in data.Fit(new FamilyRegression(new NormalFamily(), "y", "x1"))
                    from direct in data.Fit(new MaximumLikelihood("lnnormalden(y, {xb: x1 _cons}, {sigma})"))
                    select Laws.SameEstimates(logged.Derived.ToFin(), direct.Coefficients, "sigma")
                )
        );

    [Law]
    public Property A_constraint_gives_the_fit_of_the_model_with_it_substituted() =>
        Prop.ForAll(
            Counts.Variations(),
            process =>
                (process with { Slopes = [0.4, process.Slopes[0]] }).Obeys(data =>
                    from gaps in data.Transform(new Replace("x1", "x1 - x2"))
                    select Laws.SameEstimates(
                        new Poisson("y", "x1") { Offset = "0.3*x2", Vce = Vce.Robust }.Estimate(gaps),
                        new Poisson("y", "x1 x2") { Constraints = ["x1 + x2 = 0.3"], Vce = Vce.Robust }.Estimate(
                            data
                        ),
                        "x1",
                        "_cons"
                    )
                )
        );

    [Theory]
    [MemberData(nameof(CountFamilies))]
    public void A_count_familys_probabilities_sum_to_one_and_have_its_mean(int number)
    {
        var family = Families[number];
        var at = new Indexes<Expr>(0.7, _ => -0.4);
        double Value(Expr formula) => formula.Evaluate().ThrowIfFail();
        double[] cells =
        [
            .. Enumerable
                .Range(0, 150)
                .Select(y => Value(Expr.If(family.Support.Holds(y), Expr.Exp(family.LogDensity(y, at)), 0))),
        ];
        Assert.Equal(1, cells.Sum(), 1e-12);
        Assert.Equal(cells.Select((cell, y) => cell * y).Sum(), Value(family.Mean(at)), 1e-11);
        Assert.Equal(cells[..4].Sum(), Value(Expr.Exp(family.LogCdf(3, at))), 1e-12);
    }

    public static TheoryData<int> CountFamilies => [.. Enumerable.Range(0, Families.Length)];

    private static Family[] Families =>
        [
            new PoissonFamily(),
            new NegativeBinomialFamily(),
            new NegativeBinomialFamily(Overdispersion.Linear),
            new Truncated(new NegativeBinomialFamily()) { Lower = 1, Upper = 7 },
            new Hurdle(new NegativeBinomialFamily()) { Link = Link.Cloglog },
            new ZeroInflated(new PoissonFamily()) { Link = Link.Probit },
            new Truncated(new ZeroInflated(new PoissonFamily())) { Upper = 6 },
        ];

    private static FamilyProcess Of(Family family) => new(family) { Units = 600, Seed = 7 };

    private static (string, LawSuite) Composed(string name, Family family) =>
        (
            name,
            new(new FamilyRegression(family, "y", "x1 x2"), Of(family) with { Intercept = 1, Units = 800 })
            {
                Samples = 120,
            }
        );
}
