using PureEcon.Binary;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The figures are from known-answers/binary-extensions.R, whose derivatives are numerical.</summary>
public class BinaryExtensionTests
{
    private const double Digits = 1e-5;
    private const string Big = "gen big = emp > 3";

    private static readonly Dataset Sized = Firms
        .Transform(
            new Generate("big", "emp > 3"),
            new Generate("s", "sector - 5"),
            new Generate("late", "year > 1980"),
            new Generate("w2", "2*w")
        )
        .Succeeds();

    private static readonly InstrumentalProbit Joint = new("big", "k", "w", "s year ys");
    private static readonly InstrumentalProbit TwoStep = Joint with { Method = ProbitMethod.TwoStep };
    private static readonly LocalLogit Local = new("big", "w ys") { Dummies = "late" };

    public static TheoryData<ProbitMethod> Methods => [.. Enum.GetValues<ProbitMethod>()];

    [Fact]
    public void Heteroskedastic_probit_matches_R()
    {
        var fit = Sized.Fit(new HeteroskedasticProbit("big", "w k", "s")).Succeeds();
        HasWage(fit, 0.02491324415, 0.2199460659);
        Close(-0.01024161781, fit.Coefficients["lnsigma:s"].Succeeds().Value, Digits);
        Close(-249.966628, fit.LogLikelihood, 1e-8);
        Close(0.1648840045, ((TestResult)fit.ConstantScaleTest).Statistic, Digits);
    }

    [Theory]
    [InlineData(
        "w",
        "s year ys",
        -1.60318883,
        0.4625354042,
        "corr(e.w,e.big)",
        0.461294435,
        -243.721624,
        11.39894376
    )]
    [InlineData(
        "w ys",
        "s year",
        -1.68936452,
        0.4670407974,
        "corr(e.ys,e.w)",
        -0.06276729249,
        1023.668716,
        12.73495003
    )]
    public void The_joint_likelihood_matches_R(
        string endogenous,
        string instruments,
        double slope,
        double error,
        string pair,
        double rho,
        double logLikelihood,
        double wald
    )
    {
        var fit = Assert.IsType<JointProbitFit>(
            Sized.Fit(new InstrumentalProbit("big", "k", endogenous, instruments)).Succeeds()
        );
        HasWage(fit, slope, error);
        Close(rho, ((Estimates)fit.Derived)[pair].Succeeds().Value, Digits);
        Close(logLikelihood, fit.LogLikelihood, 1e-8);
        Close(wald, ((TestResult)fit.Exogeneity).Statistic, Digits);
    }

    [Theory]
    [InlineData(ProbitMethod.TwoStep, -1.733321052, 0.625225685)]
    [InlineData(ProbitMethod.ControlFunction, -1.741923583, 0.586090312)]
    public void Estimators_in_two_steps_match_R(ProbitMethod method, double slope, double error) =>
        HasWage(Sized.Fit(Joint with { Method = method }).Succeeds(), slope, error);

    [Fact]
    public void The_local_logit_matches_R()
    {
        var fit = (Local with { Bandwidths = [6, 4], DummyWeights = [0.5] }).Run(Sized).Succeeds();
        Close(0.2417825297, fit.CrossValidation[0].MeanSquaredError, 1e-7);
        Close(0.2412278007, fit.CrossValidation[1].MeanSquaredError, 1e-7);
        Assert.Equal(4, fit.Bandwidth);
        Close(0.386611439, fit.Fitted[0], 1e-7);
    }

    [Fact]
    public void A_lambda_of_zero_fits_each_cell_alone()
    {
        var cells = (Local with { DummyWeights = [0] }).Run(Sized).Succeeds();
        var early = new LocalLogit("big", "w ys") { Where = "!late" }
            .Run(Sized)
            .Succeeds();
        Close(early.Fitted[0], cells.Fitted[0], 1e-7);
        Assert.Equal(
            Sized.Values("late").Select(late => late == 1),
            early.Fitted.Numbers.ToArray().Select(double.IsNaN)
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Predicts_the_structural_probability(ProbitMethod method)
    {
        var fit = Sized.Fit(Joint with { Method = method }).Succeeds();
        double First(Prediction? kind) => fit.Postestimate(new Predict("p", kind)).Succeeds().Values("p")[0];
        var scale = fit.Coefficients["/sigma_u"].Map(estimate => estimate.Value).IfFail(1);
        Close(Link.Probit.Mean(First(Prediction.Linear) / scale), First(null));
        Close(First(Prediction.Mean), First(Prediction.Probability(1)));
        Close(1 - First(Prediction.Mean), First(Prediction.Probability(0)));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Resampling_repeats_both_steps(ProbitMethod method)
    {
        var model = Joint with { Method = method };
        double Error(Vce vce) =>
            Sized.Fit(model with { Vce = vce }).Succeeds().Coefficients["w"].Succeeds().StandardError;
        Close(Error(Vce.Conventional), Error(Vce.Bootstrap(100, 1)), 0.3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Refuses_what_it_cannot_identify(ProbitMethod method)
    {
        var model = Joint with { Method = method };
        Sized.Fit(model with { Instruments = Terms.None }).Fails("underidentified", "'w'");
        Sized.Fit(model with { Endogenous = "w ys", Instruments = "s" }).Fails("underidentified", "'ys'");
        Sized.Fit(model with { Instruments = "w2" }).Fails("fits exactly");
        Sized.Fit(model with { Endogenous = "w w2" }).Fails("'w2'", "collinear");
        Sized.Fit(model with { Regressors = "k w" }).Fails("'w' is endogenous");
        Sized.Fit(model with { Endogenous = Terms.None }).Fails("No regressor is endogenous");
        Sized.Fit(model with { Endogenous = "i.sector" }).Fails("plain variables");
        Sized.Fit(model with { Where = "big" }).Fails("'big' is 1 in every row");
        Sized.Fit(model with { Regressors = "n" }).Fails("separation");
    }

    [Fact]
    public void Refuses_options_that_do_not_apply()
    {
        Sized.Fit(TwoStep with { Vce = Vce.Robust }).Fails("no robust");
        Sized.Fit(TwoStep with { Constraints = ["k = 1"] }).Fails("joint likelihood");
        Sized.Fit(Joint with { FirstStages = [new("k", "s")] }).Fails("first stage 'k'");
        Sized.Fit(new HeteroskedasticProbit("big", "w", Terms.None)).Fails("lnsigma");
        (Local with { Bandwidths = [0] }).Run(Sized).Fails("bandwidth");
        (Local with { DummyWeights = [2] }).Run(Sized).Fails("lambda");
        (Local with { Dummies = "sector" }).Run(Sized).Fails("'sector'", "0 and 1");
        (Local with { Continuous = "w w2" }).Run(Sized).Fails("'w2'", "collinear");
        (Local with { Where = "!late | _n == 5", DummyWeights = [0] }).Run(Sized).Fails("row 5");
    }

    [Fact]
    public void The_tool_translates_each_command()
    {
        var joint = Sized.Fit(Joint with { Instruments = "sector" }).Succeeds().Coefficients;
        Script.OnFirms($"{Big}; ivprobit big k (w = sector), first").Shows(joint);
        var scaled = Sized.Fit(new HeteroskedasticProbit("big", "w k", "sector")).Succeeds();
        Script
            .OnFirms($"{Big}; hetprobit big w k, het(sector); margins, dydx(sector)")
            .Shows(scaled.Postestimate(new Margins { Slopes = "sector" }).Succeeds());
        var local = Script.OnFirms($"{Big}; locreg big, logit continuous(w) generate(p); summarize p");
        Close(Sized.Values("big").Average(), local.Stat("mean"), 1e-6);
        Script.OnFirms($"{Big}; locreg big, logit continuous(w) generate(k)").IsRefused(8, "already exists");
    }

    private static void HasWage(ModelFit fit, double slope, double error)
    {
        var wage = fit.Coefficients["w"].Succeeds();
        Assert.Equal(slope, wage.Value, Digits * error);
        Close(error, wage.StandardError, Digits);
    }
}
