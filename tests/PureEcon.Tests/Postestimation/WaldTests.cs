using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Postestimation;

/// <summary>Tests and combinations of estimates. The known figures are those of R's car.</summary>
public class WaldTests
{
    private static readonly LinearRegressionFit Fit = Staff
        .Fit(new LinearRegression("y", "x1 x2 i.job"))
        .Succeeds();

    private static void Gives(IStep<ModelFit, TestResult> step, int df, double[] statisticAndP)
    {
        var test = step.Run(Fit).Succeeds();
        Assert.Equal(df, test.DegreesOfFreedom);
        Match(statisticAndP, [test.Statistic, test.PValue]);
    }

    [Fact]
    public void Linear_restrictions_give_F_unless_chi_squared_is_asked_for()
    {
        var both = new WaldTest("x1 + 2 * x2 = 0", "2.job = 3.job");
        Gives(new WaldTest("x1 = 1"), 1, [6.15036340155, 0.0137674832405]);
        Gives(both, 2, [3.30020247589, 0.0384145984559]);
        Gives(both with { LargeSample = true }, 2, [6.60040495179, 0.0368757002049]);
    }

    [Fact]
    public void A_joint_test_covers_all_levels_of_a_factor()
    {
        Gives(new JointTest("i.job"), 2, [5.58297017284, 0.00422271058507]);
        Gives(new WaldTest("2.job = 3.job = 0"), 2, [5.58297017284, 0.00422271058507]);
        Gives(new JointTest("i.job") { Equal = true }, 1, [1.29248897695, 0.256628485151]);
    }

    [Fact]
    public void A_joint_test_of_an_interaction_takes_its_cells_in_either_order()
    {
        var fit = Staff.Fit(new RandomEffects("y", "job##c.x1")).Succeeds();
        var test = fit.Postestimate(new JointTest("c.x1#job")).Succeeds();
        Assert.Equal((TestDistribution.ChiSquared, 2), (test.Distribution, test.DegreesOfFreedom));
        Close(new WaldTest("2.job#c.x1", "3.job#c.x1").Run(fit).Succeeds().Statistic, test.Statistic);
    }

    [Fact]
    public void A_nonlinear_restriction_gives_chi_squared()
    {
        var test = new WaldTest("_b[x1] / _b[x2] = -2").Run(Fit).Succeeds();
        Assert.Equal(TestDistribution.ChiSquared, test.Distribution);
        Close(2.10852588228, test.Statistic);
    }

    [Fact]
    public void A_redundant_restriction_is_dropped_with_a_note()
    {
        var test = new WaldTest("2.job", "3.job", "2.job = 3.job");
        Gives(test, 2, [5.58297017284, 0.00422271058507]);
        test.Run(Fit).Succeeds().Noted(NoteKind.RestrictionDropped, "2.job = 3.job");
    }

    [Fact]
    public void Whether_a_restriction_is_redundant_does_not_depend_on_the_units()
    {
        var fit = StaffAfter(new Replace("x2", "x2 / 1e8")).Fit(new LinearRegression("y", "x1 x2 i.job"));
        var (expected, test) = (
            new WaldTest("x1", "x1 + x2").Run(Fit).Succeeds(),
            fit.Postestimate(new WaldTest("x1", "x1 + x2 / 1e8")).Succeeds()
        );
        Close(expected.Statistic, test.Statistic);
    }

    [Fact]
    public void Restrictions_on_margins_that_rest_on_one_coefficient_count_once()
    {
        var test = Fit.Postestimate(new Margins { At = [Scenario.Of("x2", 0, 1, 2)] })
            .Postestimate(new WaldTest("1._at = 2._at = 3._at"))
            .Succeeds();
        Assert.Equal(1, test.DegreesOfFreedom);
        Close(Fit.Coefficients[1].PValue, test.PValue);
    }

    [Fact]
    public void A_linear_combination_has_t_inference()
    {
        var row = Assert.Single(new LinearCombination("x1 + 2 * x2 - 1").Run(Fit).Succeeds());
        Match([-0.526699598307, 0.209977335899, 0.0127339709912], [row.Value, row.StandardError, row.PValue]);
    }

    [Fact]
    public void Nonlinear_combinations_have_delta_method_errors_and_z_inference()
    {
        var estimates = new NonlinearCombination([("ratio", "x1 / x2"), ("premium", "exp(3.job) - 1")])
            .Run(Fit)
            .Succeeds();
        estimates.Has([-3.29897444359, 1.20795798368], [0.894563426726, 0.54013878585]);
        Assert.True(estimates.DegreesOfFreedom.IsNone);
        Close(2.10852588228, new WaldTest("ratio = -2").Run(estimates).Succeeds().Statistic);
    }

    [Fact]
    public void Hypotheses_that_make_no_sense_are_refused()
    {
        new WaldTest("x1 = 0", "x1 = 1").Run(Fit).Fails("contradicts");
        new WaldTest("1 = 2").Run(Fit).Fails("restricts no coefficient");
        new WaldTest().Run(Fit).Fails("restricts no coefficient");
        new WaldTest("x11").Run(Fit).Fails("'x11'", "Did you mean 'x1'");
        new WaldTest("x1 =").Run(Fit).Fails("Cannot read");
        Fit.Postestimate(new JointTest("job")).Fails("i. before a factor");
        new LinearCombination("x1 * x2").Run(Fit).Fails("not linear");
        new NonlinearCombination("log", "ln(x2)").Run(Fit).Fails("undefined");
        new NonlinearCombination([("a", "x1"), ("a", "x2")]).Run(Fit).Fails("own name");
    }
}
