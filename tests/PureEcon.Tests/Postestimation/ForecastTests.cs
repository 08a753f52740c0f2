using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Postestimation;

public class ForecastTests
{
    // The first firm's rows of 1950 and 1954.
    private const int First = 15;
    private const int Last = 19;

    private static readonly FixedEffectsFit Investment = Early(new FixedEffects("invest", "L.invest value"));
    private static readonly FixedEffectsFit Value = Early(new FixedEffects("value", "L.value invest"));
    private static readonly ForecastEquation Capital = ForecastEquation.Identity(
        "capital",
        "0.9 * L.capital + invest"
    );

    private static TFit Early<TFit>(Model<TFit> model)
        where TFit : ModelFit => Grunfeld.Fit(model with { Where = "year < 1950" }).Succeeds();

    private static Dataset Solve(Forecast forecast) => Grunfeld.Transform(forecast).Succeeds();

    [Fact]
    public void Simultaneous_equations_and_an_identity_match_their_solution_in_R()
    {
        var solved = Solve(new(1950, Capital, Investment, Value));
        Match(
            [526.983331182, 4218.91578488, 2786.71865312],
            [solved.Values("f_invest")[Last], solved.Values("f_value")[Last], solved.Values("f_capital")[Last]]
        );
        Assert.Equal(Grunfeld.Values("invest")[..First], solved.Values("f_invest")[..First]);
    }

    [Fact]
    public void A_static_forecast_is_the_prediction_and_a_dynamic_one_starts_there()
    {
        var predicted = Investment.Predicted(Prediction.LinearWithPanelEffect);
        Match(
            predicted[First..(Last + 1)],
            Solve(new(1950, Investment) { Static = true }).Values("f_invest")[First..(Last + 1)]
        );
        var dynamic = Solve(new(1950, Investment) { End = 1951 }).Values("f_invest");
        var surprise = Grunfeld.Values("invest")[First] - predicted[First];
        Match(
            [predicted[First], predicted[First + 1] - Investment.Coefficients[0].Value * surprise],
            dynamic[First..(First + 2)]
        );
        Assert.True(double.IsNaN(dynamic[First + 2]));
        Close(
            Investment.Predicted()[First],
            Solve(new(1950, ForecastEquation.Of(Investment, Prediction.Linear))).Values("f_invest")[First]
        );
    }

    [Fact]
    public void Differences_accumulate_and_absorbed_effects_count()
    {
        double[] Path(ModelFit fit) => Solve(new(1950, fit)).Values("f_invest");
        Match(
            Path(Early(new LinearRegression("D.invest", "LD.invest D.value") { Constant = false })),
            Path(Early(new FirstDifferences("invest", "L.invest value")))
        );
        Match(Path(Investment), Path(Early(new LinearRegression("invest", "L.invest value") { Absorb = "firm" })));
    }

    [Fact]
    public void Row_order_and_future_outcomes_do_not_matter()
    {
        var blind = Grunfeld.Transform(new Replace("invest", "cond(year < 1950, invest, .)"), new Sort("capital"));
        Assert.Equal(
            Solve(new(1950, Investment)).Values("f_invest").Order(),
            blind.Transform(new Forecast(1950, Investment)).Succeeds().Values("f_invest").Order()
        );
    }

    [Fact]
    public void Nonlinear_identities_are_solved_where_substitution_would_diverge()
    {
        var solved = Solve(
            new(1954, ForecastEquation.Identity("a", "10 - 3 * b"), ForecastEquation.Identity("b", "a^2 - 47"))
        );
        var (a, b) = (solved.Values("f_a")[Last], solved.Values("f_b")[Last]);
        Match([10 - 3 * b, a * a - 47], [a, b]);
    }

    [Fact]
    public void Simulated_spreads_are_those_of_the_errors_and_of_the_coefficients()
    {
        const int Replications = 4000;
        Dataset Simulated(ForecastUncertainty uncertainty) =>
            Solve(
                new(1950, Investment)
                {
                    End = 1951,
                    Simulation = new()
                    {
                        Replications = Replications,
                        Uncertainty = uncertainty,
                        Seed = 3,
                    },
                }
            );
        // Four standard errors of a simulated standard deviation.
        var noise = 4 / Math.Sqrt(2 * Replications);
        var (errors, sigma, lag) = (
            Simulated(ForecastUncertainty.Errors),
            Investment.Components.Idiosyncratic,
            Investment.Coefficients[0].Value
        );
        Match([sigma, sigma * Math.Sqrt(1 + lag * lag)], errors.Values("f_invest_sd")[First..(First + 2)], noise);
        Close(
            2 * 1.959964 * sigma,
            errors.Values("f_invest_high")[First] - errors.Values("f_invest_low")[First],
            1.5 * noise
        );
        Close(
            Investment.Predicted(Prediction.StandardError)[First],
            Simulated(ForecastUncertainty.Coefficients).Values("f_invest_sd")[First],
            noise
        );
    }

    [Fact]
    public void A_seed_gives_the_same_bits_on_any_number_of_threads()
    {
        var data = Dataset
            .Of(
                Column.Create("id", 3000, row => row / 5),
                Column.Create("t", 3000, row => row % 5),
                Column.Create("y", 3000, row => Math.Sin(row * row))
            )
            .Transform(new DeclarePanel("id", "t"))
            .Succeeds();
        var fit = data.Fit(new LinearRegression("y", "L.y")).Succeeds();
        Dataset Run(long seed, int threads) =>
            new Forecast(3, fit)
            {
                Simulation = new() { Seed = seed, Replications = 20 },
            }
                .Run(data, new() { Threads = threads })
                .Succeeds();
        Assert.Equal(Run(1, 1), Run(1, 3));
        Assert.NotEqual(Run(1, 1), Run(2, 1));
    }

    [Fact]
    public void A_period_that_the_fit_never_saw_is_missing_with_a_note()
    {
        var solved = Solve(new(1950, Early(new FixedEffects("invest", "L.invest i.year"))));
        Assert.True(double.IsNaN(solved.Values("f_invest")[First]));
        Assert.Contains(solved.Notes, note => note.Message.Contains("55 forecast rows", StringComparison.Ordinal));
    }

    [Fact]
    public void Models_that_cannot_be_solved_are_refused()
    {
        static void Refused(Forecast forecast, params string[] words) => Grunfeld.Transform(forecast).Fails(words);
        Refused(new(1950), "no equations");
        Refused(new(1960, Investment), "'year'", "1960");
        Refused(new(1950, Investment, Investment), "Two equations", "'invest'");
        Refused(new(1950, ForecastEquation.Identity("value", "F.value")), "'value'", "lead");
        Refused(new(1950, ForecastEquation.Identity("a", "b"), ForecastEquation.Identity("b", "a")), "year = 1950");
        Refused(new(1950, ForecastEquation.Identity("a", "absent")), "'absent'");
        Refused(new(1950, ForecastEquation.Of(Investment, Prediction.Residual)), "does not predict");
        Refused(new(1950, Investment) { Prefix = "" }, "'invest'");
        Refused(new(1950, Investment) { Simulation = new() { Replications = 1 } }, "two replications");
        Refused(new(1950, Investment) { Simulation = new() { Replications = int.MaxValue } }, "replications");
        Shipped("grunfeld").Transform(new Forecast(1950, Investment)).Fails("time variable");
    }
}
