using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

public class BetweenAndDifferencesTests
{
    private static readonly BetweenEffects Between = new("y", "x1 x2 z");
    private static readonly FirstDifferences Differences = new("y", "x1 x2");

    [Fact]
    public void The_between_estimator_matches_plm()
    {
        var fit = Staff.Fit(Between).Succeeds();
        fit.Has(
            [1.77138716251, -0.596832975477, 0.61082108035, 8.52236728972],
            [0.180243172335, 0.213610924321, 0.115239040797, 0.591091450059]
        );
        Match(
            [0.509599392028, 0.716113966843, 0.557897272637],
            [fit.RSquared.Within, fit.RSquared.Between, fit.RSquared.Overall]
        );
        Assert.Equal((267, 56), (fit.Observations, fit.ResidualDf()));
    }

    [Fact]
    public void Weighting_by_size_matches_lm_on_the_means()
    {
        var fit = Staff.Fit(Between with { WeightBySize = true }).Succeeds();
        fit.Has(
            [1.86894189606, -0.590403114254, 0.600314791441, 8.23063767864],
            [0.19383635392, 0.230038118497, 0.114892519937, 0.615701057415]
        );
        Match([0.707785819481, 0.873065516582], [fit.RSquared.Between, fit.Squares.RootMeanSquaredError]);
    }

    [Fact]
    public void Period_indicators_of_a_balanced_panel_have_no_between_variation()
    {
        var fit = Support.Grunfeld.Fit(new BetweenEffects("invest", "value i.year")).Succeeds();
        Assert.Equal(["value", "_cons"], fit.Coefficients.Names);
        fit.Noted(NoteKind.TermOmitted, "its mean is the same in every panel");
    }

    [Fact]
    public void First_differences_match_lm_and_never_bridge_a_gap()
    {
        var fit = Staff.Fit(Differences).Succeeds();
        fit.Has([0.888369356203, -0.411752507333], [0.0670768463761, 0.0821557934248]);
        Match(
            [193, 0.537094508339, 1.46404441444],
            [fit.Observations, fit.Squares.RSquared, fit.Squares.RootMeanSquaredError]
        );
    }

    [Fact]
    public void Robust_first_differences_cluster_by_panel() =>
        Staff.Fit(Differences with { Vce = Vce.Robust }).Succeeds().HasErrors([0.0695910002958, 0.0826288820355]);

    [Fact]
    public void A_difference_takes_the_weight_of_its_later_row() =>
        Staff
            .Fit(Differences with { Weights = Weights.Analytic("rw") })
            .Succeeds()
            .Has([0.906775110667, -0.397635426999], [0.0658888296978, 0.0804356203954]);

    [Fact]
    public void The_time_variable_gives_first_differences_a_drift()
    {
        var fit = Staff.Fit(Differences with { Regressors = "x1 x2 t" }).Succeeds();
        fit.Has(
            [0.888079522995, -0.412349437116, 0.0256800258431],
            [0.067253270999, 0.0823955603124, 0.105702083468]
        );
        Staff.Fit(new LinearRegression("D.y", "D.(x1 x2)")).Succeeds().SameAs(fit);
    }

    [Fact]
    public void With_two_periods_first_differences_are_fixed_effects()
    {
        var data = StaffAfter(new Keep("t <= 2"));
        var within = data.Fit(new FixedEffects("y", "x1 i.job i.t")).Succeeds();
        data.Fit(new FirstDifferences("y", "x1 i.job i.t"))
            .Succeeds()
            .Has([.. within.Coefficients.Values.SkipLast(1)], within.Errors()[..^1]);
    }
}
