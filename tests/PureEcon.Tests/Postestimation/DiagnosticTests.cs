using PureEcon.Linear;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Postestimation;

/// <summary>The figures are those of postestimation.R and normality.py in tests/known-answers.</summary>
public class DiagnosticTests
{
    private static readonly LinearRegression Ols = new("y", "x1 x2");
    private static readonly LinearRegression Weighted = Ols with { Weights = Weights.Analytic("rw") };
    private static readonly HeteroskedasticityTest Listed = new() { Variables = "t i.job" };

    private static double Statistic(
        LinearRegression model,
        IStep<LinearRegressionFit, TestResult> test,
        Dataset data = null
    ) => (data ?? Staff).Fit(model).Postestimate(test).Succeeds().Statistic;

    private static double[] Influence(LinearRegression model, Dataset data = null)
    {
        Prediction[] kinds =
        [
            Prediction.ForecastStandardError,
            Prediction.ResidualStandardError,
            Prediction.Leverage,
            Prediction.StandardizedResidual,
            Prediction.StudentizedResidual,
            Prediction.CooksDistance,
        ];
        var fit = (data ?? Staff).Fit(model).Succeeds();
        return [.. kinds.Select(kind => fit.Predicted(kind, Staff)[4])];
    }

    private static IEnumerable<double> Inflation(LinearRegression model, bool uncentered = false) =>
        Staff
            .Fit(model)
            .Postestimate(new VarianceInflation { Uncentred = uncentered })
            .Succeeds()
            .Terms.Select(each => each.Factor);

    [Fact]
    public void Influence_measures_match_lm()
    {
        Match(
            [1.48975553988, 1.45417527762, 0.0241684115473, 0.310372659994, 0.309840809473, 0.00079527786888],
            Influence(Ols)
        );
        // Weights are scaled to average one, and R's are not, but a row's own error variance is the same.
        Match(
            [1.61611407218, 1.58317876756, 0.0205869335646, 0.286978439306, 0.286479091912, 0.000577036192354],
            Influence(Weighted)
        );
    }

    [Fact]
    public void A_row_that_fits_itself_has_no_standardized_residual()
    {
        var fit = StaffAfter(new Generate("first", "_n == 1")).Fit(Ols with { Regressors = "x1 first" }).Succeeds();
        Close(1, fit.Predicted(Prediction.Leverage)[0]);
        Assert.True(double.IsNaN(fit.Predicted(Prediction.StandardizedResidual)[0]));
    }

    [Fact]
    public void Tests_of_constant_variance_match_car_and_lmtest()
    {
        Match(
            [0.0382352583248, 2.81718050056],
            [Statistic(Ols, new HeteroskedasticityTest()), Statistic(Ols, Listed)]
        );
        Match(
            [0.0662090598865, 3.72210745777],
            [Statistic(Weighted, new HeteroskedasticityTest()), Statistic(Weighted, Listed)]
        );
        Close(
            0.346081166565,
            Statistic(
                Ols,
                new HeteroskedasticityTest { WithRegressors = true, Form = HeteroskedasticityForm.Studentized }
            )
        );
        Close(
            0.171318367217,
            Statistic(Ols, new HeteroskedasticityTest { Variables = "x1 x2", Form = HeteroskedasticityForm.F })
        );
        var white = Staff.Fit(Ols with { Regressors = "x1 x2 i.union" }).Postestimate(new WhiteTest()).Succeeds();
        Match([4.85253778779, 8], [white.Statistic, white.DegreesOfFreedom]);
    }

    [Fact]
    public void Reset_matches_lmtest()
    {
        Close(0.290103366619, Statistic(Ols, new ResetTest()));
        Close(0.901910245972, Statistic(Ols, new ResetTest { OfRegressors = true }));
        Close(428.845973943, Statistic(Ols with { Constant = false }, new ResetTest()));
    }

    [Fact]
    public void Inflation_factors_match_car()
    {
        Match([1.00610257022, 1.01742893088, 1.01144525958], Inflation(Ols with { Regressors = "x1 x2 t" }));
        Match([1.00142564517, 1.00498568595, 1.00375548175], Inflation(Weighted with { Regressors = "x1 x2 t" }));
        Match([9.4658180805, 8.87248122969, 1.34981212368], Inflation(Ols, uncentered: true));
    }

    [Fact]
    public void Frequencies_repeat_rows_and_origins_do_not_matter()
    {
        var counted = Ols with { Weights = Weights.Frequency("rf") };
        var expanded = Staff
            .TakeRows(Staff.Values("rf").SelectMany((count, row) => Enumerable.Repeat(row, (int)count)))
            .Succeeds();
        var shifted = StaffAfter(new Replace("x1", "x1 + 1e5"), new Replace("y", "y + 1e5"));
        Match(Influence(Ols, expanded), Influence(counted));
        Assert.All<IStep<LinearRegressionFit, TestResult>>(
            [Listed, new WhiteTest(), new ResetTest()],
            test =>
            {
                Close(Statistic(Ols, test, expanded), Statistic(counted, test));
                Close(Statistic(Ols, test), Statistic(Ols, test, shifted), 1e-7);
            }
        );
    }

    [Theory]
    [InlineData("y", -1.1682953195366257, -2.491530098824955, 7.5726361870018755, 7.185009681439158)]
    [InlineData("rw", -0.9199686158308571, -9.214554130699764, 85.75435008170982, 64.30133680667566)]
    public void Normality_matches_scipy(
        string name,
        double skewness,
        double kurtosis,
        double joint,
        double adjusted
    )
    {
        Normality Test(bool adjusts) =>
            Staff.Fit(new NormalityTest(name) { Adjusted = adjusts }).Succeeds().Variables[0];
        var plain = Test(false);
        Match(
            [skewness, kurtosis, joint, adjusted],
            [plain.Skewness.Statistic, plain.Kurtosis.Statistic, plain.Joint.Statistic, Test(true).Joint.Statistic]
        );
    }

    [Fact]
    public void Normality_is_tested_where_its_p_value_underflows()
    {
        var skewed = Data(("x", [.. Enumerable.Range(1, 20_000).Select(i => 1.0 / i)]));
        Assert.InRange(skewed.Fit(new NormalityTest("x")).Succeeds().Variables[0].Joint.Statistic, 2000, 1e6);
    }

    [Fact]
    public void The_sample_is_summarized_with_its_weights()
    {
        var summary = Staff
            .Fit(Weighted with { Regressors = "L.x1 i.union" })
            .Postestimate(new SummarizeSample())
            .Succeeds();
        var expected = Staff
            .Fit(new Summarize("y L.x1 union") { Where = "!missing(L.x1)", Weights = Weighted.Weights })
            .Succeeds();
        static double[] Figures(VariableSummary of) => [of.Count, of.Mean, of.StandardDeviation, of.Max];
        Assert.Equal(["y", "L.x1", "1.union"], summary.Variables.Select(each => each.Name));
        Match(expected.Variables.SelectMany(Figures), summary.Variables.SelectMany(Figures));
    }

    [Fact]
    public void Diagnostics_without_a_meaning_are_refused()
    {
        var leverage = new Predict("h", Prediction.Leverage);
        Staff.Fit(Ols with { Vce = Vce.Robust }).Postestimate(leverage).Fails("robust", "conventional");
        Staff.Fit(Ols with { Weights = Weights.Sampling("rw") }).Postestimate(leverage).Fails("sampling");
        Staff.Fit(Ols with { Absorb = "t" }).Postestimate(leverage).Fails("absorbed");
        Staff.Fit(Ols with { Absorb = "t" }).Postestimate(new WhiteTest()).Fails("absorbed");
        Staff.Fit(Ols with { Weights = Weights.Sampling("rw") }).Postestimate(Listed).Fails("sampling");
        Staff.Fit(Ols).Postestimate(Listed with { Variables = "L.x1" }).Fails("'L.x1'", "missing");
        Staff.Fit(Ols with { Regressors = "i.job" }).Postestimate(new ResetTest()).Fails("add nothing");
        Staff
            .Fit(Ols with { Regressors = Terms.None })
            .Postestimate(new HeteroskedasticityTest())
            .Fails("constant");
        Staff.Fit(Ols with { Where = "_n < 7" }).Postestimate(new WhiteTest()).Fails("use up");
        Staff.Fit(Ols with { Constant = false }).Postestimate(new VarianceInflation()).Fails("uncentered");
        StaffAfter(new Replace("y", "x1 + x2")).Fit(Ols).Postestimate(Listed).Fails("exactly");
        Staff.Fit(new NormalityTest("y") { Where = "_n < 8" }).Fails("'y'", "fewer than 8");
    }
}
