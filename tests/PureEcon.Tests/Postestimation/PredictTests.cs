using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Postestimation;

/// <summary>The known figures are those of rows 2, 50 and 200.</summary>
public class PredictTests
{
    private static void Predicts(ModelFit fit, Prediction kind, double[] expected)
    {
        var values = fit.Predicted(kind);
        Match(expected, [values[1], values[49], values[199]]);
    }

    [Fact]
    public void Least_squares_predicts_as_lm_does()
    {
        var fit = Staff.Fit(new LinearRegression("y", "x1 x2")).Succeeds();
        Predicts(fit, Prediction.Linear, [13.3716073872, 12.4784491542, 14.1039570443]);
        Predicts(fit, Prediction.StandardError, [0.0992954019106, 0.11807942808, 0.0954112814594]);
        Predicts(fit, Prediction.Residual, [-0.788607387221, 1.81755084579, -4.69395704432]);
    }

    [Fact]
    public void Absorbed_effects_are_those_of_indicators()
    {
        var fit = Staff.Fit(new LinearRegression("y", "x1 x2") { Absorb = "plant" }).Succeeds();
        Predicts(fit, Prediction.AbsorbedEffects, [0.351120154012, -0.145655729981, -0.120765047223]);
        Predicts(fit, Prediction.LinearWithAbsorbedEffects, [13.7271116984, 12.3292416134, 13.9828842285]);
        Predicts(fit, Prediction.Residual, [-1.14411169838, 1.96675838663, -4.57288422847]);
    }

    [Fact]
    public void Fixed_effects_split_the_outcome_into_index_effect_and_error()
    {
        var fit = Staff.Fit(new FixedEffects("y", "x1 x2")).Succeeds();
        Predicts(fit, Prediction.Linear, [13.4793603323, 12.7396306143, 13.9848730348]);
        Predicts(fit, Prediction.StandardError, [0.0710464134676, 0.0872639923594, 0.0672058435794]);
        Predicts(fit, Prediction.Residual, [-0.896360332325, 1.55636938571, -4.5748730348]);
        Predicts(fit, Prediction.PanelEffect, [-1.08624825637, 1.7809928231, -2.44274205657]);
        Predicts(fit, Prediction.LinearWithPanelEffect, [12.393112076, 14.5206234374, 11.5421309782]);
        Predicts(fit, Prediction.IdiosyncraticResidual, [0.189887924046, -0.224623437391, -2.13213097822]);
    }

    [Fact]
    public void Panel_and_period_effects_each_average_zero()
    {
        var fit = Staff.Fit(new FixedEffects("y", "x1 x2") { Absorb = "t" }).Succeeds();
        Predicts(fit, Prediction.PanelEffect, [-1.10931437783, 1.7818495438, -2.44911347937]);
        Predicts(fit, Prediction.AbsorbedEffects, [0.00393961099068, 0.00393961099068, 0.20786008338]);
        Predicts(fit, Prediction.LinearWithAbsorbedEffects, [13.4848188478, 12.7335205187, 14.1954488037]);
        Predicts(fit, Prediction.IdiosyncraticResidual, [0.207495530007, -0.219370062485, -2.33633532434]);
    }

    [Fact]
    public void Random_effects_are_shrunk_mean_residuals_and_between_effects_are_not_shrunk()
    {
        Predicts(
            Staff.Fit(new RandomEffects("y", "x1 x2 z")).Succeeds(),
            Prediction.PanelEffect,
            [-0.247419578614, 1.02423231062, -0.787936538748]
        );
        Predicts(
            Staff.Fit(new MaximumLikelihoodRandomEffects("y", "x1 x2")).Succeeds(),
            Prediction.PanelEffect,
            [-0.912282532712, 1.50819205656, -2.07145926304]
        );
        Predicts(
            Staff.Fit(new BetweenEffects("y", "x1 x2 z")).Succeeds(),
            Prediction.PanelEffect,
            [-0.697454745826, 1.38228118543, -1.17423794367]
        );
    }

    [Fact]
    public void An_offset_enters_the_mean_and_not_the_rate()
    {
        var fit = Staff
            .Fit(new PopulationAveraged("y", "x1 x2") { Offset = "z", Stopping = new(1e-13) })
            .Succeeds();
        Assert.All(
            [null, Prediction.Mean, Prediction.Linear],
            kind => Predicts(fit, kind, [12.3024748158, 13.1689980876, 11.9709246847])
        );
        Assert.All(
            [Prediction.Rate, Prediction.LinearWithoutOffset],
            kind => Predicts(fit, kind, [13.4604748158, 12.6769980876, 14.0089246847])
        );
        Assert.All(
            [Prediction.Score, Prediction.Residual],
            kind => Predicts(fit, kind, [0.280525184186, 1.12700191245, -2.56092468473])
        );
    }

    [Fact]
    public void First_differences_predict_changes()
    {
        var fit = Staff.Fit(new FirstDifferences("y", "x1 x2")).Succeeds();
        Predicts(fit, Prediction.LinearDifference, [-2.23331554238, -2.20577359872, -0.117457082032]);
        Predicts(fit, Prediction.ResidualDifference, [0.244315542382, -0.499226401281, -3.42754291797]);
        Assert.Equal(fit.Observations, fit.Predicted(Prediction.LinearDifference).Count(double.IsFinite));
    }

    [Fact]
    public void First_differences_predict_changes_with_factors_and_interactions()
    {
        var fit = Staff.Fit(new FirstDifferences("y", "c.x1##i.job")).Succeeds();
        Close(
            fit.Squares.Residual,
            fit.Predicted(Prediction.ResidualDifference).Where(double.IsFinite).Sum(residual => residual * residual)
        );
    }

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void One_new_row_is_predicted_with_the_levels_and_effects_of_the_fit(string name)
    {
        var fit = EveryModel.Named(name, "y", "c.x1##i.job").Estimate(Staff).Succeeds();
        var row = Dataset.Of(Staff.Columns.Select(column => Column.Of(column.Name, [column[49]]))).Succeeds();
        Assert.All(
            fit.Predictions.Except([Prediction.LinearDifference, Prediction.ResidualDifference]),
            kind => Match([fit.Predicted(kind)[49]], fit.Predicted(kind, row))
        );
    }

    [Fact]
    public void A_new_level_is_missing_and_never_the_base()
    {
        var fit = Staff.Fit(new LinearRegression("y", "x1 i.job")).Succeeds();
        var data = Data(("x1", [1, 1, 1]), ("job", [1, 4, double.NaN]));
        Assert.All(
            [Prediction.Linear, Prediction.StandardError],
            kind => Assert.Equal([false, true, true], fit.Predicted(kind, data).Select(double.IsNaN))
        );
        Assert.Contains(
            fit.Postestimate(new Predict("p") { Data = data }).Succeeds().Notes,
            note => note.Kind == NoteKind.MissingProduced
        );
    }

    [Fact]
    public void Text_levels_and_panels_are_matched_by_their_text()
    {
        var data = Dataset
            .Of(Column.OfText("firm", ["Acme", "General Motors"]), Column.Of("value", [1, 3078.5]))
            .Succeeds();
        var indicators = Grunfeld.Fit(new LinearRegression("invest", "value firm")).Succeeds();
        var within = Grunfeld.Fit(new FixedEffects("invest", "value")).Succeeds();
        Assert.All(
            [indicators.Predicted(null, data), within.Predicted(Prediction.LinearWithPanelEffect, data)],
            values =>
            {
                Assert.Equal(double.NaN, values[0]);
                Close(indicators.Predicted()[0], values[1]);
            }
        );
    }

    [Fact]
    public void Rows_outside_the_sample_get_an_index_but_their_panels_no_effect()
    {
        var fit = Staff.Fit(new FixedEffects("y", "x1") { Where = "id > 1" }).Succeeds();
        Assert.DoesNotContain(double.NaN, fit.Predicted());
        Assert.Equal(
            Staff.Values("id").Select(id => id == 1),
            fit.Predicted(Prediction.PanelEffect).Select(double.IsNaN)
        );
    }

    [Fact]
    public void A_condition_leaves_the_other_rows_missing() =>
        Assert.Equal(
            Staff.Values("t").Select(t => t == 2),
            Staff
                .Fit(new FixedEffects("y", "x1"))
                .Postestimate(new Predict("p") { Where = "t == 2" })
                .Succeeds()
                .Values("p")
                .Select(double.IsFinite)
        );

    [Fact]
    public void Impossible_predictions_are_refused()
    {
        var fit = Staff.Fit(new LinearRegression("y", "x1 x2"));
        fit.Postestimate(new Predict("u", Prediction.PanelEffect))
            .Fails("PanelEffect", "Linear, StandardError, Residual");
        fit.Postestimate(new Predict("x1")).Fails("'x1'");
        fit.Postestimate(new Predict("p") { Data = Data(("x1", [1])) }).Fails("'x2'");
    }
}
