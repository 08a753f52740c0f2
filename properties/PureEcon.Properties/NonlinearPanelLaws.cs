using PureEcon.Counts;
using PureEcon.Panel;

namespace PureEcon.Properties;

/// <summary>Estimating equations beyond the linear model, and random effects in closed form.</summary>
public class NonlinearPanelLaws : ISuites
{
    private const double Alpha = 0.5;

    private static readonly PanelProcess Rows = new()
    {
        Units = 200,
        Periods = 4,
        Seed = 11,
        AbsentShare = 0.1,
    };

    private static readonly Expr Index = "0.5 + 0.4*x1 - 0.3*x2";

    private static readonly (string, double)[] Coefficients = [("x1", 0.4), ("x2", -0.3), ("_cons", 0.5)];

    private static readonly DataProcess GammaCounts = WithGamma(Rows, "v", 1 / Alpha)
        .Draw("count", new PoissonFamily(), Index + Expr.Log(Alpha * Expr.Variable("v")))
        .Then(new Generate("any", "count > 0"))
        .WithTruth([.. Coefficients]);

    // The ratio of two gamma variables of shapes s and r is the dispersion.
    private static readonly DataProcess BetaCounts = WithGamma(WithGamma(Rows, "s", 6), "r", 4)
        .Draw("count", new NegativeBinomialFamily(Overdispersion.Linear), Index + "ln(s/r)", ("lndelta", "ln(s/r)"))
        .WithTruth([.. Coefficients, ("/ln_r", Math.Log(4)), ("/ln_s", Math.Log(6))]);

    // Inefficiency is N(0.5, 1) above zero, and the noise has the deviation 0.25.
    private static readonly DataProcess Slack = (Rows with { Units = 600, AbsentShare = 0 })
        .Normal("noise")
        .Normal("score")
        .Then(
            new GroupStatistic("p", Statistic.Sum, "(t == 1) * normal(score)") { By = "id" },
            new Generate("u", "0.5 - invnormal(p * normal(0.5))"),
            new Generate("output", Index + "noise/4 - u"),
            new Generate("cost", Index + "noise/4 + u * exp(0.1 * (4 - t))"),
            new Generate("loss", "-cost")
        );

    private static readonly (string, double)[] Frontier =
    [
        .. Coefficients,
        ("/lnsigma2", Math.Log(17.0 / 16)),
        ("/lgtgamma", Math.Log(16)),
        ("/mu", 0.5),
    ];

    private static readonly PanelFrontier Cost = new("cost", "x1 x2")
    {
        Kind = FrontierKind.Cost,
        Path = InefficiencyPath.Decaying,
    };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            (
                "closed-form panel: gamma effect",
                new(
                    new GammaEffectsPoisson("count", "x1 x2"),
                    GammaCounts.WithTruth([.. Coefficients, ("/lnalpha", Math.Log(Alpha))])
                )
            ),
            (
                "closed-form panel: beta effect",
                new(new BetaEffectsNegativeBinomial("count", "x1 x2"), BetaCounts) { Samples = 100 }
            ),
            (
                "closed-form panel: production frontier",
                new(new PanelFrontier("output", "x1 x2"), Slack.WithTruth([.. Frontier])) { Samples = 60 }
            ),
            (
                "closed-form panel: cost frontier",
                new(Cost, Slack.WithTruth([.. Frontier, ("/eta", 0.1)])) { Samples = 60 }
            ),
            (
                "population averaged counts",
                new(Averaged(ExponentialFamily.NegativeBinomial(), "count"), GammaCounts) { Samples = 100 }
            ),
        ];

    public static TheoryData<string> Families => ["logit", "Poisson", "trials", "Gaussian with a log link"];

    [Theory]
    [MemberData(nameof(Families))]
    public void Independent_estimating_equations_are_the_pooled_fit_clustered_by_panel(string name)
    {
        var (family, outcome) = name switch
        {
            "logit" => (ExponentialFamily.Binomial(), "any"),
            "Poisson" => (ExponentialFamily.Poisson, "count"),
            "trials" => (ExponentialFamily.Binomial("t + 1"), "any"),
            _ => (ExponentialFamily.Gaussian with { Link = Link.Log }, "count"),
        };
        var (data, averaged, pooled) = (
            GammaCounts.Simulate().ThrowIfFail(),
            Averaged(family, outcome) with
            {
                Correlation = Correlation.Independent,
            },
            new GeneralizedLinear(family, outcome, "x1 x2") { Vce = Vce.Cluster("id") }
        );
        // Away from the canonical link, the expected information is not the observed one.
        Support.Holds(
            family.Link == Link.Log && name != "Poisson"
                ? Laws.SameValues(averaged.Estimate(data), pooled.Estimate(data))
                : Laws.SameEstimates(averaged.Estimate(data), pooled.Estimate(data))
        );
    }

    [Fact]
    public void With_one_row_a_panel_the_gamma_effect_is_the_negative_binomial()
    {
        var data = GammaCounts.Simulate().Transform(new Keep("t == 1")).ThrowIfFail();
        Support.Holds(
            Laws.SameEstimates(
                new GammaEffectsPoisson("count", "x1 x2") { Vce = Vce.Robust }.Estimate(data),
                new NegativeBinomial("count", "x1 x2") { Vce = Vce.Robust }.Estimate(data)
            )
        );
    }

    [Fact]
    public void As_the_gamma_effect_vanishes_the_likelihood_tends_to_the_pooled_one()
    {
        var data = GammaCounts.Simulate().ThrowIfFail();
        var (fit, pooled) = (
            data.Fit(new GammaEffectsPoisson("count", "x1 x2")).ThrowIfFail(),
            data.Fit(new Poisson("count", "x1 x2")).ThrowIfFail()
        );
        var limit = fit.ObjectiveAt([.. pooled.Coefficients.Values, -30]).ThrowIfFail();
        Assert.Equal(pooled.LogLikelihood, limit.Value, 1e-7);
        Assert.Equal(pooled.LogLikelihood, fit.PooledLogLikelihood.IfNone(0), 1e-7);
    }

    [Fact]
    public void A_long_step_finds_no_false_height_where_both_variances_vanish()
    {
        var fit = Slack.Simulate().Fit(Cost).ThrowIfFail();
        var far = fit.ObjectiveAt([0.4, -0.3, 1.6, -45, -40, -98, 2.2]).ThrowIfFail();
        Assert.True(far.Value < fit.LogLikelihood, $"{far.Value}");
    }

    [Fact]
    public void A_cost_frontier_is_the_production_frontier_of_the_negated_outcome()
    {
        var data = Slack.Simulate().ThrowIfFail();
        var (cost, loss) = (
            data.Fit(Cost).ThrowIfFail(),
            data.Fit(Cost with { Outcome = "loss", Kind = FrontierKind.Production }).ThrowIfFail()
        );
        Assert.All(
            cost.Coefficients.Zip(loss.Coefficients),
            pair => Assert.Equal(pair.Item1.Value, (pair.Item1.Equation == "/" ? 1 : -1) * pair.Item2.Value, 1e-7)
        );
    }

    [Fact]
    public void A_frequency_weight_repeats_its_panel()
    {
        var data = BetaCounts.Simulate().ThrowIfFail();
        var model = new BetaEffectsNegativeBinomial("count", "x1 x2") { Vce = Vce.Robust };
        var repeated = data.Transform(
                new Expand("weight"),
                new Generate("copy", "id * 10 + _n") { By = "id t" },
                new DeclarePanel("copy", "t")
            )
            .Fit(model);
        Support.Holds(Laws.SameEstimates(repeated, data.Fit(model with { Weights = Weights.Frequency("weight") })));
    }

    [Fact]
    public void Panels_longer_than_a_block_have_exact_derivatives()
    {
        var data = WithGamma(Rows with { Units = 12, Periods = 700 }, "v", 2)
            .Draw("count", new PoissonFamily(), Index + "ln(v)")
            .Simulate()
            .ThrowIfFail();
        var model = new GammaEffectsPoisson("count", "x1 x2");
        Support.Holds(ObjectiveLaws.DerivativesMatchDifferences(model, data, 1));
        Assert.Equal(0.4, data.Fit(model).ThrowIfFail().Coefficients.Values[0], 0.02);
    }

    private static PopulationAveraged Averaged(ExponentialFamily family, string outcome) =>
        new(outcome, "x1 x2")
        {
            Family = family,
            Vce = Vce.Robust,
            Stopping = new(1e-11),
        };

    /// <summary>Adds a gamma variable of scale one that is constant within panels.</summary>
    private static DataProcess WithGamma(DataProcess process, string name, double shape) =>
        process
            .Draw(
                $"{name}_row",
                ExponentialFamily.Gamma with
                {
                    Link = Link.Log,
                    Dispersion = 1 / shape,
                },
                Math.Log(shape)
            )
            .Then(new GroupStatistic(name, Statistic.Sum, $"(t == 1) * {name}_row") { By = "id" });
}
