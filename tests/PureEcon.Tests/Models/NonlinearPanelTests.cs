using PureEcon.Counts;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

/// <summary>The figures are those that tests/known-answers/nonlinear-panels.R prints.</summary>
public class NonlinearPanelTests
{
    private const double Digits = 2e-6;

    private static readonly Dataset Panels = Dataset
        .Read(Fixture("panel-outcomes.csv"))
        .Transform(new DeclarePanel("id", "t"))
        .Succeeds();

    private static readonly GammaEffectsPoisson Gamma = new("count", "x z") { Exposure = "span" };
    private static readonly BetaEffectsNegativeBinomial Beta = new("count", "x z") { Exposure = "span" };
    private static readonly PanelFrontier Decaying = new("output", "x z") { Path = InefficiencyPath.Decaying };

    private static PopulationAveraged Gee(ExponentialFamily family, string outcome) =>
        new(outcome, "x z") { Family = family, Stopping = new(1e-11) };

    private static Dataset After(params ReadOnlySpan<IStep<Dataset, Dataset>> steps) =>
        Panels.Transform(steps).Succeeds();

    private static TFit Gives<TFit>(Model<TFit> model, double[] values, double[] errors, double[] robust)
        where TFit : ModelFit
    {
        var fit = Panels.Fit(model).Succeeds();
        Match(values, fit.Coefficients.Values, Digits);
        Match(errors, fit.Errors(), Digits);
        Match(robust, Panels.Fit(model with { Vce = Vce.Robust }).Succeeds().Errors(), Digits);
        return fit;
    }

    private static Script Tool(string commands) =>
        Script.Run($"import delimited \"{Fixture("panel-outcomes.csv")}\"; xtset id t; {commands}");

    [Fact]
    public void Binary_estimating_equations_match_geepack()
    {
        var logit = Gives(
            Gee(ExponentialFamily.Binomial(), "yes"),
            [0.5814906071, -0.374469695, -0.3488522089],
            [0.1311671558, 0.1430083117, 0.1483304065],
            [0.1343902191, 0.1332955859, 0.1507487157]
        );
        var probit = Gives(
            Gee(ExponentialFamily.Binomial() with { Link = Link.Probit }, "yes") with
            {
                Correlation = Correlation.Unstructured,
            },
            [0.3514507752, -0.2265081005, -0.2116925683],
            [0.07758165802, 0.0860119542, 0.09018411255],
            [0.07936335742, 0.07993926753, 0.09176469439]
        );
        Match(
            [0.1636313051, 0.1962324589],
            [logit.WorkingCorrelation[0, 1], probit.WorkingCorrelation[0, 1]],
            Digits
        );
        Assert.Equal(1, logit.Scale);
    }

    [Fact]
    public void Poisson_and_gamma_estimating_equations_match_geepack()
    {
        Gives(
            Gee(ExponentialFamily.Poisson, "count") with
            {
                Exposure = "span",
            },
            [0.4205220353, -0.2998226129, 0.4417868823],
            [0.02803392596, 0.03908119895, 0.04549446387],
            [0.04902850522, 0.06817409591, 0.08492140191]
        );
        Gives(
            Gee(ExponentialFamily.Gamma with { Link = Link.Log }, "amount"),
            [0.2818431521, 0.01943825358, 1.071022097],
            [0.03327930479, 0.07554022995, 0.0805197342],
            [0.03076554944, 0.07566573353, 0.08240332834]
        );
    }

    [Fact]
    public void The_gamma_effect_matches_its_integral()
    {
        var fit = Gives(
            Gamma,
            [0.4178431774, -0.3461871423, 0.3846135472, -0.9027645889],
            [0.03722539278, 0.07576142679, 0.07674437596, 0.1976441753],
            [0.05208779587, 0.07180614426, 0.08224834582, 0.1928235467]
        );
        Close(-633.3818755, fit.LogLikelihood);
        Close(2 * (751.0971481 - 633.3818755), fit.EffectsTest.Present().Statistic, Digits);
        Close(0.04385437771, fit.Predicted(Prediction.PanelEffect)[0], Digits);
    }

    [Fact]
    public void The_beta_effect_matches_its_integral()
    {
        var fit = Gives(
            Beta,
            [0.4540745073, -0.3433230493, 0.7189344486, 2.119929655, 1.659980496],
            [0.04828371196, 0.07056521734, 0.2953985301, 0.2592278421, 0.3147422555],
            [0.05059834033, 0.06649771391, 0.2775825612, 0.2226980604, 0.3391125077]
        );
        Close(-619.3722667, fit.LogLikelihood);
        Match(
            [2.338809565, 0.1783117619, -0.3079400646],
            new[] { Prediction.Mean, Prediction.Probability(2), Prediction.PanelEffect }.Select(kind =>
                fit.Predicted(kind)[0]
            ),
            Digits
        );
    }

    [Fact]
    public void Both_frontiers_match_their_likelihoods_in_R()
    {
        var invariant = Gives(
            new PanelFrontier("output", "x z"),
            [0.6192614528, 0.2795289675, 2.07104694, -0.04102992529, 2.187706284, 0.5132568686],
            [0.02074265915, 0.05810728188, 0.1043977674, 0.3846771015, 0.4300104578, 0.4701934226],
            [0.01898575383, 0.07735062624, 0.153965497, 0.4424162708, 0.4617038826, 0.5884076783]
        );
        var fit = Gives(
            Decaying,
            [0.6104852816, 0.2810811881, 2.067449806, -0.1059695559, 2.268252967, 0.3784575977, 0.07991203101],
            [0.01941221404, 0.0545794361, 0.08935630515, 0.38969503, 0.435071971, 0.4663594491, 0.01652101686],
            [0.0197443589, 0.07631886438, 0.1355679236, 0.4223702469, 0.4602121114, 0.5734399332, 0.02019823684]
        );
        Match([-189.2849663, -176.5059254], [invariant.LogLikelihood, fit.LogLikelihood]);
        Match(
            [0.6283103832, 0.6281670148, 0.54200923],
            new[] { Prediction.Inefficiency, Prediction.ModalInefficiency, Prediction.Efficiency }.Select(kind =>
                fit.Predicted(kind)[0]
            ),
            Digits
        );
    }

    [Fact]
    public void An_effect_with_no_variance_gives_the_pooled_fit_and_a_note()
    {
        var even = After(new Replace("count", "1 + mod(t, 2)"));
        var fit = even.Fit(new GammaEffectsPoisson("count", "x")).Succeeds();

        fit.Noted(NoteKind.Boundary, "pooled model");
        Assert.Equal(0, fit.EffectsTest.Present().Statistic);
        Match(
            even.Fit(new Poisson("count", "x")).Succeeds().Coefficients.Values,
            fit.Coefficients.Values.Take(2),
            1e-5
        );
    }

    [Fact]
    public void Counts_that_are_steady_within_panels_are_sent_to_the_Poisson_model() =>
        After(new Replace("count", "mod(id, 7) * 2 + mod(t, 2)"))
            .Fit(new BetaEffectsNegativeBinomial("count", "x"))
            .Fails("gamma effect");

    [Fact]
    public void A_frontier_says_when_its_inefficiency_is_nearly_normal_or_exponential()
    {
        var cost = new PanelFrontier("output", "x z") { Kind = FrontierKind.Cost };
        Panels.Fit(cost).Succeeds().Noted(NoteKind.Caution, "production or cost");

        var skewed = Panels.Fit(cost with { Outcome = "amount" }).Succeeds();
        skewed.Noted(NoteKind.Boundary, "exponential");
        Assert.All(skewed.Predicted(Prediction.Inefficiency), distance => Assert.InRange(distance, 0, 20));
    }

    [Fact]
    public void Bad_input_is_named()
    {
        var marked = After(new Generate("never", "count == 0 & id < 30"), new Generate("sure", "yes & id < 30"));
        marked.Fit(new GammaEffectsPoisson("count", "x never")).Fails("'never'");
        marked.Fit(Gee(ExponentialFamily.Binomial(), "yes") with { Regressors = "x sure" }).Fails("'sure'");
        Panels.Fit(Gee(ExponentialFamily.Binomial(), "count")).Fails("'count'", "at most 1");
        Panels.Fit(new GammaEffectsPoisson("x", "z")).Fails("'x'", "zero or more");
        Panels.Fit(Gamma with { Weights = Weights.Sampling("span") }).Fails("'span' changes within");
        After(new DeclarePanel("id")).Fit(Decaying).Fails("a time variable");
        After(new Keep("t == 1")).Fit(Decaying).Fails("more than one row");
    }

    [Fact]
    public void Rows_with_no_exposure_are_left_out_with_a_note()
    {
        var idle = After(new Replace("span", "span * (id != 1)"));
        idle.Fit(Gamma).Succeeds().Noted(NoteKind.RowsDropped, "offset");
        idle.Fit(Gee(ExponentialFamily.Poisson, "count") with { Exposure = "span" })
            .Succeeds()
            .Noted(NoteKind.RowsDropped, "offset");
    }

    [Fact]
    public void A_probability_that_rounds_to_one_adds_nothing()
    {
        var model = Gee(ExponentialFamily.Binomial() with { Link = Link.Cloglog }, "yes") with
        {
            Correlation = Correlation.Independent,
        };
        var far = After(new Replace("x", "cond(id == 1, 40, x)"), new Replace("yes", "yes | id == 1"));
        far.Fit(model)
            .Succeeds()
            .HasValues([.. far.Fit(model with { Where = "id > 1" }).Succeeds().Coefficients.Values]);
    }

    [Fact]
    public void A_correlation_that_is_not_positive_definite_is_reported()
    {
        // Periods 1 and 2 move together, and 2 and 3, but 1 and 3 oppositely. No panel has all three.
        double[] rows = [.. Enumerable.Range(0, 60).Select(row => (double)row)];
        var pairs = Data(("row", rows))
            .Transform(
                new Generate("id", "floor(row / 2)"),
                new Generate("t", "cond(mod(row, 2), 2 + (mod(id, 3) > 0), 1 + (mod(id, 3) == 1))"),
                new Generate(
                    "y",
                    "4 + cond(mod(id, 2), 2, -2) * cond(mod(id, 3) == 2 & t == 3, -1, 1) + (mod(row, 5) == 0)"
                ),
                new DeclarePanel("id", "t")
            )
            .Succeeds();
        var model = new PopulationAveraged("y", Terms.None) { Family = ExponentialFamily.Poisson };

        pairs
            .Fit(model with { Correlation = Correlation.Unstructured })
            .Succeeds()
            .Noted(NoteKind.Caution, "not positive definite");
        Panels
            .Fit(
                Gee(ExponentialFamily.Gamma with { Link = Link.Log }, "amount") with
                {
                    Correlation = Correlation.Stationary(),
                }
            )
            .Fails("not positive definite");
    }

    [Fact]
    public void Transitions_are_counted_within_panels()
    {
        var moves = Panels.Fit(new TabulateTransitions("yes")).Succeeds();
        Assert.Equal([84, 42, 38, 43], [.. moves.Counts.Row(0), .. moves.Counts.Row(1)]);

        var withGaps = new TabulateTransitions("yes") { Where = "t != 2" };
        Panels.Fit(withGaps).Succeeds().Noted(NoteKind.Caution, "across a gap");
        Assert.Equal(
            Panels.Values("t").Count(t => t == 4),
            Panels.Fit(withGaps with { ConsecutiveOnly = true }).Succeeds().Total
        );
        Panels.Fit(withGaps with { Where = "t == 1" }).Fails("two successive rows");
        Assert.Equal([100.0 * 42 / 126, 100.0 * 43 / 81], Tool("xttrans yes").Column("to1")[..2]);
    }

    [Theory]
    [InlineData("xtlogit yes x z, pa", "xtgee yes x z, family(binomial)")]
    [InlineData("xtprobit yes x z, pa corr(ar1)", "xtgee yes x z, f(b) l(probit) corr(ar 1)")]
    [InlineData("xtcloglog yes x z, pa eform", "xtgee yes x z, family(binomial) link(cloglog) eform")]
    [InlineData("xtpoisson count x z, pa exposure(span)", "xtgee count x z, family(poisson) offset(ln(span))")]
    [InlineData("xtnbreg count x z, pa vce(robust)", "xtgee count x z, family(nbinomial) vce(cluster id)")]
    public void Each_pa_option_is_an_xtgee(string named, string general)
    {
        var (left, right) = (Tool(named), Tool(general));
        Match(left.Column("estimate"), right.Column("estimate"));
        Match(left.Column("se"), right.Column("se"));
    }

    [Fact]
    public void The_tool_fits_the_closed_forms_and_predicts()
    {
        Tool("xtpoisson count x z, exposure(span)").Shows(Panels.Fit(Gamma).Succeeds().Coefficients);
        Tool("xtnbreg count x z, re exposure(span)").Shows(Panels.Fit(Beta).Succeeds().Coefficients);
        Close(0.54200923, Tool("xtfrontier output x z, tvd; predict double te, te; display te[1]").Value, Digits);
        Tool("xtfrontier output x z").IsRefused(3, "ti|tvd");
    }
}
