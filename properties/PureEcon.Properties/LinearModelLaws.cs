using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Properties;

/// <summary>The laws that every linear estimator obeys.</summary>
public class LinearModelLaws
{
    private static readonly Stopping Tight = new(Tolerance: 1e-11, MaxIterations: 1000);

    internal static Model[] Models(PanelProcess process) =>
        [
            new LinearRegression("y", process.Regressors),
            new LinearRegression("y", process.Regressors) { Absorb = "cluster t" },
            new FixedEffects("y", process.Regressors),
            new FixedEffects("y", process.Regressors) { Absorb = "t" },
            new BetweenEffects("y", process.Regressors),
            new BetweenEffects("y", process.Regressors) { WeightBySize = true },
            new RandomEffects("y", process.Regressors),
            new RandomEffects("y", process.Regressors) { Method = ComponentsMethod.SwamyArora },
            new MaximumLikelihoodRandomEffects("y", process.Regressors),
            new CorrelatedRandomEffects("y", process.Regressors),
            new FirstDifferences("y", process.Regressors),
            new PopulationAveraged("y", process.Regressors) { Stopping = Tight },
        ];

    private static IEnumerable<Model> WithVariances(IEnumerable<Model> models) =>
        models.SelectMany(
            model => new[] { Vce.Conventional, Vce.Robust, Vce.Cluster("cluster") },
            (model, vce) => model with { Vce = vce }
        );

    [Law]
    public Property Row_order_changes_nothing(PanelProcess process) =>
        process.Obeys(data =>
            WithVariances(Models(process)).Each(model => Laws.IgnoresRowOrder(model, data, process.Seed))
        );

    [Law]
    public Property A_coefficient_follows_the_scale_of_its_regressor(PanelProcess process, bool shrink) =>
        process.Obeys(data =>
            WithVariances(Models(process))
                .Each(model => Laws.FollowsRegressorScale(model, data, "x1", shrink ? 1e-6 : 1e6))
        );

    [Law]
    public Property Slopes_ignore_the_origin_of_a_regressor(PanelProcess process) =>
        process.Obeys(data => Models(process).Each(model => Laws.IgnoresRegressorOrigin(model, data, "x1", 1e4)));

    [Law]
    public Property Robust_means_clustered_by_panel(PanelProcess process) =>
        process.Obeys(data =>
            data.Transform(new Generate("same", "-id"))
                .Map(named =>
                    Models(process)
                        .Where(model => model is not LinearRegression)
                        .Each(model =>
                            Laws.SameEstimates(
                                (model with { Vce = Vce.Robust }).Estimate(named),
                                (model with { Vce = Vce.Cluster("same") }).Estimate(named)
                            )
                        )
                )
        );

    [Law]
    public Property Clusters_of_one_row_are_the_robust_variance(PanelProcess process) =>
        process.Obeys(data =>
            from numbered in data.Transform(new Generate("row", "_n"))
            let model = new LinearRegression("y", process.Regressors)
            select Verdict.All(
                Laws.SameEstimates(
                    (model with { Vce = Vce.Robust }).Estimate(numbered),
                    (model with { Vce = Vce.Cluster("row") }).Estimate(numbered)
                ),
                Laws.SameEstimates(
                    (model with { Vce = Vce.Hc2() }).Estimate(numbered),
                    (model with { Vce = Vce.Hc2("row") }).Estimate(numbered)
                )
            )
        );

    [Law]
    public Property Frequency_weights_repeat_rows(PanelProcess process) =>
        process.Obeys(data =>
            WithVariances(Models(process).Where(model => model is LinearRegression or FixedEffects))
                .Concat([
                    new LinearRegression("y", process.Regressors) { Vce = Vce.Hc2() },
                    new FixedEffects("y", process.Regressors) { Vce = Vce.Hc3() },
                ])
                .Each(model => Laws.FrequenciesRepeatRows(model, data, "weight", new DeclarePanel("id")))
        );

    [Law]
    public Property Frequency_weights_repeat_whole_panels_in_GEE(PanelProcess process) =>
        process.Obeys(data =>
            WithVariances(Models(process).OfType<PopulationAveraged>())
                .Each(model =>
                    Laws.FrequenciesRepeatRows(
                        model,
                        data,
                        "weight",
                        new Replace("id", "10*id + copy"),
                        new DeclarePanel("id", "t")
                    )
                )
        );

    [Law]
    public Property Importance_weights_repeat_whole_panels_in_the_likelihood(PanelProcess process) =>
        process.Obeys(data =>
            from doubled in data.TakeRows([
                    .. Enumerable.Range(0, data.RowCount),
                    .. Enumerable.Range(0, data.RowCount),
                ])
                .Transform(new Replace("id", "-id") { Where = "_n > _N/2" }, new Drop("id < 0 & weight != 2"))
            let model = new MaximumLikelihoodRandomEffects("y", process.Regressors)
            select Laws.SameEstimates(
                model.Estimate(doubled),
                (model with { Weights = Weights.Importance("1 + (weight == 2)") }).Estimate(data)
            )
        );

    [Law]
    public Property The_scale_of_weights_changes_nothing(PanelProcess process) =>
        process.Obeys(data =>
            Verdict.All(
                Models(process)
                    .Where(model => model is LinearRegression or FixedEffects or FirstDifferences)
                    .Each(model => Laws.IgnoresWeightScale(model, data, Weights.Analytic("weight"))),
                Models(process)
                    .Where(model => model is FixedEffects or PopulationAveraged)
                    .Each(model => Laws.IgnoresWeightScale(model, data, Weights.Sampling("weight")))
            )
        );

    [Law]
    public Property Least_squares_residuals_are_orthogonal_to_the_regressors(PanelProcess process) =>
        process.Obeys(data =>
            Verdict.All(
                Laws.ResidualsAreOrthogonal(
                    new LinearRegression("y", process.Regressors) { Weights = Weights.Analytic("weight") },
                    data,
                    Prediction.Residual,
                    1,
                    "x1"
                ),
                Laws.ResidualsAreOrthogonal(
                    new FixedEffects("y", process.Regressors) { Absorb = "t" },
                    data,
                    Prediction.IdiosyncraticResidual,
                    "x1",
                    "id == 1",
                    "id^2",
                    "t == 2"
                ),
                Laws.ResidualsAreOrthogonal(
                    new FirstDifferences("y", process.Regressors),
                    data,
                    Prediction.ResidualDifference,
                    "D.x1"
                ),
                // The errors left after shrinking the effects are the GLS residuals times the inverse covariance.
                Laws.ResidualsAreOrthogonal(
                    new RandomEffects("y", process.Regressors),
                    data,
                    Prediction.IdiosyncraticResidual,
                    1,
                    "x1"
                ),
                Laws.ResidualsAreOrthogonal(
                    new MaximumLikelihoodRandomEffects("y", process.Regressors),
                    data,
                    Prediction.IdiosyncraticResidual,
                    1,
                    "x1"
                )
            )
        );

    [Fact]
    public void One_thread_and_several_give_the_same_bits()
    {
        var process = new PanelProcess
        {
            Units = 9000,
            Periods = 8,
            AbsentShare = 0.2,
            Seed = 3,
        };
        Model[] resampled =
        [
            new FixedEffects("y", "x1") { Vce = Vce.Bootstrap(8, seed: 1) },
            new LinearRegression("y", "x1") { Vce = Vce.Jackknife("t") },
        ];
        Model[] illConditioned =
        [
            new FixedEffects("y", "x1 c.id#c.t c.id#c.id#c.t c.id#c.id#c.id#c.t c.t##c.t##c.t##c.t##c.t"),
        ];
        Support.Holds(
            Verdict.Of(
                process
                    .Simulate()
                    .Map(data =>
                        WithVariances(Models(process))
                            .Concat(resampled)
                            .Concat(illConditioned)
                            .Each(model => Laws.IgnoresThreads(model, data))
                    )
            )
        );
    }
}
