using PureEcon.Counts;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Known answers from R (tests/known-answers/binary-and-counts.R).</summary>
public class CountAndMomentTests
{
    // pscl and optim stop early and difference their Hessians, which leaves about four digits.
    private const double Differenced = 1e-4;

    private static readonly InstrumentalPoisson Instrumented = new("staff", "k", "w", "ys sector")
    {
        Residual = CountResidual.Multiplicative,
    };

    private static void Matches(
        CountModel model,
        double slope,
        double? standardError,
        double logLikelihood,
        double precision = Differenced
    ) => Close(logLikelihood, ((CountFit)model.Has("w", slope, standardError, precision)).LogLikelihood, 1e-10);

    [Fact]
    public void Hurdles_and_inflation_match_pscl()
    {
        var negative = new NegativeBinomialFamily();
        Matches(new HurdleCount("staff", "w k"), -0.860198719057, 0.0431973914176, -2379.28998624);
        Matches(
            new HurdleCount("staff", "w k") { Family = negative, HurdleRegressors = "w" },
            -0.352965654602,
            0.1010431123,
            -2252.98922491
        );
        Matches(
            new ZeroInflatedCount("staff", "w ys", "k") { Link = Link.Probit },
            -0.810149986936,
            0.040817980024,
            -8556.27421581
        );
        Matches(
            new ZeroInflatedCount("staff", "w ys", "k") { Family = negative },
            -0.979254096038,
            0.194709891854,
            -2835.50784973
        );
    }

    [Fact]
    public void Truncation_and_censoring_match_R()
    {
        Matches(
            new TruncatedCount("staff", "w k") { Where = "staff > 0" },
            -0.860198722767,
            0.0431974994058,
            -2097.80758893,
            1e-6
        );
        Matches(new CensoredCount("staff", "w k") { Upper = 5 }, -0.246797493282, null, -1044.35226842);
        Plants.Data.Fit(new TruncatedCount("staff", "w k")).Fails("'staff'", "is 0");
    }

    [Fact]
    public void A_constraint_names_a_term_of_any_equation()
    {
        var fit = Plants
            .Data.Fit(new HurdleCount("staff", "w k") { Constraints = ["staff:w = 2*positive:w"] })
            .Succeeds();
        Close(fit.Coefficients["staff:w"].Succeeds().Value, 2 * fit.Coefficients["positive:w"].Succeeds().Value);
    }

    [Fact]
    public void A_hurdle_fits_the_share_of_zeros()
    {
        var zeros = Plants
            .Data.Fit(new HurdleCount("staff", "w k"))
            .Postestimate(new FittedFrequencies(0))
            .Succeeds()
            .Shares.Single();
        Close(zeros.Actual, zeros.Predicted, 1e-7);
    }

    [Fact]
    public void Nonlinear_least_squares_matches_nls()
    {
        var fit = (NonlinearLeastSquaresFit)
            new NonlinearLeastSquares("emp", "{a=10} * wage^{b} * capital^{c=1}").Has(
                "b",
                -1.18687726483,
                0.0443697667069
            );
        Close(35882.879225, fit.Squares.Residual);
    }

    [Fact]
    public void Moments_match_the_gmm_package()
    {
        (Instrumented with { Steps = WeightSteps.One }).Has("w", -1.50401521921, 0.277907837718, Differenced);
        var fit = (MomentFit)Instrumented.Has("w", -1.5084328575, 0.281060031919, Differenced);
        Close(7.85757327065, ((TestResult)fit.Overidentification).Statistic, Differenced);
        new MethodOfMoments(new Moment("staff/exp({xb: w k _cons}) - 1", "k ys sector")).Has(
            "w",
            -1.5084328575,
            0.281060031919,
            Differenced
        );
    }

    [Fact]
    public void Iterated_moments_end_where_the_weights_settle()
    {
        Moment linear = new("n - {xb: w k _cons}", "k ys sector");
        var direct = Firms
            .Fit(
                new Linear.InstrumentalVariables("n", "k", "w", "ys sector")
                {
                    Method = Linear.InstrumentMethod.Gmm(Vce.Robust, iterate: new(1e-11, 500)),
                }
            )
            .Succeeds()
            .Coefficients["w"]
            .Succeeds();
        new MethodOfMoments(linear) { Steps = WeightSteps.Iterated }.Has(
            "w",
            direct.Value,
            direct.StandardError,
            1e-5
        );
    }

    [Fact]
    public void Too_few_instruments_or_clusters_are_refused()
    {
        Plants.Data.Fit(Instrumented with { Endogenous = "w ys", Instruments = "sector" }).Fails("underidentified");
        Plants.Data.Fit(Instrumented with { Vce = Vce.Cluster("big") }).Fails("fewer clusters");
        Plants.Data.Fit(Instrumented with { Instruments = "w" }).Fails("'w'");
        Plants.Data.Fit(new MethodOfMoments()).Fails();
    }

    [Fact]
    public void A_function_in_code_gives_the_fit_of_its_formula()
    {
        var poisson = Plants.Data.Fit(new Poisson("staff", "w k")).Succeeds().Coefficients["w"].Succeeds();
        var kernel = new UserFunction("kernel", at => at[0] * at[1] - Math.Exp(at[1]));
        new MaximumLikelihood(kernel.Of("staff", "{xb: w k _cons}")).Has(
            "w",
            poisson.Value,
            poisson.StandardError,
            1e-5
        );
    }

    [Fact]
    public void A_planted_error_in_a_derivative_is_found()
    {
        new UserFunction("square", at => at[0] * at[0], at => 2 * at[0]).CheckDerivatives(3).Succeeds();
        new UserFunction("square", at => at[0] * at[0], at => at[0])
            .CheckDerivatives(3)
            .Fails("square", "argument 1");
        var objective = new CustomObjective(
            [("mean", 1)],
            (data, b) => data.Values("w").Select(w => -(w - b[0]) * (w - b[0]) / 2)
        );
        (objective with { Gradient = (_, b) => [b[0]] }).Run(Firms).Fails("mean");
    }

    [Fact]
    public void An_objective_in_code_gives_the_mean_and_its_robust_error()
    {
        var expected = Firms
            .Fit(new Linear.LinearRegression("w", Terms.None) { Vce = Vce.Robust })
            .Succeeds()
            .Coefficients.Single();
        var objective = new CustomObjective(
            [("mean", 1)],
            (data, b) => data.Values("w").Select(w => -(w - b[0]) * (w - b[0]) / 2)
        )
        {
            Vce = Vce.Robust,
        };
        var mean = objective.Run(Firms).Succeeds().Estimates.Single();
        Close(expected.Value, mean.Value, 1e-7);
        Close(expected.StandardError, mean.StandardError, 1e-6);
    }
}
