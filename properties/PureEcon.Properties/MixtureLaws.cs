using LanguageExt;
using PureEcon.Binary;
using PureEcon.Counts;
using PureEcon.Mixtures;
using static PureEcon.Expr;

namespace PureEcon.Properties;

/// <summary>Finite mixtures, and the gamma and beta families.</summary>
public class MixtureLaws : ISuites
{
    private static readonly Poisson Count = new("y", "x1");
    private static readonly FiniteMixture Two = FiniteMixture.Of(2, Count) with { Start = ClassStart.Search(3) };

    private static readonly (string, double)[] Truth =
    [
        ("Class1_y:x1", 0.4),
        ("Class1_y:_cons", 0.2),
        ("Class2_y:x1", -0.2),
        ("Class2_y:_cons", 2.2),
    ];

    private static readonly Expr Index = "cond(high, 2.2 - 0.2*x1, 0.2 + 0.4*x1)";

    private static readonly DataProcess Classes = new RowProcess { Units = 500, Seed = 23 }
        .Normal("x1")
        .Normal("z")
        .Draw("high", new BernoulliFamily(Link.Logit), "0.8*z - 0.3");

    private static readonly DataProcess Counts = Classes.Draw("y", new PoissonFamily(), Index);

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            (
                "mixture: Poisson with share regressors",
                new(
                    Two with
                    {
                        ShareRegressors = "z",
                    },
                    Counts.WithTruth([.. Truth, ("Class2:z", 0.8), ("Class2:_cons", -0.3)])
                )
                {
                    Samples = 100,
                }
            ),
            ("mixture families: gamma", OfFamily(new GammaFamily(), ("logs", -0.5))),
            ("mixture families: beta", OfFamily(new BetaFamily(), ("scale", 2))),
        ];

    public static TheoryData<int> Seeds => [1, 2, 3];

    private static LawSuite OfFamily(Family family, (string, double) ancillary) =>
        new(
            new FamilyRegression(family, "y", "x1 x2"),
            new FamilyProcess(family) { Units = 400, Ancillaries = [ancillary] }
        )
        {
            Samples = 100,
        };

    private static Dataset Drawn(DataProcess process, int seed) =>
        (process with { Seed = seed }).Simulate().ThrowIfFail();

    private static void Agree(IEnumerable<Estimate> expected, IEnumerable<Estimate> actual)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (one, other) in expected.Zip(actual, (one, other) => (one, other)))
        {
            Assert.Equal(one.Value, other.Value, 1e-5 * one.StandardError);
            Assert.Equal(one.StandardError, other.StandardError, 1e-5 * one.StandardError);
        }
    }

    private static void Recovers(ModelFit fit, params IEnumerable<(string Name, double Value)> truth) =>
        Assert.All(
            truth,
            each =>
            {
                var estimate = fit.Coefficients[each.Name].ThrowIfFail();
                Assert.InRange(estimate.StandardError, 1e-3, 0.5);
                Assert.Equal(each.Value, estimate.Value, 4 * estimate.StandardError);
            }
        );

    [Theory]
    [MemberData(nameof(Seeds))]
    public void One_class_is_the_model_itself(int seed)
    {
        var data = Drawn(
            Counts.Then(new Generate("any", "y > 2"), new Generate("grade", "min(floor(y/3), 2)")),
            seed
        );
        Model[] models =
        [
            Count with
            {
                Offset = "z/10",
            },
            new NegativeBinomial("y", "x1"),
            new Probit("any", "x1"),
            new Censoring.Tobit("y", "x1") { Lower = 0 },
            new Categorical.OrderedLogit("grade", "x1"),
            new Categorical.MultinomialLogit("grade", "x1"),
            new MaximumLikelihood("y*{xb: x1 _cons} - exp({xb:})"),
        ];
        foreach (var model in models)
            Agree(
                (model with { Vce = Vce.Robust }).Estimate(data).ThrowIfFail().Coefficients,
                data.Fit(FiniteMixture.Of(1, model) with { Vce = Vce.Robust }).ThrowIfFail().Coefficients
            );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_point_mass_at_zero_is_zero_inflation(int seed)
    {
        var family = new NegativeBinomialFamily();
        var data = Drawn(
            Classes.Draw("y", family, "1.5 + 0.3*x1", ("lnalpha", -1)).Then(new Replace("y", "y * !high")),
            seed
        );
        var inflated = data.Fit(
                new FamilyRegression(new ZeroInflated(family), "y", "x1")
                {
                    Equations = [new(ZeroInflated.Index, "z")],
                }
            )
            .ThrowIfFail();
        var classes = new FiniteMixture(
            LatentClass.PointMass("y") with
            {
                ShareRegressors = "z",
            },
            new LatentClass(new NegativeBinomial("y", "x1"))
        );
        var mixed = data.Fit(classes with { Start = ClassStart.Search(4) }).ThrowIfFail();
        Agree(inflated.Coefficients.OrderBy(each => each.Value), mixed.Coefficients.OrderBy(each => each.Value));
        foreach (var kind in new[] { Prediction.Mean, Prediction.Probability(0), Prediction.Probability(1, 3) })
        {
            var slopes = new Margins { Slopes = "x1 z", Prediction = kind };
            Agree(slopes.Run(inflated).ThrowIfFail(), slopes.Run(mixed).ThrowIfFail());
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void EM_never_descends_and_ends_where_posteriors_average_to_priors(int seed)
    {
        var model = Two with { ShareRegressors = "z", Start = ClassStart.Classes("1 + (x1 > 0)"), EmSteps = 200 };
        var fit = Drawn(Counts, seed).Fit(model).ThrowIfFail();
        Assert.True(fit.EmLogLikelihoods.Count > 3);
        Assert.Equal(fit.EmLogLikelihoods.Order(), fit.EmLogLikelihoods);
        Assert.True(fit.EmLogLikelihoods[^1] <= fit.LogLikelihood);
        var priors = new ClassProbabilities().Run(fit).ThrowIfFail().Values;
        Assert.Equal(
            priors[0],
            new ClassProbabilities { Posterior = true }
                .Run(fit)
                .ThrowIfFail()
                .Values[0],
            1e-9
        );
        Assert.Equal(priors[1], fit.Shares[1], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Relabelling_changes_neither_the_likelihood_nor_overall_margins(int seed)
    {
        var (data, model) = (Drawn(Counts, seed), Two with { ShareRegressors = "z" });
        var (fit, slopes) = (data.Fit(model).ThrowIfFail(), new Margins { Slopes = "*" });
        foreach (
            var other in new[]
            {
                model with
                {
                    Start = ClassStart.Classes("2 - high"),
                },
                model with
                {
                    BaseClass = 2,
                },
            }
        )
        {
            var relabelled = data.Fit(other).ThrowIfFail();
            Assert.Equal(-fit.Coefficients.Values[^1], relabelled.Coefficients.Values[^1], 1e-7);
            Assert.Equal(fit.LogLikelihood, relabelled.LogLikelihood, 1e-8);
            Agree(slopes.Run(fit).ThrowIfFail(), slopes.Run(relabelled).ThrowIfFail());
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void With_constant_shares_the_effect_is_the_weighted_sum_of_the_classes(int seed)
    {
        var fit = Drawn(Counts, seed).Fit(Two).ThrowIfFail();
        var slopes = new Margins
        {
            Slopes = "x1",
            Predictions = [Prediction.Mean, Prediction.Mean.InClass(1), Prediction.Mean.InClass(2)],
        }
            .Run(fit)
            .ThrowIfFail()
            .Values;
        Assert.Equal(slopes[0], fit.Shares[0] * slopes[1] + fit.Shares[1] * slopes[2], 1e-9);
    }

    [Fact]
    public void A_search_numbers_three_classes_alike_from_any_seed_and_on_any_threads()
    {
        var data = Drawn(Classes.Draw("y", new PoissonFamily(), Index + "1.2 * (high & id > 250)"), 5);
        Fin<FiniteMixtureFit> Search(int seed, int threads) =>
            (FiniteMixture.Of(3, Count) with { ShareRegressors = "z", Start = ClassStart.Search(8, seed) }).Run(
                data,
                new() { Threads = threads }
            );
        var fit = Search(1, 1).ThrowIfFail();
        Assert.Equal(fit.Coefficients.Values, Search(1, 4).ThrowIfFail().Coefficients.Values);
        Assert.Equal(fit.Maxima, Search(1, 3).ThrowIfFail().Maxima);
        Agree(fit.Coefficients, Search(2, 2).ThrowIfFail().Coefficients);
        Recovers(fit, [.. Truth, ("Class3_y:_cons", 3.4)]);
    }

    [Theory]
    [InlineData("probit")]
    [InlineData("cloglog")]
    public void Binary_classes_are_recovered_under_other_links(string name)
    {
        var family = new BernoulliFamily(name == "probit" ? Link.Probit : Link.Cloglog);
        var data = Drawn((Classes with { Units = 4000 }).Draw("y", family, "cond(high, 1 - x1, x1 - 1)"), 4);
        var model = FiniteMixture.Of(2, new FamilyRegression(family, "y", "x1")) with
        {
            ShareRegressors = "z",
            Start = ClassStart.Search(6),
        };
        Recovers(data.Fit(model).ThrowIfFail(), ("Class1_y:x1", 1), ("Class2_y:x1", -1), ("Class2:z", 0.8));
    }

    [Fact]
    public void A_family_from_outside_the_library_takes_classes_and_random_effects()
    {
        var model = new FamilyRegression(new RayleighFamily(), "y", "x1");
        var classes = Drawn((Classes with { Units = 2000 }).Draw("y", model.Family, Index), 6);
        var mixed = classes.Fit(FiniteMixture.Of(2, model) with { Start = ClassStart.Search(6) }).ThrowIfFail();
        Recovers(mixed, Truth);
        var mean = new ClassMeans().Run(mixed).ThrowIfFail()[1];
        Assert.Equal(Math.Sqrt(Math.PI / 2) * Math.Exp(2.2 + 0.02), mean.Value, 4 * mean.StandardError);

        var effects = Classes.Then(new GroupStatistic("u", Statistic.Sum, "z / sqrt(12)") { By = "cluster" });
        var panels = Drawn((effects with { Units = 1500 }).Draw("y", model.Family, "0.2 + 0.4*x1 + u"), 7);
        var random = panels.Fit(new RandomIntercept(model) { Group = "cluster" }).ThrowIfFail();
        Recovers(random, ("x1", 0.4), ("_cons", 0.2), ("/lnsig2u", Math.Log(0.25)));
    }

    private sealed record RayleighFamily : Family
    {
        public override OutcomeRange Support => OutcomeRange.Positive;

        public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
            Log(y) - 2 * at.Main - y * y * Exp(-2 * at.Main) / 2;

        public override Expr Mean(Indexes<Expr> at) => Math.Sqrt(Math.PI / 2) * Exp(at.Main);

        public override double Draw(Indexes<double> at, Draws draws) =>
            Math.Exp(at.Main) * Math.Sqrt(-2 * Math.Log(draws.Uniform()));
    }
}
