using PureEcon.Durations;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

/// <summary>The figures are those that tests/known-answers/durations.R prints.</summary>
public class DurationTests
{
    internal static Dataset People { get; } = Dataset.Read(Support.Fixture("spells.csv")).Succeeds();

    internal static Spells Whole { get; } = new("t") { Failure = "cause == 1" };

    private static readonly Spells Late = Whole with { Entry = "t0" };
    private static readonly Scenario Chosen = Scenario.Of("x", 1).And("z", 0);

    [Theory]
    [InlineData(
        Ties.Breslow,
        new[] { 0.3568632234, -0.2358208494, 0.1065371494, 0.1870916128, -410.2387228 },
        new[]
        {
            -0.1079191507,
            -0.5932715246,
            0.638474836,
            -0.4645840089,
            -0.5049397184,
            0.8705731375,
            -0.04022328913,
            -0.03359143727,
            0.9618715857,
        },
        new[] { 0.290552142, -0.327573885, 0.09860508619, 0.2175747269 }
    )]
    [InlineData(
        Ties.Efron,
        new[] { 0.3629650673, -0.2384583509, 0.1066547327, 0.1870953193, -407.5902169 },
        new[]
        {
            -0.1129233112,
            -0.6400259891,
            0.6704976169,
            -0.4752332294,
            -0.5390990639,
            0.9377356511,
            -0.04617534102,
            -0.05177862902,
            1.025570528,
        },
        new[] { 0.295742493, -0.3314072531, 0.1020350794, 0.2223059796 }
    )]
    public void Cox_with_strata_and_late_entry(Ties ties, double[] plain, double[] residuals, double[] weighted)
    {
        var model = new Cox(Late, "x z") { Strata = "s", Ties = ties };
        var fit = People.Fit(model).Succeeds();
        Match(plain, [.. Slopes(fit), fit.LogLikelihood], 1e-6);
        Prediction[] kinds =
        [
            Prediction.MartingaleResidual,
            Prediction.DevianceResidual,
            Prediction.ScoreResidual("x"),
        ];
        Match(residuals, kinds.SelectMany(kind => fit.Predicted(kind)[..3]), 1e-7);
        Match(
            weighted,
            Slopes(People.Fit(model with { Weights = Weights.Sampling("w"), Vce = Vce.Cluster("g") }).Succeeds()),
            1e-6
        );
    }

    [Fact]
    public void Cox_with_a_function_of_time()
    {
        var model = new Cox(Whole, "x z")
        {
            TimeVarying = "z",
            TimeFunction = "ln(_t)",
            Ties = Ties.Efron,
            Vce = Vce.Robust,
        };
        var fit = People.Fit(model).Succeeds();
        Match(
            [0.3487588827, -0.6607889389, 0.1964825985, 0.1115812036, 0.583308935, 0.2297789138],
            [.. fit.Coefficients.Values, .. fit.Errors()],
            1e-6
        );
        Assert.Equal(3, fit.Postestimate(new Ratios()).Succeeds().Count);
    }

    [Fact]
    public void Cox_curves_and_tests()
    {
        var fit = People.Fit(new Cox(Whole, "x z")).Succeeds();
        var point = AtTwelve(fit, CurveKind.CumulativeHazard);
        Match([0.6110620817, 0.8714238937], [point.Value, point.High], 1e-6);
        Match([0.5008290773], fit.Predicted(Prediction.BaselineSurvival)[..1], 1e-7);
        TimeScale[] scales = [TimeScale.Identity, TimeScale.Log, TimeScale.Rank];
        Match(
            [4.2418606, 7.380810161, 5.781742449],
            scales.Select(scale =>
                new ProportionalHazardsTest { Scale = scale }
                    .Run(fit)
                    .Succeeds()
                    .Global.Statistic
            ),
            1e-6
        );
    }

    [Fact]
    public void Cox_with_a_shared_frailty()
    {
        var fit = People.Fit(new Cox(Whole, "x z") { SharedBy = "g" }).Succeeds();
        Match(
            [0.459005111, -0.5331563429, -0.4814716225, 0.1145272764, 0.2074476198, -496.3853327, -2.963454066],
            [
                .. fit.Coefficients.Values,
                .. fit.Errors()[..2],
                fit.LogLikelihood,
                fit.Predicted(Prediction.LogFrailty)[0],
            ],
            1e-5
        );
        Assert.True(fit.FrailtyTest.Present().PValue < 0.001);
    }

    [Fact]
    public void Fine_and_Gray()
    {
        var fit = People.Fit(new FineGray(Whole, "x z", "cause == 2")).Succeeds();
        Match(
            [0.3180763018, -0.07811710106, 0.1030264153, 0.1831455801, -552.7956512],
            [.. Slopes(fit), fit.LogLikelihood],
            1e-6
        );
        Match([0.3967929394], [AtTwelve(fit, CurveKind.Failure).Value], 1e-7);
    }

    [Fact]
    public void Life_tables_and_rank_tests()
    {
        var row = People.Fit(new KaplanMeier(Late)).Succeeds().Groups[0].Rows.Single(each => each.Time == 12);
        var (survival, hazard) = (row.Survival, row.CumulativeHazard);
        Match(
            [84, 0.5846149882, 0.04096294812, 0.4999241424, 0.6599240784, 0.5227111999, 0.06820021211],
            [
                row.AtRisk,
                survival.Value,
                survival.StandardError,
                survival.Low,
                survival.High,
                hazard.Value,
                hazard.StandardError,
            ],
            1e-8
        );
        Match([4.229881793], [People.Fit(new LogRankTest(Whole, "w") { Strata = "s" }).Succeeds().Test.Statistic]);
        Match(
            [1.457149535],
            [People.Fit(new LogRankTest(Whole, "z") { Weighting = RankWeights.Wilcoxon }).Succeeds().Test.Statistic]
        );
    }

    [Fact]
    public void Accelerated_failure_times()
    {
        static void Has(DurationFamily family, double[] expected)
        {
            var fit = People.Fit(new ParametricDuration(Whole, "x z", family)).Succeeds();
            Match(expected, [.. Slopes(fit), fit.LogLikelihood, fit.Predicted()[0]], 1e-6);
        }
        Has(
            new ExponentialDuration(DurationMetric.Time),
            [-0.3154601889, 0.1824515776, 0.1031443976, 0.1850190658, -216.9157978, 16.70266687]
        );
        Has(
            new WeibullDuration(DurationMetric.Time),
            [-0.258903646, 0.1592071463, 0.08144859176, 0.1418712216, -210.5891574, 17.97035524]
        );
        Has(
            new LognormalDuration(),
            [-0.3262299603, 0.2131253518, 0.07978748287, 0.1497827517, -203.4172259, 15.79388989]
        );
        Has(
            new LoglogisticDuration(),
            [-0.3138322642, 0.171276385, 0.08265679359, 0.1501523633, -204.7758917, 15.5598301]
        );
    }

    [Fact]
    public void Likelihoods_written_out_with_late_entry()
    {
        static ModelFit Has(DurationFamily family, double[] expected, string shared = null, double lastUnit = 1)
        {
            var fit = People.Fit(new ParametricDuration(Late, "x z", family) { SharedBy = shared }).Succeeds();
            Match(expected, [.. Slopes(fit), fit.LogLikelihood, fit.Coefficients.Values[^1] * lastUnit], 5e-5);
            return fit;
        }
        Has(
            new GompertzDuration(),
            [0.3370711997, -0.2438968558, 0.1044694497, 0.1852540899, -189.8632324, 0.3825980015],
            lastUnit: 100
        );
        Has(
            new Frailty(new WeibullDuration()),
            [0.7021262258, -0.466882908, 0.201413245, 0.3294201013, -179.8595705, 0.2431990779]
        );
        Has(
            new Frailty(new WeibullDuration()),
            [0.4430035141, -0.5512406795, 0.1138189943, 0.2059758282, -165.3494136, -0.37706044],
            "g"
        );
        Has(
            new Frailty(new WeibullDuration(), FrailtyLaw.InverseGaussian),
            [0.4201990192, -0.5025856512, 0.1133933625, 0.2059297202, -168.2505274, 0.04726589447],
            "g"
        );
        var gamma = Has(
            new GeneralizedGammaDuration(),
            [-0.3675979365, 0.3089437583, 0.08404828545, 0.1641298638, -178.5866023, -0.2518591064]
        );
        Prediction[] kinds = [Prediction.MedianTime, Prediction.Mean, Prediction.MeanLogTime];
        Match([12.97036504, 22.06316288, 2.602560726], kinds.Select(kind => gamma.Predicted(kind)[0]), 1e-5);
    }

    [Fact]
    public void The_generalized_gamma_tail_is_the_incomplete_gamma()
    {
        foreach (var shape in new[] { 0.01, 0.26, 0.27, 1, 3, 8, -0.01, -0.5, -3, -8 })
        foreach (var w in new[] { -1.5, -0.1, 0, 0.3, 1.2 })
        {
            var (a, survival) = (
                1 / (shape * shape),
                Expr.Exp(LogGammaLaw.LogSurvival(shape, w)).Evaluate().Succeeds()
            );
            var upper = Incomplete.UpperGamma(a, a * Math.Exp(shape * w));
            Assert.Equal(shape > 0 ? upper : 1 - upper, survival, 1e-11);
            if (survival is > 1e-9 and < 1 - 1e-6)
                Assert.Equal(w, LogGammaTail.Quantile(shape, -Math.Log(survival)), 1e-8);
        }
    }

    private static double[] Slopes(ModelFit fit) => [.. fit.Coefficients.Values.Take(2), .. fit.Errors()[..2]];

    private static CurvePoint AtTwelve(DurationFit fit, CurveKind kind) =>
        new FittedCurves(kind) { At = [Chosen] }
            .Run(fit)
            .Succeeds()
            .Curves[0]
            .Points.Single(point => point.Time == 12);
}
