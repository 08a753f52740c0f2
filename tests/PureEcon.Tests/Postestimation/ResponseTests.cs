using System.Reflection;
using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Postestimation;

/// <summary>Formulas of predictions, other data and unconditional variances. The figures are those of tests/known-answers/postestimation.R.</summary>
public class ResponseTests
{
    private static readonly LinearRegression Ols = new("y", "x1 x2");
    private static readonly Expr Level = Expr.Exp(Prediction.Linear.ToExpr() / 10);
    private static readonly Margins Unconditional = new() { Response = Level, Unconditional = true };

    private static Estimates Of(Model model, Margins margins, Dataset data = null) =>
        model.Estimate(data ?? Staff).Postestimate(margins).Succeeds();

    [Fact]
    public void A_response_is_any_formula_of_predictions_variables_and_coefficients()
    {
        Of(Ols, new() { Response = Level }).Has([3.95024661591], [0.0359218662953]);
        Of(Ols, new() { Response = "exp((_b[_cons] + _b[x1] * x1 + _b[x2] * x2) / 10)", Slopes = "x1" })
            .SameAs(Of(Ols, new() { Response = Level, Slopes = "x1" }));
    }

    [Fact]
    public void A_nonlinear_prediction_has_the_errors_of_the_delta_method()
    {
        var step = new NonlinearPrediction("m", Level + "_b[x1] * z")
        {
            StandardError = "se",
            Interval = ("low", "high"),
            Where = "_n > 1",
        };
        var data = Staff.Fit(Ols).Postestimate(step).Succeeds();
        Match(
            [5.50116750911, 0.133376659545, 5.23855013395],
            [data.Values("m")[4], data.Values("se")[4], data.Values("low")[4]]
        );
        Assert.True(double.IsNaN(data.Values("high")[0]));
        Staff.Fit(Ols).Postestimate(step with { StandardError = "m" }).Fails("'m'");
        Staff
            .Fit(new FixedEffects("y", "x1"))
            .Postestimate(step with { Formula = Prediction.PanelEffect })
            .Fails("estimated effects");
        Staff.Transform(new Generate("m", Level)).Fails("needs a fit");
    }

    [Fact]
    public void A_prediction_has_lags()
    {
        var fit = Staff.Fit(new FirstDifferences("y", "x1 x2")).Succeeds();
        var change = fit.Postestimate(new NonlinearPrediction("change", Prediction.Linear.ToExpr().Difference()))
            .Succeeds();
        Assert.Equal(fit.Predicted(Prediction.LinearDifference), change.Values("change"));
    }

    [Fact]
    public void The_unconditional_variance_is_that_of_the_stacked_estimating_equations()
    {
        Of(Ols with { Vce = Vce.Robust }, Unconditional).Has([3.95024661591], [0.0489834327522]);
        var weighted = Ols with { Weights = Weights.Sampling("rw"), Vce = Vce.Cluster("region") };
        var members = Of(weighted, Unconditional with { Where = "union == 1" });
        members.Has([3.98738797234], [0.0947074048297]);
        Close(members[0].StandardError, Of(weighted, Unconditional with { Over = "union" })[1].StandardError);
        Of(weighted, Unconditional with { Data = StaffAfter(new Keep("union == 1"), new Sort("x1")) })
            .SameAs(members);
    }

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void A_constant_slope_gains_nothing_from_sampling_the_regressors(string name) =>
        Assert.All(
            [Vce.Robust, Vce.Cluster("region")],
            vce =>
            {
                var (model, slopes) = (EveryModel.Named(name) with { Vce = vce }, new Margins { Slopes = "x1 x2" });
                Of(model, slopes with { Unconditional = true }).SameAs(Of(model, slopes));
            }
        );

    [Fact]
    public void Unconditional_variances_follow_panels_frequencies_and_means()
    {
        var (robust, clustered) = (Ols with { Vce = Vce.Robust }, Ols with { Vce = Vce.Cluster("id") });
        var independent = new PopulationAveraged("y", "x1 x2")
        {
            Correlation = Correlation.Independent,
            Vce = Vce.Robust,
            SmallSampleRobust = true,
        };
        Of(independent, Unconditional).HasErrors(Of(clustered, Unconditional).Errors());

        var copies = Staff.Values("rf").SelectMany((count, row) => Enumerable.Repeat(row, (int)count));
        Of(robust with { Weights = Weights.Frequency("rf") }, Unconditional)
            .SameAs(Of(robust, Unconditional, Staff.TakeRows(copies).Succeeds()));

        Of(robust, new() { Unconditional = true, AtMeans = true })
            .SameAs(Of(robust, new() { Unconditional = true }));
    }

    [Fact]
    public void Other_data_need_only_the_variables_that_are_not_set()
    {
        var model = Ols with { Regressors = "x1 i.job" };
        var other = Of(model, new() { Levels = "job", Data = Data(("x1", [1, 3, double.NaN])) });
        other.SameAs(Of(model, new() { Levels = "job", At = [Scenario.Of("x1", 2)] }));
        other.Noted(NoteKind.RowsDropped, "x1");
        Assert.Equal(2, other.Observations.Present());
        Staff
            .Fit(model)
            .Postestimate(new Margins { Data = Data(("x1", [1]), ("job", [9])) })
            .Fails("'job'", "level");
    }

    [Fact]
    public void Responses_and_variances_that_make_no_sense_are_refused()
    {
        var fit = Staff.Fit(Ols).Succeeds();
        fit.Postestimate(Unconditional).Fails("robust");
        fit.Postestimate(new Margins { Response = Level, Prediction = Prediction.Linear }).Fails("Both");
        fit.Postestimate(new Margins { Response = Expr.Exp(Prediction.Leverage) }).Fails("Leverage");
        fit.Postestimate(new Margins { Response = Prediction.Mean }).Fails("no prediction Mean");
        fit.Postestimate(new Margins { Response = "_b[z]" }).Fails("'z'");
        Staff
            .Fit(Ols with { Vce = Vce.Robust, Where = "t > 1" })
            .Postestimate(Unconditional with { Data = Staff })
            .Fails("estimation sample");
    }

    [Fact]
    public void Predicting_the_estimation_data_keeps_the_offset_and_the_effects()
    {
        var (y, z) = (Staff.Values("y"), Staff.Values("z"));
        var offset = Staff
            .Fit(new PopulationAveraged("y", "") { Correlation = Correlation.Independent, Offset = "z" })
            .Succeeds();
        Match(z.Select(own => own + y.Average() - z.Average()), offset.Predicted(data: Staff));
        Close(y.Average(), offset.Postestimate(new Margins { Data = Staff }).Succeeds()[0].Value);

        var effects = Staff.Fit(new FixedEffects("y", "")).Succeeds();
        var means = Staff.Values("id").Select(id => y.Where((_, row) => Staff.Values("id")[row] == id).Average());
        Match(means, effects.Predicted(Prediction.LinearWithPanelEffect, Staff));
    }

    [Fact]
    public void Rescaling_a_regressor_leaves_the_statistic_of_its_slope_alone()
    {
        double Statistic(double unit)
        {
            var data = StaffAfter(new Generate("a", unit * (Expr)"37 + x1"), new Generate("b", "200 + x2"));
            return Of(
                Ols with
                {
                    Regressors = "c.a##c.b",
                },
                new() { Response = Expr.Logistic(Prediction.Linear.ToExpr() - 13), Slopes = "a" },
                data
            )[0].Statistic;
        }
        Match([Statistic(1), Statistic(1)], [Statistic(1e-6), Statistic(1e6)], 1e-6);
    }

    [Fact]
    public void What_a_result_holds_does_not_grow_with_the_rows()
    {
        long Held(int copies)
        {
            var data = Staff
                .TakeRows(Enumerable.Range(0, copies * Staff.RowCount).Select(row => row % Staff.RowCount))
                .Succeeds();
            var fit = data.Fit(Ols with { Regressors = "job##c.x1", Vce = Vce.Robust }).Succeeds();
            var margins = fit.Postestimate(Unconditional with { Slopes = "x1", Over = "union", Data = data })
                .Succeeds();
            var contrasts = margins.Postestimate(new Contrast("union")).Succeeds();
            return NumbersHeld((margins, contrasts), new(ReferenceEqualityComparer.Instance));
        }
        Assert.InRange(Held(1), 10, Staff.RowCount);
        Assert.Equal(Held(1), Held(20));
    }

    /// <summary>The total length of the arrays of numbers that can be reached from a value.</summary>
    private static long NumbersHeld(object value, HashSet<object> seen)
    {
        if (value is null or string or Pointer || value.GetType().IsPrimitive || !seen.Add(value))
            return 0;
        if (value is Array array)
            return array.GetType().GetElementType().IsPrimitive
                ? array.Length
                : array.Cast<object>().Sum(item => NumbersHeld(item, seen));
        var held = 0L;
        for (var type = value.GetType(); type is not null; type = type.BaseType)
            held += type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Sum(field => NumbersHeld(field.GetValue(value), seen));
        return held;
    }
}
