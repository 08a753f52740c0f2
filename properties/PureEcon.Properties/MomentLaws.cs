using FsCheck.Fluent;
using PureEcon.Counts;
using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Properties;

/// <summary>Estimators that rest on moment conditions.</summary>
public class MomentLaws : ISuites
{
    private static readonly FamilyProcess Counts = new(new PoissonFamily()) { Units = 600, Seed = 3 };

    /// <summary>The shock v moves both d and the outcome. Its effect on an exponential mean is one on average.</summary>
    private static DataProcess Endogenous(Family family, string index) =>
        new RowProcess { Units = 1000, Seed = 3 }
            .Normal("x1")
            .Normal("z1")
            .Normal("z2")
            .Normal("v")
            .Then(new Generate("d", "0.6*z1 + 0.4*z2 + 0.5*v"))
            .Draw("y", family, index)
            .WithTruth(("d", 0.4), ("x1", 0.3));

    public IEnumerable<(string, LawSuite)> Suites
    {
        get
        {
            var counts = Endogenous(new PoissonFamily(), "0.5 + 0.4*d + 0.3*x1 + 0.3*v");
            var model = new InstrumentalPoisson("y", "x1", "d", "z1 z2");
            return
            [
                (
                    "nonlinear least squares",
                    new(
                        new NonlinearLeastSquares("y", "exp({xb: x1 x2 _cons})"),
                        Counts with
                        {
                            Family = ExponentialFamily.Gaussian with { Link = Link.Log },
                        }
                    )
                ),
                (
                    "moments as a formula",
                    new(new MethodOfMoments(new Moment("y/exp({xb: d x1 _cons}) - 1", "x1 z1 z2")), counts)
                ),
                (
                    "multiplicative moments",
                    new(model with { Residual = CountResidual.Multiplicative, Steps = WeightSteps.One }, counts)
                ),
                (
                    "control function",
                    new(
                        model with
                        {
                            Residual = CountResidual.ControlFunction,
                        },
                        counts.WithTruth(("y:d", 0.4), ("y:x1", 0.3), ("/c_d", 0.6))
                    )
                    {
                        Regressor = null,
                    }
                ),
                (
                    "two-stage least squares",
                    new(
                        new InstrumentalVariables("y", "x1", "d", "z1 z2"),
                        Endogenous(ExponentialFamily.Gaussian, "0.4*d + 0.3*x1 + v")
                    )
                ),
                (
                    "system GMM",
                    new(
                        DynamicPanel.BlundellBond("y", "x").Collapsed() with
                        {
                            Vce = Vce.Robust,
                        },
                        new DynamicPanelProcess { Units = 500, Seed = 3 }
                    )
                    {
                        Regressor = "x",
                    }
                ),
            ];
        }
    }

    [Law]
    public Property Regressors_as_their_own_instruments_give_the_Poisson_estimates() =>
        Prop.ForAll(
            Counts.Variations(),
            process =>
                process.Obeys(data =>
                    from poisson in data.Fit(new Poisson("y", process.Regressors))
                    select Verdict.All(
                        from steps in Enum.GetValues<WeightSteps>()
                        let fit = data.Fit(
                            new InstrumentalPoisson("y", process.Regressors, Terms.None, Terms.None)
                            {
                                Steps = steps,
                            }
                        )
                        select Verdict.Of(
                            fit.Map(each =>
                                Verdict.Close(
                                    $"The slope after {steps}",
                                    poisson.Coefficients.Values[0],
                                    each.Coefficients.Values[0],
                                    1e-6
                                )
                            )
                        )
                    )
                )
        );

    [Law]
    public Property Linear_moments_give_linear_GMM(int seed) =>
        (Endogenous(ExponentialFamily.Gaussian, "d + v") with { Seed = seed, Units = 90 }).Obeys(data =>
            Verdict.All(
                new[] { Vce.Conventional, Vce.Robust, Vce.Cluster("cluster") }.Select(vce =>
                    Laws.SameEstimates(
                        new InstrumentalVariables("y", "x1", "d", "z1 z2")
                        {
                            Method = InstrumentMethod.Gmm(vce),
                        }.Estimate(data),
                        new MethodOfMoments(new Moment("y - {xb: d x1 _cons}", "x1 z1 z2")) { Vce = vce }.Estimate(
                            data
                        ),
                        "d",
                        "x1",
                        "_cons"
                    )
                )
            )
        );
}
