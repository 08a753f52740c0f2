using PureEcon.Binary;
using PureEcon.Categorical;
using PureEcon.Linear;
using PureEcon.Selection;

namespace PureEcon.Properties;

/// <summary>Selection models, copulas, the bivariate probit and weights for attrition.</summary>
public class SelectionLaws : ISuites
{
    private static readonly Copula[] Copulas =
    [
        Copula.Gaussian,
        Copula.FarlieGumbelMorgenstern,
        Copula.Plackett,
        Copula.AliMikhailHaq,
        Copula.Frank,
        Copula.Clayton,
        Copula.Gumbel,
        Copula.Joe,
    ];

    // The errors e and e0 have correlations of 0.6 and -0.28 with the selection's.
    private static readonly DataProcess Errors = new RowProcess { Units = 700, Seed = 7 }
        .Normal("x1")
        .Normal("z")
        .Normal("u")
        .Normal("v")
        .Then(
            new Generate("d", "0.4 + 0.3*x1 + z + u > 0"),
            new Generate("e", "0.6*u + 0.8*v"),
            new Generate("e0", "-0.28*u + 0.96*v")
        );

    private static readonly DataProcess Continuous = Errors
        .Then(new Generate("y", "1 + 0.5*x1 + 2*e") { Where = "d" })
        .WithTruth(
            ("x1", 0.5),
            ("_cons", 1),
            ("d:z", 1),
            ("/athrho", Math.Atanh(0.6)),
            ("/lnsigma", Math.Log(2)),
            ("/lambda", 1.2),
            ("/sigma", 2)
        );

    private static readonly DataProcess Discrete = Errors
        .Then(
            new Generate("b", "0.5*x1 + e > 0"),
            new Generate("o", "b + (0.5*x1 + e > 0.8) + (0.5*x1 + e > 1.5)") { Where = "d" }
        )
        .Draw("c", new PoissonFamily(), "0.5*x1 + 0.7*e")
        .WithTruth(
            ("x1", 0.5),
            ("d:z", 1),
            ("/athrho", Math.Atanh(0.6)),
            ("/cut2", 0.8),
            ("/lnsigma", Math.Log(0.7))
        );

    private static readonly SelectionEquation Selection = new("d", "x1 z");
    private static readonly Heckman Normal = new("y", "x1", Selection);
    private static readonly HeckmanTwoStep TwoStep = new("y", "x1", Selection);
    private static readonly SelectionRegression General = new(new NormalFamily(), "y", "x1", Selection);
    private static readonly BivariateProbit Pair = new("b", "d", "x1") { SecondRegressors = "x1 z" };
    private static readonly HeckmanOrderedProbit Ordered = new("o", "x1", Selection);

    public static TheoryData<int> CopulaNumbers => [.. Enumerable.Range(0, Copulas.Length)];

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("selection, Heckman", new(Normal, Continuous) { Samples = 60 }),
            ("selection, two steps", new(TwoStep, Continuous) { Samples = 100 }),
            ("selection, probit", new(new HeckmanProbit("b", "x1", Selection), Discrete) { Samples = 50 }),
            ("selection, ordered", new(Ordered, Discrete) { Samples = 40 }),
            (
                "selection, Poisson",
                new(new HeckmanPoisson("c", "x1", Selection) { Points = 16 }, Discrete with { Units = 400 })
                {
                    Samples = 20,
                }
            ),
            ("selection, bivariate probit", new(Pair, Discrete) { Samples = 50 }),
            (
                "selection, copula",
                new(
                    General with
                    {
                        Family = new StudentFamily(5),
                        Copula = Copula.Clayton,
                        Selection = new(null, "x1 z"),
                    },
                    Drawn(new StudentFamily(5), Copula.Clayton, 0.5)
                )
                {
                    Samples = 30,
                }
            ),
            (
                "selection, switching",
                new(
                    new SwitchingRegression("y", "x1", Selection),
                    Errors
                        .Then(new Generate("y", "cond(d, 1 + 0.5*x1 + e, -x1 + 2*e0)"))
                        .WithTruth(
                            ("regime1:x1", 0.5),
                            ("regime0:x1", -1),
                            ("/athrho1", Math.Atanh(0.6)),
                            ("/athrho0", Math.Atanh(-0.28)),
                            ("/lnsigma0", Math.Log(2))
                        )
                )
                {
                    Samples = 40,
                }
            ),
        ];

    [Theory]
    [MemberData(nameof(CopulaNumbers))]
    public void Each_copula_is_recovered_with_exact_derivatives(int number)
    {
        var process = Drawn(new LogisticFamily(), Copulas[number], 0.4) with { Units = 3000 };
        var model = General with
        {
            Family = new LogisticFamily(),
            Copula = Copulas[number],
            Selection = new(null, "x1 z"),
        };
        var data = process.Simulate().ThrowIfFail();
        var fit = data.Fit(model).ThrowIfFail();
        foreach (var (term, truth) in process.Truth)
        {
            var estimate = fit.Coefficients[term].ThrowIfFail();
            Support.Holds(Verdict.Close(term, truth, estimate.Value, 4 * estimate.StandardError));
        }
        Support.Holds(ObjectiveLaws.DerivativesMatchDifferences(model, data));
    }

    [Theory]
    [MemberData(nameof(CopulaNumbers))]
    public void Draws_of_a_copula_have_its_tau(int number)
    {
        const int Pairs = 600;
        var (copula, draws) = (Copulas[number], new Draws(number));
        var theta = number is 0 or 1 or 3 ? 0.9 : 4;
        var points = Enumerable.Range(0, Pairs).Select(_ => copula.Draw(theta, draws).ThrowIfFail()).ToArray();
        var concordance = points.Sum(a => points.Sum(b => Math.Sign((a.U - b.U) * (a.V - b.V))));
        Assert.Equal(copula.KendallTau(theta).ThrowIfFail(), concordance / (Pairs * (Pairs - 1.0)), 0.08);
        Assert.Equal(0.5, points.Average(point => point.U), 0.04);
    }

    [Theory]
    [MemberData(nameof(CopulaNumbers))]
    public void At_independence_every_copula_is_a_probit_and_a_regression(int number)
    {
        var data = Continuous.Simulate().ThrowIfFail();
        var separate =
            data.Fit(new Probit("d", "x1 z")).ThrowIfFail().LogLikelihood
            + data.Fit(new LinearRegression("y", "x1")).ThrowIfFail().LogLikelihood;
        var held = General with
        {
            Copula = Copulas[number],
            Constraints = [number < 5 ? "_b[/atheta] = 0" : "_b[/atheta] = -30"],
        };
        Assert.Equal(separate, data.Fit(held).ThrowIfFail().LogLikelihood, 1e-7);
        Assert.Equal(
            separate,
            data.Fit(General with { Copula = Copula.Product }).ThrowIfFail().LogLikelihood,
            1e-7
        );
    }

    [Law(MaxTest = 5)]
    public Property The_Gaussian_copula_is_Heckmans_model_and_unselected_outcomes_never_matter(int seed) =>
        (Continuous with { Seed = seed }).Obeys(data =>
            from filled in data.Transform(new Replace("y", "1e300*z") { Where = "!d" })
            select Verdict.All(
                Laws.SameEstimates(data.Fit(Normal), data.Fit(General), "x1", "_cons", "/lnsigma"),
                Laws.SameEstimates(data.Fit(Normal), filled.Fit(Normal)),
                Laws.SameEstimates(data.Fit(TwoStep), filled.Fit(TwoStep)),
                Laws.IgnoresWeightScale(Normal, data, Weights.Sampling("weight")),
                Laws.IgnoresWeightScale(TwoStep, data, Weights.Sampling("weight")),
                Laws.IgnoresRegressorOrigin(TwoStep, data, "x1", 1e6)
            )
        );

    [Law(MaxTest = 5)]
    public Property Two_steps_are_a_probit_and_then_least_squares(int seed) =>
        (Continuous with { Seed = seed }).Obeys(data =>
            from fit in data.Fit(TwoStep)
            from probit in data.Fit(new Probit("d", "x1 z"))
            from second in fit.Postestimate(new Predict("lambda", Prediction.InverseMillsRatio))
                .Fit(new LinearRegression("y", "x1 lambda"))
            select Verdict.All(
                Laws.SameEstimates(probit, fit, "d:x1", "d:z", "d:_cons"),
                Laws.SameValues<ModelFit>(second, fit, "x1", "_cons", "lambda")
            )
        );

    [Fact]
    public void The_stacked_variance_of_two_steps_allows_for_heteroskedasticity() =>
        Support.Holds(
            SamplingLaws.Covers(
                TwoStep with
                {
                    Vce = Vce.Robust,
                },
                Errors
                    .Then(new Generate("y", "1 + 0.5*x1 + u + 1.5*x1*v") { Where = "d" })
                    .WithTruth(("x1", 0.5), ("_cons", 1), ("/lambda", 1)),
                samples: 150
            )
        );

    [Fact]
    public void Predictions_average_to_what_they_predict()
    {
        var data = (Errors with { Units = 40_000 })
            .Then(
                new Generate("y", "0.3*x1 + 0.5*e") { Where = "d" },
                new Generate("level", "cond(d, exp(y), 0)"),
                new Generate("zeros", "cond(d, y, 0)")
            )
            .Simulate()
            .ThrowIfFail();
        foreach (var model in new Model[] { Normal, TwoStep })
        {
            var fit = model.Estimate(data).ThrowIfFail();
            foreach (
                var (variable, kind) in new[]
                {
                    ("level", Prediction.MeanFromLogs()),
                    ("zeros", Prediction.MeanWithZeros),
                    ("d", Prediction.SelectionProbability),
                }
            )
                Assert.Equal(
                    data.Column(variable).ThrowIfFail().Numbers.ToArray().Average(),
                    Average(fit, kind),
                    0.003
                );
        }
    }

    [Law(MaxTest = 5)]
    public Property A_bivariate_probit_nests_two_probits_and_follows_a_recoding(int seed) =>
        (Discrete with { Seed = seed }).Obeys(data =>
            from fit in data.Fit(Pair)
            from apart in data.Fit(Pair with { Constraints = ["_b[/athrho] = 0"] })
            from probit in data.Fit(new Probit("d", "x1 z"))
            from recoded in data.Transform(new Replace("b", "!b")).Fit(Pair)
            select Verdict.All(
                Laws.SameEstimates(probit, apart, "d:x1", "d:z"),
                Laws.SameEstimates(fit, recoded, "d:x1", "d:z"),
                Verdict.Close("The slope", -fit.Coefficients[0].Value, recoded.Coefficients[0].Value, 1e-7),
                Verdict.Close("athrho", -fit.Coefficients.Values[^1], recoded.Coefficients.Values[^1], 1e-7),
                Verdict.Close(
                    "p11 + p10",
                    Average(fit, Prediction.Mean),
                    Average(fit, (Expr)Prediction.JointProbability(1, 1) + Prediction.JointProbability(1, 0)),
                    1e-12
                ),
                Verdict.Close(
                    "p01",
                    Average(fit, Prediction.JointProbability(0, 1)),
                    Average(fit, (Expr)Prediction.FirstGivenSecond(0, 1) * Prediction.SecondProbability),
                    1e-12
                ),
                Verdict.Close(
                    "p10",
                    Average(fit, Prediction.JointProbability(1, 0)),
                    Average(fit, (Expr)Prediction.SecondGivenFirst(1, 0) * Prediction.Mean),
                    1e-12
                )
            )
        );

    [Law(MaxTest = 3)]
    public Property Two_ordered_categories_are_a_probit_and_probabilities_add_up(int seed) =>
        (Discrete with { Seed = seed }).Obeys(data =>
            from fit in data.Fit(
                General with
                {
                    Family = new OrderedFamily(Link.Logit),
                    Outcome = "o",
                    Copula = Copula.Frank,
                }
            )
            select Verdict.All(
                Laws.SameEstimates(
                    data.Fit(new HeckmanProbit("b", "x1", Selection)),
                    data.Fit(Ordered with { Outcome = "b" }),
                    "x1",
                    "d:z",
                    "/athrho"
                ),
                Laws.IgnoresRegressorOrigin(Ordered with { Selection = new("d", "z") }, data, "z", 1e5),
                Verdict.Close(
                    "The conditional probabilities",
                    1,
                    Average(
                        fit,
                        Expr.Sum(Enumerable.Range(0, 4).Select(k => (Expr)Prediction.FirstGivenSecond(k, 1)))
                    ),
                    1e-12
                ),
                Verdict.Close(
                    "A marginal probability",
                    Average(fit, Prediction.Outcome(2)),
                    Average(fit, (Expr)Prediction.JointProbability(2, 0) + Prediction.JointProbability(2, 1)),
                    1e-12
                )
            )
        );

    [Fact]
    public void The_test_of_independence_has_its_size() =>
        Support.Holds(
            SamplingLaws.HasNominalSize(
                data => data.Fit(Normal).Bind(fit => fit.IndependenceTest.ToFin()),
                Errors.Then(new Generate("y", "x1 + v")),
                samples: 100
            )
        );

    [Fact]
    public void Cumulative_weights_restore_the_first_waves_mean()
    {
        var data = new RowProcess { Units = 60_000, Seed = 3 }
            .Normal("shock")
            .Normal("u")
            .Then(
                new Replace("cluster", "floor((id - 1) / 3)"),
                new Generate("t", "mod(id - 1, 3)"),
                new DeclarePanel("cluster", "t"),
                new Generate("y", "shock + cond(t > 0, L.shock, 0) + cond(t > 1, L2.shock, 0)"),
                new Generate("stays", "t == 0 | 1 + 0.4*L.y + u > 0"),
                new Generate("seen", "stays & L.stays"),
                new AttritionWeights("p", "seen", "L.y") { Cumulative = true }
            )
            .Simulate()
            .ThrowIfFail();
        double Mean(Weights weights) =>
            data.Fit(new Summarize("y") { Where = "seen & t == 2", Weights = weights })
                .ThrowIfFail()
                .Variables[0]
                .Mean;
        Assert.True(Mean(null) > 0.25);
        Assert.Equal(0, Mean(Weights.Sampling("p")), 0.06);
    }

    private static DataProcess Drawn(Family family, Copula copula, double index) =>
        new RowProcess { Units = 700, Seed = 7 }
            .Normal("x1")
            .Normal("z")
            .Draw(
                "y",
                new Selected(family, copula),
                "1 + 0.5*x1",
                (Selected.Index, "0.3*x1 + z"),
                (Selected.DependenceIndex, index),
                ("lnsigma", 0)
            )
            .WithTruth(("x1", 0.5), ("_cons", 1), ("select:z", 1), ("/atheta", index), ("/lnsigma", 0));

    private static double Average(ModelFit fit, Expr response) =>
        fit.Postestimate(new Margins { Response = response }).ThrowIfFail()[0].Value;
}
