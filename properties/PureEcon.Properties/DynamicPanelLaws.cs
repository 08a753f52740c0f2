using FsCheck.Fluent;
using LanguageExt;
using PureEcon.Panel;
using static PureEcon.Panel.InstrumentSet;

namespace PureEcon.Properties;

/// <summary>Identities of dynamic panel GMM that hold in every sample.</summary>
public class DynamicPanelLaws
{
    private static readonly DynamicPanel Difference = DynamicPanel.ArellanoBond("y", "x");
    private static readonly DynamicPanel LevelsToo = DynamicPanel.BlundellBond(
        "y",
        "",
        instrumented: [InstrumentedTerms.Predetermined("x")]
    );

    private static readonly DynamicPanel[] Models =
    [
        .. Variants(Difference),
        .. Variants(LevelsToo),
        LevelsToo.Collapsed(),
    ];

    [Law]
    public Property A_constant_alone_in_levels_changes_no_slope() =>
        ForPanels(data =>
            Verdict.All(
                Variants(Difference)
                    .Each(model =>
                        Laws.SameValues(
                            ((DynamicPanel)model with { Constant = false }).Estimate(data),
                            model.Estimate(data),
                            "L.y",
                            "x"
                        )
                    ),
                Laws.ResidualsAreOrthogonal(Difference, data, Prediction.Residual, 1)
            )
        );

    [Law]
    public Property Deviations_and_differences_agree_on_a_balanced_panel_with_every_lag() =>
        ForPanels(
            data =>
                Variants(new("y", "L.y x", GmmForDifferences("y"), GmmForDifferences("x", 1)))
                    .Where(model => model.TwoStep || model.Vce == Vce.Robust)
                    .Each(model =>
                    {
                        var expected = data.Fit((DynamicPanel)model);
                        var actual = data.Fit(
                            (DynamicPanel)model with
                            {
                                Transformation = PanelTransformation.ForwardDeviations,
                            }
                        );
                        return Verdict.All(
                            Laws.SameEstimates(model.Estimate(data), actual.Map(fit => (ModelFit)fit)),
                            SameTests(expected, actual)
                        );
                    }),
            balanced: true
        );

    [Law]
    public Property The_units_order_and_repetition_of_instruments_change_nothing() =>
        ForPanels(data =>
            Variants(LevelsToo)
                .Each(model =>
                {
                    var rewritten = (DynamicPanel)model with
                    {
                        Instruments =
                        [
                            GmmForLevels("x", 0),
                            GmmForDifferences("x", 1),
                            GmmForLevels("z y"),
                            GmmForDifferences("z"),
                            GmmForDifferences("L.y", 1),
                        ],
                    };
                    return Laws.SameEstimates(
                        model.Estimate(data),
                        data.Transform(new Generate("z", "-1e5 * y")).Bind(more => rewritten.Estimate(more))
                    );
                })
        );

    [Law]
    public Property The_numbering_of_rows_panels_and_periods_changes_nothing() =>
        ForPanels(data =>
        {
            var renumbered = data.Transform(
                new Generate("unit", "-7 * id"),
                new Generate("year", "1950 + 5 * t"),
                new DeclarePanel("unit", "year") { Delta = 5 }
            );
            return Models.Each(model =>
                Verdict.All(
                    Laws.IgnoresRowOrder(model, data),
                    Laws.SameEstimates(model.Estimate(data), renumbered.Bind(other => model.Estimate(other)))
                )
            );
        });

    [Law]
    public Property Estimates_follow_the_units_of_an_exogenous_regressor() =>
        ForPanels(data =>
            Variants(Difference)
                .Each(model =>
                    Verdict.All(
                        Laws.FollowsRegressorScale(model, data, "x", 1e6),
                        Laws.IgnoresRegressorOrigin(model, data, "x", 1e6)
                    )
                )
        );

    [Law]
    public Property An_exactly_identified_model_gains_nothing_from_a_second_step() =>
        ForPanels(data =>
        {
            var model = DynamicPanel.ArellanoBond("y", "x", instrumentLags: 1).Collapsed() with
            {
                Vce = Vce.Robust,
            };
            return Verdict.All(
                Laws.SameEstimates(model.Estimate(data), (model with { TwoStep = true }).Estimate(data)),
                Verdict.That(
                    data.Fit(model).Postestimate(new SarganTest()).IsFail,
                    "Sargan's test has nothing to test."
                )
            );
        });

    [Law]
    public Property The_variance_changes_no_coefficient_and_clusters_of_one_panel_are_robust() =>
        ForPanels(data =>
            Models.Each(model =>
            {
                var robust = (model with { Vce = Vce.Robust }).Estimate(data);
                return Verdict.All(
                    Laws.SameValues(model.Estimate(data), robust),
                    Laws.SameEstimates(robust, (model with { Vce = Vce.Cluster("id") }).Estimate(data))
                );
            })
        );

    [Law]
    public Property Weights_repeat_panels_or_are_relative() =>
        ForPanels(data =>
            Models.Each(model =>
                Verdict.All(
                    Laws.FrequenciesRepeatRows(
                        model,
                        data,
                        "weight",
                        new Generate("unit", "10 * id + copy"),
                        new DeclarePanel("unit", "t")
                    ),
                    Laws.IgnoresWeightScale(model, data, Weights.Sampling("weight"))
                )
            )
        );

    [Law]
    public Property Frequency_weights_give_the_tests_of_repeated_panels() =>
        ForPanels(data =>
        {
            var twice = data.TakeRows(Enumerable.Range(0, 2 * data.RowCount).Select(row => row / 2))
                .Transform(new Generate("unit", "2 * id + mod(_n, 2)"), new DeclarePanel("unit", "t"));
            return Verdict.All(
                Variants(Difference)
                    .Select(model =>
                        SameTests(twice.Fit(model), data.Fit(model with { Weights = Weights.Frequency(2) }))
                    )
            );
        });

    [Fact]
    public void Threads_change_no_bit()
    {
        var data = new DynamicPanelProcess { Units = 6000, AbsentShare = 0.1 }
            .Simulate()
            .ThrowIfFail();
        Support.Holds(
            Models
                .Append(Difference with { Vce = Vce.Bootstrap(6) })
                .Each(model => Laws.IgnoresThreads(model, data))
        );
    }

    private static DynamicPanel[] Variants(DynamicPanel model) =>
        [
            model,
            model with
            {
                Vce = Vce.Robust,
            },
            model with
            {
                TwoStep = true,
            },
            model with
            {
                TwoStep = true,
                Vce = Vce.Robust,
            },
        ];

    private static Property ForPanels(Func<Dataset, Verdict> law, bool balanced = false)
    {
        var processes =
            from seed in Gen.Choose(0, int.MaxValue - 1)
            from units in Gen.Choose(80, 150)
            from periods in Gen.Choose(5, 7)
            from absent in Gen.Elements(0, balanced ? 0 : 0.15)
            select new DynamicPanelProcess
            {
                Seed = seed,
                Units = units,
                Periods = periods,
                AbsentShare = absent,
                Heteroskedasticity = 0.3,
            };
        return Prop.ForAll(processes.ToArbitrary(), process => process.Obeys(law));
    }

    private static Verdict SameTests(Fin<DynamicPanelFit> expected, Fin<DynamicPanelFit> actual)
    {
        Func<DynamicPanelFit, Fin<TestResult>>[] tests =
        [
            fit => fit.Postestimate(new HansenTest()),
            fit => fit.SerialCorrelation.OfOrder(1),
            fit => fit.SerialCorrelation.OfOrder(2),
        ];
        return Verdict.All(
            tests.Select(test =>
                Verdict.Of(
                    from wanted in expected.Bind(test)
                    from got in actual.Bind(test)
                    select Verdict.Close(wanted.Name, wanted.Statistic, got.Statistic, 1e-6)
                )
            )
        );
    }
}
