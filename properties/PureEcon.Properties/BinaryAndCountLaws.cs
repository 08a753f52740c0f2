using FsCheck.Fluent;
using PureEcon.Binary;
using PureEcon.Counts;

namespace PureEcon.Properties;

/// <summary>The named binary, count and generalized linear models.</summary>
public class BinaryAndCountLaws : ISuites
{
    private static readonly FamilyProcess Choices = Of(new BernoulliFamily(Link.Logit));
    private static readonly FamilyProcess Counts = Of(new PoissonFamily()) with { Intercept = 1 };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            Generalized("gamma", ExponentialFamily.Gamma with { Link = Link.Log, Dispersion = 0.3 }),
            Generalized(
                "inverse Gaussian",
                ExponentialFamily.InverseGaussian with
                {
                    Link = Link.Log,
                    Dispersion = 0.1,
                }
            ),
            Generalized(
                "Gaussian with a log link",
                ExponentialFamily.Gaussian with
                {
                    Link = Link.Log,
                    Dispersion = 2,
                }
            ),
            Generalized("binomial", ExponentialFamily.Binomial(5) with { Link = Link.Loglog }),
            Generalized("negative binomial of known alpha", ExponentialFamily.NegativeBinomial(0.5)),
            (
                "shares",
                new(
                    new FractionalResponse("y", "x1 x2"),
                    Of(ExponentialFamily.Binomial(4)).Then(new Replace("y", "y/4"))
                )
            ),
            Modified(new TruncatedCount("y", "x1 x2") { Lower = 1 }),
            Modified(new CensoredCount("y", "x1 x2") { Upper = 4 }),
            Modified(new HurdleCount("y", "x1 x2") { HurdleRegressors = Terms.None }),
            Modified(new ZeroInflatedCount("y", "x1 x2", Terms.None)),
        ];

    [Law]
    public Property Swapping_the_outcomes_negates_the_index_and_keeps_the_ROC_area() =>
        Prop.ForAll(
            Choices.Variations(),
            process =>
                process.Obeys(data =>
                    from fit in data.Fit(new Probit("y", "x1"))
                    from swapped in data.Transform(new Replace("y", "1 - y")).Fit(new Probit("y", "x1"))
                    from curve in fit.Postestimate(new ReceiverOperatingCharacteristic())
                    from other in swapped.Postestimate(new ReceiverOperatingCharacteristic())
                    select Verdict.All(
                        Verdict.Close(
                            "The slope",
                            fit.Coefficients.Values[0],
                            -swapped.Coefficients.Values[0],
                            1e-7
                        ),
                        Verdict.Close("The area", curve.Area, other.Area, 1e-12)
                    )
                )
        );

    [Law]
    public Property Logit_binomial_and_fractional_models_agree_on_binary_outcomes() =>
        Prop.ForAll(
            Choices.Variations(),
            process =>
                process.Obeys(data =>
                {
                    var logit = new Logit("y", "x1") { Vce = Vce.Robust }.Estimate(data);
                    return Verdict.All(
                        Laws.SameEstimates(logit, new FractionalResponse("y", "x1").Estimate(data)),
                        Laws.SameEstimates(
                            logit,
                            new GeneralizedLinear(ExponentialFamily.Binomial(), "y", "x1")
                            {
                                Vce = Vce.Robust,
                            }.Estimate(data)
                        )
                    );
                })
        );

    [Law]
    public Property With_one_indicator_every_link_fits_the_two_shares() =>
        Prop.ForAll(
            Choices.Variations(),
            process =>
                process.Obeys(drawn =>
                    from data in drawn.Transform(new Generate("d", "x1 > 0"))
                    from shares in data.Fit(new Linear.LinearRegression("y", "i.d"))
                        .Postestimate(new Margins { Levels = "d" })
                    select Verdict.All(
                        from link in new[]
                        {
                            Link.Logit,
                            Link.Probit,
                            Link.Cloglog,
                            Link.Loglog,
                            Link.Log,
                            Link.Identity,
                        }
                        let fitted = data.Fit(new FamilyRegression(new BernoulliFamily(link), "y", "i.d"))
                            .Postestimate(new Margins { Levels = "d" })
                        select Verdict.Of(
                            fitted.Map(each =>
                                Verdict.Close($"The {link} share", shares.Values[1], each.Values[1], 1e-6)
                            )
                        )
                    )
                )
        );

    [Law]
    public Property The_mean_slope_of_a_Poisson_fit_is_its_coefficient_times_the_mean_outcome() =>
        Prop.ForAll(
            Counts.Variations(),
            process =>
                process.Obeys(data =>
                    from fit in data.Fit(new Poisson("y", process.Regressors))
                    from slopes in fit.Postestimate(new Margins { Slopes = "x1" })
                    from y in data.Column("y")
                    select Verdict.Close(
                        "The mean slope",
                        fit.Coefficients.Values[0] * y.Numbers.ToArray().Average(),
                        slopes.Values[0],
                        1e-6
                    )
                )
        );

    [Law]
    public Property A_hurdles_likelihood_is_the_sum_of_its_parts() =>
        Prop.ForAll(
            Of(new Hurdle(new PoissonFamily())).Variations(),
            process =>
                process.Obeys(data =>
                    from whole in data.Fit(new HurdleCount("y", "x1"))
                    from any in data.Fit(new Logit("y", "x1"))
                    from size in data.Fit(new TruncatedCount("y", "x1") { Where = "y > 0" })
                    select Verdict.Close(
                        "The log likelihood",
                        any.LogLikelihood + size.LogLikelihood,
                        whole.LogLikelihood,
                        1e-8
                    )
                )
        );

    private static FamilyProcess Of(Family family) => new(family) { Units = 700, Seed = 11 };

    private static (string, LawSuite) Generalized(string name, ExponentialFamily family) =>
        (name, new(new GeneralizedLinear(family, "y", "x1 x2"), Of(family)) { Samples = 120 });

    private static (string, LawSuite) Modified(CountModel model) =>
        (model.GetType().Name, new(model, Counts with { Family = ((IFamilyModel)model).Family }) { Samples = 120 });
}
