using LanguageExt;
using PureEcon.Linear;

namespace PureEcon.Properties;

public class PostestimationLaws
{
    [Law]
    public Property The_test_of_one_coefficient_is_its_squared_statistic(PanelProcess process) =>
        process.Obeys(data =>
            LinearModelLaws
                .Models(process)
                .Each(model =>
                    Verdict.Of(
                        from fit in model.Estimate(data)
                        from slope in fit.Coefficients["x1"]
                        from test in fit.Postestimate(new WaldTest("x1"))
                        select Verdict.All(
                            Verdict.Close(
                                "The statistic",
                                slope.Statistic * slope.Statistic,
                                test.Statistic,
                                1e-9 * test.Statistic
                            ),
                            Verdict.Close("The p-value", slope.PValue, test.PValue, 1e-8 * test.PValue)
                        )
                    )
                )
        );

    [Law]
    public Property The_slope_of_a_linear_term_is_its_coefficient(PanelProcess process) =>
        process.Obeys(data =>
            LinearModelLaws
                .Models(process)
                .Each(model =>
                    Verdict.Of(
                        from fit in model.Estimate(data)
                        from slope in fit.Coefficients["x1"]
                        from margin in fit.Postestimate(new Margins { Slopes = "x1" })
                        from function in fit.Postestimate(new NonlinearCombination("same", "ln(exp(x1))"))
                        select Verdict.All(Same(slope, margin[0]), Same(slope, function[0]))
                    )
                )
        );

    [Law]
    public Property The_overall_margin_of_least_squares_is_the_mean(PanelProcess process) =>
        process.Obeys(data =>
            from margin in data.Fit(new LinearRegression("y", "i.t##c.x1")).Postestimate(new Margins())
            from summary in data.Fit(new Summarize("y"))
            select Verdict.Close("The margin", summary.Variables[0].Mean, margin[0].Value, 1e-10)
        );

    [Law]
    public Property The_base_level_changes_no_margin_or_joint_test(PanelProcess process) =>
        process.Obeys(data =>
            from first in data.Fit(new LinearRegression("y", "i.t##c.x1"))
            from second in data.Fit(new LinearRegression("y", "ib2.t##c.x1"))
            let margins = new Margins { Levels = "t", Slopes = "x1" }
            from before in first.Postestimate(margins)
            from after in second.Postestimate(margins)
            from test in first.Postestimate(new JointTest("i.t#c.x1"))
            from retest in second.Postestimate(new JointTest("i.t#c.x1"))
            select Verdict.All([
                .. before.Zip(after, Same),
                Verdict.Close("The test", test.Statistic, retest.Statistic, 1e-8 * test.Statistic),
            ])
        );

    [Law]
    public Property The_base_level_changes_no_fitted_value_contrast_or_pairwise_difference(PanelProcess process) =>
        process.Obeys(data =>
        {
            Fin<(Estimate[] Comparisons, double Test, double[] Fitted)> Under(string regressors) =>
                from fit in data.Fit(new LinearRegression("y", regressors))
                from pairs in fit.Postestimate(new PairwiseComparisons("t"))
                from steps in fit.Postestimate(new Contrast("t", ContrastOperator.ReverseAdjacent))
                from bases in fit.Postestimate(new Contrast("t"))
                from fitted in fit.Postestimate(new Predict("fitted")).Bind(predicted => predicted.Column("fitted"))
                select (
                    pairs.Concat(steps.Estimates).ToArray(),
                    bases.Tests.Joint.Map(test => test.Statistic).IfNone(double.NaN),
                    fitted.Numbers.ToArray()
                );
            return from first in Under("i.t##c.x1")
                from second in Under("ib2.t##c.x1")
                select Verdict.All([
                    .. first.Comparisons.Zip(second.Comparisons, Same),
                    Verdict.Close("The joint test", first.Test, second.Test, 1e-8 * first.Test),
                    .. first.Fitted.Zip(
                        second.Fitted,
                        (one, other) => Verdict.Close("A fitted value", one, other, 1e-9)
                    ),
                ]);
        });

    [Law]
    public Property Leverages_add_up_to_the_number_of_coefficients(PanelProcess process) =>
        process.Obeys(data =>
            from fit in data.Fit(new LinearRegression("y", "i.t x1") { Weights = Weights.Analytic("1 + x1^2") })
            from summary in fit.Postestimate(new Predict("h", Prediction.Leverage)).Fit(new Summarize("h"))
            select Verdict.Close("The trace", fit.Coefficients.Count, summary.Variables[0].Sum, 1e-9)
        );

    [Law]
    public Property The_unconditional_error_of_the_overall_margin_is_that_of_the_mean(PanelProcess process) =>
        process.Obeys(data =>
            from fit in data.Fit(new LinearRegression("y", "x1") { Vce = Vce.Robust })
            from margin in fit.Postestimate(new Margins { Unconditional = true })
            from summary in data.Fit(new Summarize("y"))
            let rows = fit.Observations
            let expected = summary.Variables[0].StandardDeviation * Math.Sqrt((rows - 1) / (rows - 2) / rows)
            select Verdict.Close("The standard error", expected, margin[0].StandardError, 1e-9 * expected)
        );

    private static Verdict Same(Estimate expected, Estimate actual) =>
        Verdict.All(
            Verdict.Close(expected.Term, expected.Value, actual.Value, Laws.Tolerance * expected.StandardError),
            Verdict.Close(
                $"The standard error of {expected.Term}",
                expected.StandardError,
                actual.StandardError,
                Laws.Tolerance * expected.StandardError
            )
        );
}
