using LanguageExt;
using PureEcon.Binary;

namespace PureEcon.Properties;

/// <summary>Probits with a varying scale or endogenous regressors, and the local logit.</summary>
public class EndogenousBinaryLaws : ISuites
{
    private static readonly BernoulliFamily Normal = new(Link.Probit);
    private static readonly DataProcess Exogenous = new RowProcess { Units = 800, Seed = 7 }
        .Normal("x1")
        .Normal("z1")
        .Normal("z2");

    private static readonly DataProcess Scaled = Exogenous
        .Draw("y", Normal, "(0.3 + 0.8*x1) / exp(0.4*z1)")
        .WithTruth(("x1", 0.8), ("_cons", 0.3), ("lnsigma:z1", 0.4));

    // The outcome's error is 0.6 v plus an independent part of standard deviation 0.8.
    private static readonly DataProcess Endogenous = Exogenous
        .Normal("v")
        .Then(new Generate("d", "0.3*x1 + 0.7*z1 + 0.5*z2 + v"))
        .Draw("y", Normal, "(0.2 + 0.4*x1 - 0.4*d + 0.6*v) / 0.8");

    private static readonly DataProcess Conditional = Endogenous.WithTruth(
        ("d", -0.5),
        ("x1", 0.5),
        ("d:z1", 0.7),
        ("/c_d", 0.75),
        ("/sigma_u", 1.25)
    );

    private static readonly HeteroskedasticProbit Heteroskedastic = new("y", "x1", "z1");
    private static readonly InstrumentalProbit Joint = new("y", "x1", "d", "z1 z2");
    private static readonly InstrumentalProbit TwoStep = Joint with { Method = ProbitMethod.TwoStep };
    private static readonly InstrumentalProbit Controlled = Joint with { Method = ProbitMethod.ControlFunction };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("heteroskedastic probit", new(Heteroskedastic, Scaled)),
            (
                "instrumental probit, joint",
                new(
                    Joint,
                    Endogenous.WithTruth(
                        ("d", -0.4),
                        ("x1", 0.4),
                        ("/athrho2_1", Math.Atanh(0.6)),
                        ("/lnsigma2", 0)
                    )
                )
                {
                    Samples = 120,
                }
            ),
            ("instrumental probit, two-step", new(TwoStep, Conditional) { Samples = 120 }),
            ("instrumental probit, control function", new(Controlled, Conditional) { Samples = 120 }),
        ];

    [Law]
    public Property A_varying_scale_never_lowers_the_likelihood_and_its_origin_rescales_the_slopes(int seed) =>
        (Scaled with { Seed = seed }).Obeys(data =>
            from probit in data.Fit(new Probit("y", "x1"))
            from fit in data.Fit(Heteroskedastic)
            from moved in data.Transform(new Replace("z1", "z1 + 2")).Fit(Heteroskedastic)
            let factor = Math.Exp(2 * Value(fit, "lnsigma:z1"))
            select Verdict.All(
                Verdict.That(fit.LogLikelihood >= probit.LogLikelihood, "The likelihood fell."),
                Verdict.Close("The slope", factor * Value(fit, "x1"), Value(moved, "x1"), 1e-5)
            )
        );

    [Law]
    public Property Exactly_identified_estimators_agree_up_to_scale(int seed) =>
        (Endogenous with { Seed = seed }).Obeys(data =>
            from joint in data.Fit(Joint with { Instruments = "z1" })
            from twoStep in data.Fit(TwoStep with { Instruments = "z1" })
            from controlled in data.Fit(Controlled with { Instruments = "z1" })
            let rho = Math.Tanh(Value(joint, "/athrho2_1"))
            select Verdict.All(
                Laws.SameValues<ModelFit>(twoStep, controlled),
                Verdict.Close("The slope", Value(joint, "d"), Value(twoStep, "d") * Math.Sqrt(1 - rho * rho), 1e-6),
                Laws.SameValues(Effects(joint), Effects(twoStep)),
                Laws.SameValues(Effects(joint), Effects(controlled))
            )
        );

    [Law]
    public Property The_order_of_endogenous_regressors_changes_nothing(bool twoStep) =>
        Endogenous
            .Normal("e")
            .Then(new Generate("d2", "z1 - z2 + 0.5*v + e"))
            .Obeys(data =>
            {
                var model = twoStep ? TwoStep : Joint;
                return Laws.SameEstimates(
                    data.Fit(model with { Endogenous = "d d2" }),
                    data.Fit(model with { Endogenous = "d2 d" }),
                    "d",
                    "d2",
                    "x1",
                    "d2:z1"
                );
            });

    [Theory]
    [InlineData(ProbitMethod.MaximumLikelihood)]
    [InlineData(ProbitMethod.TwoStep)]
    [InlineData(ProbitMethod.ControlFunction)]
    public void The_test_of_exogeneity_has_its_size(ProbitMethod method) =>
        Support.Holds(
            SamplingLaws.HasNominalSize(
                data => data.Fit(Joint with { Method = method }).Bind(fit => fit.Exogeneity.ToFin()),
                Exogenous
                    .Draw("d", new NormalFamily(), "z1 + z2", ("lnsigma", 0))
                    .Draw("y", Normal, "0.4*x1 - 0.4*d"),
                samples: 150
            )
        );

    [Law]
    public Property A_local_logit_with_a_wide_window_is_the_logit(int seed) =>
        (Scaled with { Seed = seed, Units = 150 })
            .Then(new Generate("high", "z2 > 0"))
            .Obeys(data =>
                from local in new LocalLogit("y", "x1 z1") { Dummies = "high", Bandwidths = [1e5] }.Run(data)
                from predicted in data.Fit(new Logit("y", "x1 z1 high")).Postestimate(new Predict("p"))
                from global in predicted.Column("p")
                select Verdict.All(
                    Enumerable
                        .Range(0, data.RowCount)
                        .Select(row => Verdict.Close("A probability", global[row], local.Fitted[row], 1e-6))
                )
            );

    [Fact]
    public void A_local_logit_has_the_same_bits_on_any_number_of_threads()
    {
        var data = (Scaled with { Units = 300 }).Simulate().ThrowIfFail();
        var model = new LocalLogit("y", "x1 z1") { Bandwidths = [0.3, 1] };
        Assert.Equal(
            model.Run(data, new() { Threads = 1 }).ThrowIfFail(),
            model.Run(data, new() { Threads = 4 }).ThrowIfFail()
        );
    }

    private static double Value(ModelFit fit, string term) => fit.Coefficients[term].ThrowIfFail().Value;

    private static Fin<Estimates> Effects(ModelFit fit) => fit.Postestimate(new Margins { Slopes = "d x1" });
}
