using PureEcon.Extended;
using PureEcon.Tests.Models;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The data and the figures are from known-answers/extended.R.</summary>
public class ExtendedTests
{
    private static readonly Dataset Rows = Dataset.Read(Fixture("extended.csv")).Succeeds();
    private static readonly string Load = $"import delimited \"{Fixture("extended.csv")}\"";

    private static readonly EndogenousRegressor Regressor = new("w", "x z1");
    private static readonly ProbitSelection Seen = new("s", "z3");
    private static readonly EndogenousTreatment Shift = new("d", "z2") { Entry = TreatmentEntry.Additive };
    private static readonly ExtendedLinear Linear = new("y", "x") { Endogenous = [Regressor] };
    private static readonly ExtendedProbit Probit = new("b", "x")
    {
        Endogenous = [Regressor],
        Treatment = Shift,
        Selection = Seen,
    };
    private static readonly ExtendedInterval Intervals = new("lo", "hi", "x")
    {
        Endogenous = [Regressor],
        Selection = new TobitSelection("h", "z3") { Lower = 0, Upper = 2.5 },
    };
    private static readonly ExtendedLinear Arms = new("y", "x")
    {
        Treatment = new EndogenousTreatment("d", "z2") { SeparateVariances = true, SeparateCorrelations = true },
    };

    [Theory]
    [InlineData(new[] { 0.3, -0.5, 1 }, new[] { 0.6, -0.7, 0.5 }, -2.25455695214392)]
    [InlineData(new[] { -0.2, -0.1, 0.1 }, new[] { 0.999, 0.995, 0.99 }, -0.876807686375833)]
    [InlineData(new[] { -3.0, -4, -2 }, new[] { 0.9, -0.9, 0.8 }, -80.7597281978563)]
    [InlineData(new[] { -20.0, -25, -22 }, new[] { 0.7, 0.8, 0.9 }, -352.354050565187)]
    [InlineData(new[] { -1.0, -1, 3 }, new[] { 0.99, -0.99, 0.9 }, -58.3352268357392)]
    [InlineData(new[] { 0.3, -0.5, 1, 0 }, new[] { 0.6, -0.7, 0.5, 0.9 }, -3.3078099744399)]
    [InlineData(new[] { -3.0, -4, -2, -5 }, new[] { 0.9, -0.9, 0.8, -0.6 }, -102.151920331497)]
    public void Orthant_probabilities_keep_their_digits_in_the_tails(
        double[] limits,
        double[] loadings,
        double expected
    )
    {
        var correlations = NormalOrthant
            .Pairs(limits.Length)
            .Select(pair => loadings[pair.Later] * loadings[pair.Earlier]);
        Assert.Equal(expected, MultivariateNormal.LogCdf(limits.Length, [.. limits, .. correlations]), 1e-10);
    }

    [Fact]
    public void Impossible_correlations_have_no_probability() =>
        Assert.True(double.IsNaN(MultivariateNormal.LogCdf(3, [0, 0, 0, 0.9, 0.9, -0.9])));

    [Fact]
    public void Likelihoods_agree_with_mvtnorm()
    {
        static void Agrees(double expected, ExtendedModel model, ValueList<double> point) =>
            Assert.Equal(expected, Rows.Fit(model).Bind(fit => fit.ObjectiveAt(point)).Succeeds().Value, 1e-6);
        double[] correlations = [0.3, 0.2, -0.1, 0.4, 0.3, 0.2];
        Agrees(
            -1059.53500817,
            Probit,
            [0.4, -0.2, 0.5, 0.1, 0.9, 0.6, 0.8, 0.1, 0.4, 0.9, 0.1, 0.1, .. correlations]
        );
        Agrees(
            -1387.27080874,
            Intervals,
            [0.4, -0.2, 0.1, 0.9, 0.6, 0.4, 0.9, 0.1, 0.2, -0.1, 0.1, .. correlations[..3]]
        );
        var ordered = new ExtendedOrderedProbit("o", "x")
        {
            Endogenous = [new("q", "z4") { Kind = RegressorKind.Binary }],
            Treatment = Shift with { Variable = "t" },
            Selection = Seen,
        };
        Agrees(
            -935.957986817,
            ordered,
            [0.4, 0.1, 0.2, 0.5, -0.3, 0.8, 0.9, 0.6, 0.8, -0.4, 0.5, 0.9, 0.1, .. correlations]
        );
    }

    [Fact]
    public void Arms_with_their_own_errors_agree_with_R()
    {
        var fit = Rows.Fit(Arms).Succeeds();
        Close(-766.635237265, fit.LogLikelihood);
        Known.Match(
            [
                0.300146112,
                0.625121855,
                0.0534782136,
                0.442039718,
                1.07483840,
                -0.0363284781,
                0.0520792450,
                0.0311157459,
                0.273407996,
                0.480900353,
            ],
            fit.Coefficients.Values,
            1e-6
        );
        Known.Match(
            [
                0.0733114493,
                0.0745322682,
                0.125510638,
                0.115888906,
                0.101271572,
                0.0727209624,
                0.0525360408,
                0.0573295612,
                0.186129014,
                0.174581029,
            ],
            fit.Errors(),
            1e-6
        );
        var effects = new[] { TreatmentAverage.Effect, TreatmentAverage.EffectOnTreated }
            .Select(average => fit.Postestimate(new AverageTreatmentEffects(average)).Succeeds()[0])
            .ToArray();
        Known.Match([0.397339180, 0.539394807], effects.Select(each => each.Value), 1e-6);
        Known.Match([0.172486344, 0.231684439], effects.Select(each => each.StandardError), 1e-6);
    }

    [Fact]
    public void Margins_hold_the_observed_errors_unless_told_otherwise()
    {
        var fit = Rows.Fit(Linear).Succeeds();
        double Of(string name) => fit.Coefficients[name].Succeeds().Value;
        double Slope(Prediction kind) =>
            fit.Postestimate(new Margins { Slopes = "w", Prediction = kind }).Succeeds()[0].Value;
        var control = Math.Tanh(Of("/athrho_w_y")) * Math.Exp(Of("/lnsigma_y") - Of("/lnsigma_w"));
        Close(Of("w"), Slope(Prediction.Mean));
        Close(Of("w"), Slope(Prediction.Mean.Knowing(KnownErrors.None)));
        Close(Of("w") + control, Slope(Prediction.Mean.Knowing(KnownErrors.Implied)));
        Known.Match(fit.Predicted(Prediction.Linear), fit.Predicted(Prediction.Mean.Knowing(KnownErrors.None)));
        // Exactly identified, the conditional mean is the least-squares fit on all that the row shows.
        var regression = Rows.Fit(new PureEcon.Linear.LinearRegression("y", "x w z1")).Succeeds();
        Known.Match(regression.Predicted(), fit.Predicted(), 1e-5);
    }

    [Fact]
    public void Only_selected_rows_need_the_outcome()
    {
        var hidden = Rows.Transform(
                new Replace("lo", ".") { Where = "h == 0" },
                new Replace("hi", ".") { Where = "h == 0" }
            )
            .Succeeds();
        hidden.Fit(Intervals).Succeeds().SameAs(Rows.Fit(Intervals).Succeeds());
        var fit = hidden.Transform(new Replace("h", ".") { Where = "_n <= 3" }).Fit(Intervals).Succeeds();
        Assert.Equal(397, fit.Observations);
    }

    [Fact]
    public void Bad_systems_are_refused_by_name()
    {
        Rows.Fit(Linear with { Endogenous = [new("w", "z1 h"), new("h", "z3 w")] })
            .Fails("not recursive", "'w'", "'h'");
        Rows.Fit(Linear with { Endogenous = [new("w", "z1 y")] }).Fails("not recursive", "'y'");
        Rows.Fit(Linear with { Endogenous = [new("w", "x")] }).Fails("too few instruments", "'w'");
        Rows.Fit(Linear with { Endogenous = [Regressor, new("h", "x z1")] }).Fails("too few instruments", "'h'");
        Rows.Fit(Linear with { Endogenous = [Regressor, Regressor] }).Fails("'w' has two roles");
        Rows.Fit(Linear with { Endogenous = [new("t", "z2") { Kind = RegressorKind.Binary }] })
            .Fails("'t' has 3 values");
        Rows.Fit(Linear with { Selection = Seen, Where = "s" }).Fails("Every complete row is selected");
        Rows.Fit(Linear with { Selection = new TobitSelection("h", "z3") }).Fails("'h' has no limit");
        Rows.Fit(
                Linear with
                {
                    Selection = new TobitSelection("h", "z3") { Lower = 2, Upper = 1 },
                }
            )
            .Fails("No complete row is selected", "'h'");
        Rows.Fit(Arms with { Where = "d" }).Fails("'d'", "one category");
        Rows.Fit(Probit with { Treatment = Arms.Treatment }).Fails("variance one");
        Rows.Fit(
                Probit with
                {
                    Endogenous =
                    [
                        new("q", "z4") { Kind = RegressorKind.Binary },
                        new("t", "z1") { Kind = RegressorKind.Ordered },
                    ],
                }
            )
            .Fails("number of equations");
        Rows.Transform(new Replace("y", "2*x + 1")).Fit(Linear).Fails("'y'", "fits exactly");
        Rows.Transform(new Replace("s", "y - w + z2 > 0"))
            .Fit(Linear with { Selection = new ProbitSelection("s", "x z1 z2"), Where = "_n <= 200" })
            .Fails("boundary", "combination of the others");
        Rows.Fit(Linear).Postestimate(new AverageTreatmentEffects()).Fails("no treatment");
        Rows.Fit(Arms).Postestimate(new AverageTreatmentEffects { Levels = [2] }).Fails("no level 2");
        Rows.Fit(Arms).Postestimate(new Predict("p", Prediction.Mean.UnderTreatment(2))).Fails("no level 2");
    }

    [Fact]
    public void Doubtful_systems_get_notes()
    {
        Rows.Fit(Linear with { Treatment = Shift with { Regressors = "x" } })
            .Succeeds()
            .Noted(NoteKind.Caution, "'d' has no instrument");
        var tied = Rows.Transform(new Generate("taken", "y - 0.5*x + z2 > 0")).Succeeds();
        var model = new ExtendedLinear("y", "x") { Selection = new ProbitSelection("taken", "x z2") };
        tied.Fit(model).Succeeds().Noted(NoteKind.Boundary, "corr(e.taken,e.y)");
    }

    [Fact]
    public void The_tool_translates_each_command()
    {
        var probit = Rows.Fit(Probit).Succeeds();
        var command = $"{Load}; eprobit b x, endogenous(w = x z1) entreat(d = z2, nointeract) select(s = z3)";
        Script.Run(command).Shows(probit.Coefficients);
        Script
            .Run($"{command}; estat teffects, atet subpop(if x > 0)")
            .Shows(
                probit
                    .Postestimate(new AverageTreatmentEffects(TreatmentAverage.EffectOnTreated) { Where = "x > 0" })
                    .Succeeds()
            );
        Script
            .Run($"{Load}; eintreg lo hi x, endogenous(w = x z1) tobitselect(h = z3, ll(0) ul(2.5))")
            .Shows(Rows.Fit(Intervals).Succeeds().Coefficients);
        var arms = Rows.Fit(Arms).Succeeds();
        Script
            .Run($"{Load}; eregress y x, entreat(d = z2, povariance pocorrelation); margins, predict(tet)")
            .Shows(
                arms.Postestimate(
                        new Margins
                        {
                            Prediction = Prediction.Mean.TreatmentEffect(1, 0).Knowing(KnownErrors.Observed),
                        }
                    )
                    .Succeeds()
            );
        var ordered = Rows.Fit(new ExtendedOrderedProbit("o", "x") { Treatment = new ExogenousTreatment("t") })
            .Succeeds();
        Script
            .Run($"{Load}; eoprobit o x, extreat(t); margins, predict(pomean tlevel(2) outlevel(1))")
            .Shows(
                ordered
                    .Postestimate(new Margins { Prediction = Prediction.Outcome(1).UnderTreatment(2) })
                    .Succeeds()
            );
        var panel = Firms.Fit(
            new MixedEffects(
                new ExtendedLinear("n", "k") { Endogenous = [new("w", "k ys")] },
                [new("firm") { Equations = ["n"], Covariance = EffectCovariance.Unstructured }]
            )
        );
        Script.OnFirms("xteregress n k, endogenous(w = k ys, nore)").Shows(panel.Succeeds().Coefficients);
        Script.Run($"{Load}; eregress y x, endogenous(w)").IsRefused(2, "VARIABLE = REGRESSORS");
        Script.Run($"{Load}; eregress y x, entreat(d = z2) extreat(t)").IsRefused(2, "at most one");
    }
}
