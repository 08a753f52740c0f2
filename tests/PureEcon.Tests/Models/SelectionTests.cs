using PureEcon.Binary;
using PureEcon.Categorical;
using PureEcon.Selection;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The data and the figures are from known-answers/selection.R, whose derivatives are numerical.</summary>
public class SelectionTests
{
    private const double Digits = 2e-6;

    private static readonly Dataset Rows = Dataset.Read(Fixture("selection.csv")).Succeeds();
    private static readonly SelectionEquation Seen = new("s", "x z");
    private static readonly Heckman Normal = new("y", "x", Seen);
    private static readonly HeckmanTwoStep TwoStep = new("y", "x", Seen);
    private static readonly SelectionRegression General = new(new NormalFamily(), "y", "x", Seen);
    private static readonly BivariateProbit Pair = new("b", "s", "x") { SecondRegressors = "x z" };

    public static TheoryData<Copula, double[]> Copulas =>
        new()
        {
            {
                Copula.Gaussian,
                [0.7432620101, 0.05694007493, 0.426698681, -469.4414118, 0.4638115678, 2.106650011, 0.263758117]
            },
            {
                Copula.Plackett,
                [0.7351332593, 0.05650070544, 0.9779739432, -469.9417704, 0.406717759, 1.988214118, 0.2145708291]
            },
            {
                Copula.AliMikhailHaq,
                [0.7343368413, 0.05160626801, 1.804112725, -469.0566173, 0.4023490846, 1.962049947, 0.3022803772]
            },
            {
                Copula.Clayton,
                [0.7294317634, 0.05478713645, -0.2988805681, -469.3782577, 0.3763453722, 1.933245365, 0.2705117454]
            },
            {
                Copula.Frank,
                [0.7395010878, 0.05649118302, 2.236919346, -469.7354943, 0.4233738066, 1.996124369, 0.2370747989]
            },
            {
                Copula.Gumbel,
                [0.7394773221, 0.06074329516, -1.323595921, -470.51846, 0.4607087042, 2.155331652, 0.2102206479]
            },
            {
                Copula.Joe,
                [0.7284969826, 0.06540949307, -1.336583408, -471.0309684, 0.4166052971, 2.107304357, 0.1300681143]
            },
        };

    [Theory]
    [MemberData(nameof(Copulas), DisableDiscoveryEnumeration = true)]
    public void Each_copula_matches_R(Copula copula, double[] known)
    {
        var fit = Has(General with { Copula = copula }, known[0], known[1], known[2], known[3]);
        Close(known[4], fit.Predicted(Prediction.MeanIfSelected)[0], 1e-5);
        Close(known[5], fit.Predicted(Prediction.PositiveMeanFromLogs())[0], 1e-5);
        Close(known[6], fit.Derived.Present()["tau"].Succeeds().Value, 1e-5);
    }

    [Fact]
    public void Both_Heckman_fits_retransform_and_predict_between_two_ends()
    {
        foreach (var fit in new Model[] { Normal, TwoStep }.Select(model => model.Estimate(Rows).Succeeds()))
        {
            double First(Prediction kind) => fit.Predicted(kind)[0];
            var levels = fit.Postestimate(new PureEcon.Censoring.Retransform("mean", "positive")).Succeeds();
            Close(levels.Values("positive")[0] * First(Prediction.SelectionProbability), levels.Values("mean")[0]);

            var (xb, sigma) = (First(Prediction.Linear), First(Prediction.LatentDeviation));
            Close(fit.Coefficients.Concat(fit.Derived.Present()).Single(each => each.Term == "sigma").Value, sigma);
            Close(0.5, First(Prediction.ProbabilityBetween(xb, null)));
            Close(xb + sigma * Math.Sqrt(2 / Math.PI), First(Prediction.TruncatedMean(xb, null)));
        }
    }

    [Fact]
    public void Counts_with_no_overdispersion_are_refused_before_the_joint_search() =>
        Rows.Fit(new HeckmanPoisson("b", "x", Seen)).Fails("'b'", "sigma is 0");

    [Fact]
    public void Other_margins_match_R()
    {
        var student = General with { Family = new StudentFamily(5), Link = Link.Logit, Copula = Copula.Frank };
        var heavy = Has(student, 0.7270786369, 0.05551768799, 2.333458422, -476.0132253);
        Close(0.4720803491, heavy.Predicted(Prediction.MeanIfSelected)[0], 1e-5);
        heavy.Postestimate(new Predict("level", Prediction.MeanFromLogs())).Fails("no prediction");
        var logistic = Has(
            General with
            {
                Family = new LogisticFamily(),
            },
            0.7353661421,
            0.05646453309,
            0.4668428541,
            -473.437783
        );
        Close(0.5135519474, logistic.Predicted(Prediction.MeanIfSelected)[0], 1e-5);
        Has(
            General with
            {
                Family = new Censored(new NormalFamily()) { Lower = 1 },
            },
            0.7875383527,
            0.07520577123,
            0.3410772013,
            -414.1306822
        );
    }

    [Fact]
    public void Discrete_outcomes_match_R()
    {
        Has(Pair, 0.6051768325, 0.07442144804, 0.5108189198, -431.4453108);
        Has(new HeckmanProbit("b", "x", Seen), 0.6322489588, 0.09349010213, 0.8603837037, -331.7883769);
        Has(new HeckmanOrderedProbit("o", "x", Seen), 0.6318170842, 0.08094216139, 0.2692024174, -488.697416);
        Has(
            General with
            {
                Family = new OrderedFamily(Link.Logit),
                Outcome = "o",
                Copula = Copula.Plackett,
            },
            1.020765458,
            0.137558354,
            0.6578016974,
            -489.5678509
        );
        Has(
            new HeckmanPoisson("c", "x", Seen) { Points = 80 },
            0.3626746991,
            0.07001941793,
            0.4109475157,
            -611.8640943
        );
    }

    [Fact]
    public void Switching_matches_R()
    {
        var fit = Has(
            new SwitchingRegression("both", "x", Seen),
            0.7436852732,
            0.05701697672,
            0.4275345289,
            -745.2329265
        );
        Close(-0.4818512887, fit.Coefficients["/athrho0"].Succeeds().Value, Digits);
        Close(-1.126522576, fit.Predicted(Prediction.RegimeMean(0, chosen: 1))[0], Digits);
    }

    [Fact]
    public void Two_steps_match_R()
    {
        double[] Figures(ModelFit fit, Func<Estimate, double> figure) =>
            [figure(fit.Coefficients["x"].Succeeds()), figure(fit.Coefficients["/lambda"].Succeeds())];
        var fit = Rows.Fit(TwoStep).Succeeds();
        Known.Match([0.7376295632, 0.2759330256], Figures(fit, each => each.Value), Digits);
        Known.Match([0.05651416537, 0.1577923891], Figures(fit, each => each.StandardError), Digits);
        Close(0.7943567745, fit.Coefficients["/sigma"].Succeeds().Value, Digits);
        var clustered = Rows.Fit(TwoStep with { Vce = Vce.Cluster("g") }).Succeeds();
        Known.Match([0.05194045863, 0.1318171221], Figures(clustered, each => each.StandardError), Digits);
    }

    [Fact]
    public void Resampled_variances_are_near_the_sandwich()
    {
        foreach (var model in new Model[] { TwoStep, Normal, new HeckmanOrderedProbit("o", "x", Seen) })
        {
            double ErrorUnder(Vce vce) =>
                (model with { Vce = vce }).Estimate(Rows).Succeeds().Coefficients[0].StandardError;
            Close(ErrorUnder(Vce.Cluster("g")), ErrorUnder(Vce.Jackknife("g")), 0.1);
        }
    }

    [Fact]
    public void An_equation_is_judged_on_its_own_rows()
    {
        var data = Rows.Transform(
                new Generate("w", "x") { Where = "s" },
                new Generate("f", "cond(s, mod(g, 2), 7)"),
                new Generate("twin", "cond(s, 2*x, z)"),
                new Replace("w", Missing.Value) { Where = "s & g == 1" }
            )
            .Succeeds();
        var fit = data.Fit(Normal with { Regressors = "w i.f twin" }).Succeeds();
        Assert.Equal(["w", "1.f", "_cons"], fit.Coefficients.Names.Take(3));
        Assert.Equal(["twin"], fit.Omitted);
        Assert.Equal(400 - 227, fit.Observations - fit.SelectedObservations);
        fit.Noted(NoteKind.RowsDropped, "w (");

        var plain = data.Fit(Normal with { Regressors = "w" }).Succeeds();
        var mean = plain.Postestimate(new Margins()).Succeeds();
        Assert.Equal(plain.SelectedObservations, mean.Observations.Present());
        var selection = plain.Postestimate(new Margins { Prediction = Prediction.SelectionProbability }).Succeeds();
        Assert.Equal(plain.Observations, selection.Observations.Present());
        Assert.Equal(
            plain.SelectedObservations,
            plain.Postestimate(new SummarizeSample()).Succeeds().Variables[0].Count
        );
    }

    [Fact]
    public void A_new_level_of_the_selection_is_not_its_base()
    {
        var data = Rows.Transform(new Generate("f", "mod(g, 3)")).Succeeds();
        var fit = data.Fit(Normal with { Selection = new("s", "x z i.f"), Where = "f < 2" }).Succeeds();
        Assert.Equal(
            data.Values("f").Select(level => level == 2),
            fit.Predicted(Prediction.SelectionProbability).Select(double.IsNaN)
        );
        fit.Postestimate(
                new Margins
                {
                    Slopes = "f",
                    AtMeans = true,
                    Prediction = Prediction.MeanWithZeros,
                }
            )
            .Succeeds();
    }

    [Fact]
    public void Degenerate_selections_are_refused()
    {
        foreach (var model in new Model[] { Normal, TwoStep })
        {
            (model with { Where = "s" }).Estimate(Rows).Fails("Every complete row is selected", "'s'");
            (model with { Where = "!s" }).Estimate(Rows).Fails("No complete row is selected", "'s'");
        }
        var data = Rows.Transform(new Generate("sure", "s & z > 1")).Succeeds();
        Assert.IsType<NoFiniteMaximum>(data.Fit(Normal with { Selection = new("s", "x sure") }).Fails("sure"));
        Rows.Fit(Normal with { Selection = new("s", "y") }).Fails("'y' is also a regressor");
        Rows.Fit(TwoStep with { Selection = new("s", Terms.None) }).Fails("Mills ratio is collinear");
        Rows.Fit(General with { Family = new PoissonFamily(), Outcome = "c" }).Fails("HeckmanPoisson");
        Rows.Fit(General with { Family = new StudentFamily(1) }).Fails("degrees of freedom");
        Rows.Fit(General with { Link = Link.Log }).Fails("between 0 and 1");
        Rows.Fit(new HeckmanPoisson("y", "x", Seen)).Fails("must be a count");
        Rows.Fit(new HeckmanPoisson("c", "x", Seen) { Points = 0 }).Fails("0 points");
        Rows.Fit(new SwitchingRegression("both", "x", new(null, "z"))).Fails("indicator");
        Rows.Fit(new FamilyRegression(new Selected(new NormalFamily(), Copula.Frank), "y", "x"))
            .Fails("SelectionRegression");
        Rows.Fit(Pair with { SecondOutcome = "b" }).Fails("'b' names two equations");
        Rows.Fit(Pair with { Regressors = "s", SecondRegressors = "i.b" }).Fails("each a regressor of the other");
        Copula.Gumbel.KendallTau(0.5).Fails("above 1");
    }

    [Fact]
    public void Doubtful_fits_say_so()
    {
        Rows.Fit(Normal with { Selection = new("s", "c.x##c.x") })
            .Succeeds()
            .Noted(NoteKind.Caution, "no exclusion restriction");
        Assert.Empty(Rows.Fit(Normal).Succeeds().Notes);
        Rows.Fit(new HeckmanPoisson("c", "x", Seen) { Points = 3 }).Succeeds().Noted(NoteKind.Caution, "too few");

        var weak = Rows.Fit(General with { Copula = Copula.FarlieGumbelMorgenstern }).Succeeds();
        weak.Noted(NoteKind.Boundary, "theta is at 1");
        Close(-469.3527239, weak.LogLikelihood, 1e-6);

        var data = Rows.Transform(
                new Generate("minus", "-y"),
                new Generate("rarer", "s & b"),
                new Generate("exact", "5*invmills(0.4 + 0.5*x + 0.9*z) + 0.01*y")
            )
            .Succeeds();
        var opposed = data.Fit(General with { Outcome = "minus", Copula = Copula.Clayton }).Succeeds();
        opposed.Noted(NoteKind.Boundary, "only positive dependence");
        Close(opposed.IndependentLogLikelihood.Present(), opposed.LogLikelihood);
        data.Fit(Pair with { Outcome = "rarer", Regressors = "x z" })
            .Succeeds()
            .Noted(NoteKind.Boundary, "rho is at 1");
        data.Fit(TwoStep with { Outcome = "exact" }).Succeeds().Noted(NoteKind.Boundary, "outside its range");
    }

    [Fact]
    public void The_tool_gives_the_librarys_fits()
    {
        static Script Run(string commands) =>
            Script.Run($"import delimited \"{Fixture("selection.csv")}\"; {commands}");
        (string Command, Model Model)[] cases =
        [
            (
                "heckman y x, select(x z, noconstant)",
                Normal with
                {
                    Selection = new(null, "x z") { Constant = false },
                }
            ),
            ("heckman y x, select(s = x z) twostep vce(cluster g)", TwoStep with { Vce = Vce.Cluster("g") }),
            (
                "heckmancopula y x, select(s = x z) copula(joe) margsel(logit) margin1(t) df(4)",
                General with
                {
                    Copula = Copula.Joe,
                    Link = Link.Logit,
                    Family = new StudentFamily(4),
                }
            ),
            (
                "heckprobit b x, select(s = x, offset(z))",
                new HeckmanProbit("b", "x", new("s", "x") { Offset = "z" })
            ),
            ("heckoprobit o x, select(s = x z)", new HeckmanOrderedProbit("o", "x", Seen)),
            (
                "heckpoisson c x, select(s = x z) intpoints(9) exposure(g)",
                new HeckmanPoisson("c", "x", Seen) { Points = 9, Exposure = "g" }
            ),
            (
                "switchcopula (both = x) (y = x g), select(s = x z) copula0(frank)",
                new SwitchingRegression("y", "x g", Seen)
                {
                    Outcome0 = "both",
                    Regressors0 = "x",
                    Copula0 = Copula.Frank,
                }
            ),
            ("biprobit (b = x) (s = x z)", Pair),
            (
                "biprobit b s x, noconstant",
                new BivariateProbit("b", "s", "x") { Constant = false, SecondConstant = false }
            ),
        ];
        foreach (var (command, model) in cases)
            Run(command).Shows(model.Estimate(Rows).Succeeds().Coefficients);
        var mills = Run(
            "heckman y x if g > 1, select(s = x z) mills(m); predict double a, xbsel; gen double gap = m - invmills(a); summarize gap"
        );
        Assert.Equal((392, 0), (mills.Stat("N"), mills.Stat("max")));
        Run("heckman y x").IsRefused(2, "select(");
        Run("heckman y x, select(s = z) mills(x)").IsRefused(2, "already exists");
        Run("heckmancopula y x, select(s = z) margin1(t)").IsRefused(2, "df()");
    }

    private static ModelFit Has(Model model, double slope, double error, double dependence, double logLikelihood)
    {
        var fit = model.Estimate(Rows).Succeeds();
        Close(slope, fit.Coefficients[0].Value, Digits);
        Close(error, fit.Coefficients[0].StandardError, 10 * Digits);
        Close(
            dependence,
            fit.Coefficients.First(each => each.Term.StartsWith("ath", StringComparison.Ordinal)).Value,
            10 * Digits
        );
        Close(logLikelihood, ((ILikelihoodFit)fit).LogLikelihood, 1e-8);
        return fit;
    }
}
