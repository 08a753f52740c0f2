using PureEcon.Linear;
using PureEcon.Panel;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Postestimation;

/// <summary>The figures are those of tests/known-answers/postestimation.R.</summary>
public class ContrastTests
{
    private static readonly LinearRegressionFit Fit = Regress("job##union x1");

    private static LinearRegressionFit Regress(string regressors) =>
        Staff.Fit(new LinearRegression("y", regressors)).Succeeds();

    private static Contrasts Jobs(ContrastOperator by) => Fit.Postestimate(new Contrast("job", by)).Succeeds();

    [Fact]
    public void Operators_match_emmeans()
    {
        Jobs(ContrastOperator.Reference).Has([0.657722202859, 0.862191216888], [0.225525926406, 0.256110072144]);
        Jobs(ContrastOperator.ReverseAdjacent)
            .Has([0.657722202859, 0.20446901403], [0.225525926406, 0.225244008469]);
        Jobs(ContrastOperator.Adjacent).HasValues([-0.657722202859, -0.20446901403]);
        Jobs(ContrastOperator.Against(2)).HasValues([-0.657722202859, 0.20446901403]);
        Jobs(ContrastOperator.GrandMean)
            .Has(
                [-0.506637806582, 0.151084396276, 0.355553410306],
                [0.142272727815, 0.123648805813, 0.142123780686]
            );
        Jobs(ContrastOperator.Helmert).Has([-0.759956709873, -0.20446901403], [0.213409091722, 0.225244008469]);
        Jobs(ContrastOperator.ReverseHelmert)
            .Has([0.657722202859, 0.533330115459], [0.225525926406, 0.213185671029]);
        Jobs(ContrastOperator.PolynomialInOrder)
            .Has([0.351988090348, -0.106832801138], [0.104556499123, 0.0874329090761]);
        Staff
            .Fit(new LinearRegression("y", "i.t") { Where = "inlist(t, 1, 2, 5)" })
            .Postestimate(new Contrast("t", ContrastOperator.Polynomial))
            .Succeeds()
            .Has([-0.0860840879848, 0.0847018706676], [0.150013586112, 0.151485905287]);
    }

    [Fact]
    public void Every_operator_gives_the_type_three_test() =>
        Assert.All(
            [
                ContrastOperator.Reference,
                ContrastOperator.GrandMean,
                ContrastOperator.Helmert,
                ContrastOperator.Polynomial,
            ],
            by => Close(6.40762560133, Jobs(by).Tests.Joint.Present().Statistic)
        );

    [Fact]
    public void Interactions_multiply_contrasts_and_levels_within_separate_them()
    {
        var crossed = Fit.Postestimate(
                new Contrast(("job", ContrastOperator.Reference), ("union", ContrastOperator.Reference))
            )
            .Succeeds();
        crossed.Has([-0.0774726546261, 0.244165614568], [0.453621438947, 0.513087625976]);
        Close(0.260946306816, crossed.Tests.Joint.Present().Statistic);

        var within = Fit.Postestimate(new Contrast("union") { Within = ["job"] }).Succeeds();
        within.Has(
            [0.25347422901, 0.176001574384, 0.497639843579],
            [0.363662365637, 0.26880139858, 0.361020716303]
        );
        Assert.Equal("r1vs0.union@2.job", within.Estimates.Names[1]);
        Assert.Equal(["union@1.job", "union@2.job", "union@3.job"], within.Tests.Tests.Select(test => test.Name));
        Close(within.Estimates[2].PValue, within.Tests.Tests[2].PValue);
        Assert.Equal(3, within.Tests.Joint.Present().DegreesOfFreedom);
    }

    [Fact]
    public void Slopes_are_compared_and_a_covariate_that_interacts_is_held_at_zero()
    {
        var fit = Regress("job##c.x1");
        fit.Postestimate(new Contrast("job") { Slope = "x1" })
            .Succeeds()
            .Has([-0.353140165885, 0.032072587709], [0.202685152747, 0.222547919732]);
        var intercepts = fit.Postestimate(new Contrast("job")).Succeeds();
        intercepts.HasValues([.. fit.Coefficients.Values.Take(2)]);
        intercepts.Noted(NoteKind.Caution, "'x1'");
    }

    [Fact]
    public void Contrasts_of_margins_are_changes_from_the_base_of_the_model()
    {
        var fit = Regress("ib2.job##c.x1");
        var contrasts = fit.Postestimate(new Margins { Levels = "job" })
            .Postestimate(new Contrast("job"))
            .Succeeds();
        contrasts.SameAs(fit.Postestimate(new Margins { Slopes = "job" }).Succeeds());
        Assert.Equal(["r1vs2.job", "r3vs2.job"], contrasts.Estimates.Names);

        Fit.Postestimate(new Margins { At = [Scenario.Of("x1", 1, 3)] })
            .Postestimate(new Contrast(Scenario.Factor, ContrastOperator.ReverseAdjacent))
            .Succeeds()
            .SameAs(Fit.Postestimate(new LinearCombination("2 * x1")).Succeeds());
    }

    [Theory]
    [InlineData(Adjustment.None, -0.239065721124, 0.3648420835)]
    [InlineData(Adjustment.Bonferroni, -0.33827223731, 1)]
    [InlineData(Adjustment.Sidak, -0.336841510531, 0.743761049848)]
    [InlineData(Adjustment.Scheffe, -0.350062880075, 0.662742562054)]
    public void Pairwise_intervals_match_emmeans(Adjustment adjustment, double low, double p)
    {
        var pair = Fit.Postestimate(new PairwiseComparisons("job") { Adjustment = adjustment })
            .Bind(pairs => pairs["3vs2.job"])
            .Succeeds();
        Match([low, p], [pair.Low, pair.PValue]);
    }

    [Fact]
    public void Pairs_of_margins_stay_within_their_term()
    {
        var pairs = Fit.Postestimate(new Margins { Levels = "job job#union" })
            .Postestimate(new PairwiseComparisons())
            .Succeeds();
        Assert.Equal(3 + 15, pairs.Count);
        Assert.Equal("1vs1.job#1vs0.union", pairs.Names[3]);
        Close(0.25347422901, pairs[3].Value);
    }

    [Fact]
    public void A_difference_can_be_estimable_when_its_margins_are_not()
    {
        Contrasts After(string regressors, string factor) =>
            Staff.Fit(new FixedEffects("y", regressors)).Postestimate(new Contrast(factor)).Succeeds();
        After("i.job z i.region", "job").SameAs(After("i.job", "job"));
        var absorbed = After("i.job i.pf", "pf");
        Assert.All(absorbed.Estimates.Values, value => Assert.True(double.IsNaN(value)));
        absorbed.Noted(NoteKind.Unavailable, "not estimable");
        Assert.True(absorbed.Tests.Joint.IsNone);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_contrast_that_the_model_rules_out_is_zero_and_has_no_test(bool unconditional)
    {
        var none = Staff
            .Fit(new LinearRegression("y", "i.job i.union x1") { Vce = Vce.Robust })
            .Postestimate(new Margins { Levels = "job#union", Unconditional = unconditional })
            .Postestimate(new Contrast(("job", ContrastOperator.GrandMean), ("union", ContrastOperator.Reference)))
            .Succeeds();
        Assert.All(none.Estimates, row => Assert.Equal((0, 0), (row.Value, row.StandardError)));
        none.Noted(NoteKind.Unavailable, "fixes");
    }

    [Fact]
    public void Separate_tests_adjust_as_p_adjust_does()
    {
        var fit = Regress("x1 union rw pw");
        TestFamily Under(Adjustment adjustment) =>
            fit.Postestimate(new SeparateTests("union", "rw", "pw") { Adjustment = adjustment }).Succeeds();
        Match(
            [0.134905683928, 0.502551893172, 0.0479803107155],
            Under(Adjustment.None).Tests.Select(test => test.PValue)
        );
        Match([0.404717051785, 1, 0.143940932147], Under(Adjustment.Bonferroni).Tests.Select(test => test.PValue));
        Match(
            [0.269811367857, 0.502551893172, 0.143940932147],
            Under(Adjustment.Holm).Tests.Select(test => test.PValue)
        );
        Assert.Equal(
            fit.Postestimate(new WaldTest("union", "rw", "pw")).Succeeds(),
            Under(Adjustment.Holm).Joint.Present()
        );
    }

    [Fact]
    public void Comparisons_that_make_no_sense_are_refused()
    {
        Fit.Postestimate(new Contrast("x1")).Fails("'x1'", "not a factor");
        Fit.Postestimate(new Contrast("job", ContrastOperator.Against(7))).Fails("7", "'job'");
        Fit.Postestimate(new Contrast("job") { Within = ["job"] }).Fails("twice");
        Fit.Postestimate(new Contrast()).Fails("no factor");
        Fit.Postestimate(new PairwiseComparisons()).Fails("no two margins");
        Fit.Postestimate(new PairwiseComparisons("job") { Adjustment = Adjustment.Holm }).Fails("Holm");
        Fit.Postestimate(new Margins { Levels = "job" })
            .Postestimate(new Contrast("union"))
            .Fails("'union'", "'job'");
        Fit.Postestimate(new Margins { Levels = "2.job" }).Postestimate(new Contrast("job")).Fails("two or more");
    }
}
