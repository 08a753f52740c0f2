using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Properties;

/// <summary>Cases in which two panel estimators must coincide.</summary>
public class PanelIdentities
{
    [Law]
    public Property Fixed_effects_are_least_squares_with_indicators(PanelProcess process) =>
        process.Obeys(data =>
            Laws.SameEstimates(
                new LinearRegression("y", process.Regressors + "i.id").Estimate(data),
                new FixedEffects("y", process.Regressors).Estimate(data),
                process.SlopeNames()
            )
        );

    [Law]
    public Property Absorbing_factors_is_entering_their_indicators(PanelProcess process, bool robust) =>
        process.Obeys(data =>
            from crossed in data.Transform(
                new Generate("age", "mod(id, 4) + t"),
                new Generate("site", "mod(id*t + floor(id/5), 6)")
            )
            let model = new FixedEffects("y", process.Regressors) { Vce = robust ? Vce.Robust : Vce.Conventional }
            select Laws.SameEstimates(
                (model with { Regressors = "i.t i.age i.site" + process.Regressors }).Estimate(crossed),
                (model with { Absorb = "t age site" }).Estimate(crossed),
                process.SlopeNames()
            )
        );

    [Law]
    public Property A_constant_for_each_panel_leaves_the_within_slopes_alone(PanelProcess process) =>
        process.Obeys(data =>
            from moved in data.Transform(new Replace("y", "y + 100*sin(id)"))
            let model = new FixedEffects("y", process.Regressors)
            select Laws.SameEstimates(model.Estimate(data), model.Estimate(moved), process.SlopeNames())
        );

    [Law]
    public Property Adding_panel_means_to_random_effects_gives_the_within_slopes(PanelProcess process) =>
        process.Obeys(data =>
            Laws.SameValues(
                new FixedEffects("y", process.Regressors).Estimate(data),
                new CorrelatedRandomEffects("y", process.Regressors).Estimate(data),
                process.SlopeNames()
            )
        );

    [Law]
    public Property Random_effects_without_variance_are_pooled_least_squares(PanelProcess process) =>
        process.Obeys(data =>
            // With its panel means removed, the outcome has less variance between panels than chance would give.
            from flat in data.Transform(
                new GroupStatistic("mean", Statistic.Mean, "y") { By = "id" },
                new Replace("y", "y - mean")
            )
            let pooled = new LinearRegression("y", process.Regressors).Estimate(flat)
            select Laws.SameEstimates(pooled, new RandomEffects("y", process.Regressors).Estimate(flat))
        );

    [Law]
    public Property With_two_periods_first_differences_are_fixed_effects(PanelProcess process) =>
        process.Obeys(data =>
            Laws.SameEstimates(
                new FixedEffects("y", process.Regressors) { Where = "t <= 2" }.Estimate(data),
                new FirstDifferences("y", process.Regressors) { Where = "t <= 2" }.Estimate(data),
                process.SlopeNames()
            )
        );

    [Law]
    public Property On_a_balanced_panel_the_adjustments_for_imbalance_change_nothing(PanelProcess process) =>
        (process with { AbsentShare = 0 }).Obeys(data =>
            Verdict.All(
                Laws.SameEstimates(
                    new RandomEffects("y", process.Regressors).Estimate(data),
                    new RandomEffects("y", process.Regressors) { Method = ComponentsMethod.SwamyArora }.Estimate(
                        data
                    )
                ),
                Laws.SameEstimates(
                    new BetweenEffects("y", process.Regressors).Estimate(data),
                    new BetweenEffects("y", process.Regressors) { WeightBySize = true }.Estimate(data)
                )
            )
        );

    [Law]
    public Property On_a_balanced_panel_exchangeable_GEE_is_maximum_likelihood(PanelProcess process) =>
        (process with { AbsentShare = 0, EffectLoading = 0, EffectDeviation = 2 }).Obeys(data =>
            Laws.SameValues(
                new MaximumLikelihoodRandomEffects("y", process.Regressors).Estimate(data),
                new PopulationAveraged("y", process.Regressors) { Stopping = new(1e-11) }.Estimate(data),
                [.. process.SlopeNames(), "_cons"]
            )
        );

    [Law]
    public Property Independent_GEE_is_least_squares(PanelProcess process) =>
        (process with { AbsentShare = 0 }).Obeys(data =>
            new[]
            {
                Correlation.Independent,
                Correlation.Fixed(Matrix.Create(process.Periods, process.Periods, (i, j) => i == j ? 1 : 0)),
            }
                .Select(correlation => new PopulationAveraged("y", process.Regressors)
                {
                    Correlation = correlation,
                    SmallSampleScale = true,
                })
                .Each(model =>
                    Laws.SameEstimates(
                        new LinearRegression("y", process.Regressors).Estimate(data),
                        model.Estimate(data)
                    )
                )
        );

    [Law]
    public Property With_two_periods_every_estimated_correlation_structure_is_the_same(PanelProcess process) =>
        (process with { Periods = 2, EffectDeviation = 0.5 }).Obeys(data =>
        {
            var exchangeable = new PopulationAveraged("y", process.Regressors) { Stopping = new(1e-11, 1000) };
            return new[]
            {
                Correlation.Autoregressive(),
                Correlation.Stationary(),
                Correlation.Nonstationary(),
                Correlation.Unstructured,
            }
                .Select(correlation => exchangeable with { Correlation = correlation })
                .Each(model => Laws.SameEstimates(exchangeable.Estimate(data), model.Estimate(data)));
        });

    [Law]
    public Property The_outcome_is_the_prediction_plus_both_errors(PanelProcess process) =>
        process.Obeys(data =>
            LinearModelLaws
                .Models(process)
                .Where(model =>
                    model
                        is FixedEffects { Absorb.IsEmpty: true }
                            or BetweenEffects
                            or RandomEffects
                            or MaximumLikelihoodRandomEffects
                            or CorrelatedRandomEffects
                )
                .Each(model =>
                    Verdict.Of(
                        from fit in model.Estimate(data)
                        from first in fit.Postestimate(new Predict("xb"))
                        from second in fit.Postestimate(new Predict("u", Prediction.PanelEffect) { Data = first })
                        from third in fit.Postestimate(
                            new Predict("e", Prediction.IdiosyncraticResidual) { Data = second }
                        )
                        from wrong in third.Transform(new Drop("abs(y - xb - u - e) < 1e-10"))
                        select Verdict.That(wrong.RowCount == 0, "The parts do not add up.")
                    )
                )
        );

    [Law]
    public Property The_likelihood_is_no_lower_than_that_of_the_models_it_nests(PanelProcess process) =>
        process.Obeys(data =>
            from fit in data.Fit(new MaximumLikelihoodRandomEffects("y", process.Regressors))
            select Verdict.That(
                fit.LogLikelihood >= fit.PooledLogLikelihood
                    && fit.NullLogLikelihood.Exists(restricted => fit.LogLikelihood >= restricted),
                $"{fit}"
            )
        );
}
