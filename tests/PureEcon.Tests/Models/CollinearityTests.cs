using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

public class CollinearityTests
{
    [Fact]
    public void A_regressor_constant_within_panels_is_omitted_despite_weights_or_a_second_effect()
    {
        FixedEffects plain = new("y", "x1");
        Assert.All(
            [
                plain,
                plain with
                {
                    Weights = Weights.Analytic("pw"),
                },
                plain with
                {
                    Absorb = "plant",
                },
                plain with
                {
                    Absorb = "plant t",
                    Weights = Weights.Analytic("pw"),
                },
            ],
            model =>
            {
                var fit = Staff.Fit(model with { Regressors = "z x1" }).Succeeds();
                Assert.Equal(["z"], fit.Omitted);
                fit.Noted(NoteKind.TermOmitted, "'z'");
                fit.SameAs(Staff.Fit(model).Succeeds());
            }
        );
    }

    [Fact]
    public void A_regressor_that_two_effects_span_only_together_is_omitted() =>
        Assert.Equal(
            ["age"],
            StaffAfter(new Generate("age", "30 + 7 * z + t"))
                .Fit(new FixedEffects("y", "age x1") { Absorb = "t" })
                .Succeeds()
                .Omitted
        );

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void A_combination_of_earlier_regressors_is_omitted_and_not_counted(string name)
    {
        var data = StaffAfter(new Generate("mix", "0.1 * x1 - 0.7 * x2"), new Generate("flat", 0.1));
        var fit = EveryModel.Named(name, "y", "x1 x2 mix flat").Estimate(data).Succeeds();
        Assert.Equal(["mix", "flat"], fit.Omitted);
        fit.SameAs(EveryModel.Named(name).Estimate(data).Succeeds());
    }

    [Theory]
    [InlineData("z")]
    [InlineData("")]
    public void With_nothing_left_to_estimate_fixed_effects_fits_the_constant(string regressors)
    {
        var fit = Staff.Fit(new FixedEffects("y", regressors)).Succeeds();
        fit.HasValues([Staff.Values("y").Average()]);
        Assert.Equal(207, fit.ResidualDf());
        Assert.True(fit.ModelTest.IsNone);
    }

    [Fact]
    public void With_nothing_left_to_estimate_first_differences_refuses_in_words()
    {
        Staff.Fit(new FirstDifferences("y", "z")).Fails("Nothing is left", "'z'");
        Staff.Fit(new FirstDifferences("y", Terms.None)).Fails("neither regressors nor a constant");
    }

    [Fact]
    public void First_differences_omit_a_regressor_whose_changes_are_rounding_error()
    {
        var data = StaffAfter(new Generate("born", "(z + t / 10) - t / 10"));
        Assert.Equal(["born"], data.Fit(new FirstDifferences("y", "x1 born")).Succeeds().Omitted);
    }

    [Fact]
    public void A_regressor_is_listed_once_however_often_it_is_written() =>
        Assert.Equal(
            ["x1", "x2", "_cons"],
            Staff.Fit(new LinearRegression("y", "x1 x2 c.x1 x*")).Succeeds().Coefficients.Names
        );
}
