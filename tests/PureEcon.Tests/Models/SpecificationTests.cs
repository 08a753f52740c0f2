using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

/// <summary>Specifications and pipelines are values.</summary>
public class SpecificationTests
{
    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void Specifications_written_alike_are_equal_and_any_change_tells_them_apart(string name)
    {
        Model Write() =>
            EveryModel.Named(name, "y", "c.x1##i.job L(1/2).x2") with
            {
                Where = "t > 1",
                Weights = Weights.Analytic("2 * pw"),
                Vce = Vce.Cluster("region", "trade"),
            };
        Assert.Equal(Write(), Write());
        Assert.Equal(Write().GetHashCode(), Write().GetHashCode());
        Model[] changed =
        [
            Write() with
            {
                Where = "t > 2",
            },
            Write() with
            {
                Weights = Weights.Sampling("2 * pw"),
            },
            Write() with
            {
                Vce = Vce.Cluster("region"),
            },
            Write() with
            {
                ConfidenceLevel = 0.9,
            },
        ];
        Assert.DoesNotContain(Write(), changed);
    }

    [Fact]
    public void Options_that_hold_lists_or_matrices_compare_by_content()
    {
        static PopulationAveraged Write(double value) =>
            new("y", "x1")
            {
                Correlation = Correlation.Fixed(
                    Matrix.Of(
                        new[,]
                        {
                            { 1, value },
                            { value, 1 },
                        }
                    )
                ),
                Dispersion = Dispersion.Fixed(2),
                Offset = "ln(rw)",
            };
        Assert.Equal(Write(0.5), Write(0.5));
        Assert.NotEqual(Write(0.5), Write(0.4));
        Assert.NotEqual<Model>(new FixedEffects("y", "x1"), new RandomEffects("y", "x1"));
        Assert.NotEqual(new FixedEffects("y", "x1"), new FixedEffects("y", "x2"));
        Assert.Equal(new WaldTest("x1 = x2", "z"), new WaldTest("x1=x2", "z"));
        Assert.Equal(new NonlinearCombination("ratio", "x1 / x2"), new NonlinearCombination("ratio", "x1/x2"));
    }

    [Fact]
    public void A_pipeline_without_data_is_a_value_that_runs_as_its_steps_do()
    {
        var (transform, model) = (new Generate("lx", "ln(rw)"), new LinearRegression("y", "c.lx##c.x1"));
        IStep<Dataset, Estimates> Write(double at) =>
            Pipeline
                .Transform(transform with { Value = "ln(rw)" })
                .Fit(model with { Regressors = "c.lx##c.x1" })
                .Postestimate(new Margins { Slopes = "lx", At = [Scenario.Of("x1", 1, at)] });
        Assert.Equal(Write(2), Write(2));
        Assert.Equal(Write(2).GetHashCode(), Write(2).GetHashCode());
        Assert.NotEqual(Write(2), Write(3));
        Assert.Equal(
            Staff
                .Transform(transform)
                .Fit(model)
                .Postestimate(new Margins { Slopes = "lx", At = [Scenario.Of("x1", 1, 2)] })
                .Succeeds(),
            Staff.Fit(Write(2)).Succeeds()
        );
    }

    [Fact]
    public void A_fit_keeps_the_specification_that_it_was_given()
    {
        var model = new LinearRegression("y", "x1") { Weights = Weights.Importance("rw"), Vce = Vce.Robust };
        Assert.Equal(model, Staff.Fit(model).Succeeds().Specification);
    }

    [Fact]
    public void The_first_failure_is_the_result_of_a_pipeline() =>
        Staff
            .Transform(new Generate("a", "first"))
            .Fit(new FixedEffects("y", "second"))
            .Postestimate(new WaldTest("third"))
            .Fails("'first'");
}
