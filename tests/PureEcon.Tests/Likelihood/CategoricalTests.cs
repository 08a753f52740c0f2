using PureEcon.Categorical;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Known answers from R (tests/known-answers/categorical.R), and bad input.</summary>
public class CategoricalTests
{
    private const string Size = "1 + (emp > 1) + (emp > 3) + (emp > 10)";

    private static readonly Dataset Sized = Firms
        .Transform(
            new Generate("size", Size),
            new Generate("staff", "min(floor(emp), 19)"),
            new Generate(
                "word",
                """cond(size == 1, "very small", cond(size == 2, "small", cond(size == 3, "medium", "large")))"""
            ),
            new Generate("labelled", "size"),
            new Relabel("labelled") { ValueLabels = new((1, "very small"), (2, "small"), (4, "large")) },
            new Generate("huge", "emp > 30")
        )
        .Succeeds();

    private static TFit Matches<TFit>(
        Model<TFit> model,
        string term,
        double value,
        double standardError,
        double logLikelihood,
        double precision = 1e-6
    )
        where TFit : CategoricalFit
    {
        var fit = Sized.Fit(model).Succeeds();
        var row = fit.Coefficients[term].Succeeds();
        Assert.Equal(value, row.Value, precision * standardError);
        Close(standardError, row.StandardError, precision);
        Close(logLikelihood, fit.LogLikelihood, 1e-10);
        return fit;
    }

    private static Script Tool(string commands) => Script.OnFirms($"gen size = {Size}; {commands}");

    [Fact]
    public void The_multinomial_logit_and_its_margins_match_VGAM()
    {
        var fit = Matches(
            new MultinomialLogit("size", "w k"),
            "4:w",
            -1.70934198359,
            0.60193482722,
            -690.67410005381
        );
        Assert.Equal(
            ("2", 6),
            (fit.BaseOutcome.Map(category => category.Name).IfNone(""), fit.ModelDegreesOfFreedom)
        );
        var slope = fit.Postestimate(new Margins { Slopes = "w" }).Succeeds()["3._predict:w"].Succeeds();
        Close(0.1010863154751, slope.Value, 1e-7);
        Close(0.0383571815401, slope.StandardError, 1e-6);
    }

    [Fact]
    public void Ordered_models_match_ordinal()
    {
        Matches(new OrderedLogit("size", "w k"), "w", -0.555351359325, 0.277614769390, -703.767580633081);
        Matches(new OrderedLogit("size", "w k"), "/cut2", -2.520483556028, 0.882587409046, -703.767580633081);
        Matches(new OrderedProbit("size", "w k"), "w", -0.344914580475, 0.149238218775, -708.088727251622);
        Matches(new OrderedLogit("staff", "w k"), "w", -0.578534722146, 0.250497416207, -1586.081541765786);
        Matches(
            new HeteroskedasticOrdered("size", "k", "sector"),
            "lnsigma:sector",
            -0.0148923985182,
            0.0135893278322,
            -710.1568113855315
        );
        var skewed = Sized.Fit(new FamilyRegression(new OrderedFamily(Link.Cloglog), "size", "w k")).Succeeds();
        Close(-703.188473401038, skewed.LogLikelihood, 1e-10);
        Close(0.168878745514, skewed.Coefficients[0].StandardError, 1e-6);
    }

    [Fact]
    public void The_generalized_model_matches_ordinal_and_notes_crossing_thresholds()
    {
        var fit = Matches(
            new GeneralizedOrdered("size", "w k") { Parallel = "k" },
            "2:w",
            -0.0473584044217,
            0.3590776253016,
            -697.5028912694311
        );
        Close(2 * (703.767580633081 - 697.5028912694311), fit.SimplerTest.Map(test => test.Statistic).IfNone(0));
        Assert.Equal(1, fit.Postestimate(new JointTest("k")).Succeeds().DegreesOfFreedom);
        fit = Sized.Fit(new GeneralizedOrdered("size", "w ys k") { Parallel = "w" }).Succeeds();
        var predicted = fit.Postestimate(new Predict("p", Prediction.Outcome(2)))
            .Bind(data => fit.Postestimate(new Predict("q", Prediction.Outcome(3)) { Data = data }))
            .Succeeds();
        var negative = predicted.Values("p").Zip(predicted.Values("q"), Math.Min).Count(least => least < 0);
        Assert.True(negative > 0);
        Assert.Equal(negative, fit.RowsWithNegativeProbability);
        Assert.Contains(fit.Notes, note => note.Message.Contains("negative probability", StringComparison.Ordinal));
    }

    [Fact]
    public void Inflated_models_and_the_multinomial_probit_match_likelihoods_written_in_R()
    {
        var inflated = new ZeroInflatedOrdered("size", "k", "w");
        Matches(inflated, "inflate:w", -1.35602254899, 0.705770150087, -705.110198933907, 1e-5);
        Matches(inflated with { Link = Link.Logit }, "k", 2.742703649665, 0.131309615614, -703.212236612971, 1e-5);
        var probit = new MultinomialProbit("size", "k");
        Matches(probit with { Points = 60 }, "4:k", 3.542340273558, 0.209071737661, -707.006184327249);
        Assert.Equal(-707.006184327249, Sized.Fit(probit).Succeeds().LogLikelihood, 1e-3);
    }

    [Fact]
    public void Text_and_labels_name_the_equations_and_find_the_outcomes()
    {
        var (text, labelled) = (
            Sized.Fit(new MultinomialLogit("word", "w k") { Base = "small" }).Succeeds(),
            Sized.Fit(new MultinomialLogit("labelled", "w k") { Base = "small" }).Succeeds()
        );
        Assert.Equal(["very_small", "small", "3", "large"], labelled.Categories.Select(each => each.Name));
        double Share(ModelFit fit) =>
            fit.Postestimate(new Margins { Prediction = Prediction.Outcome("very small"), Data = Sized })
                .Succeeds()
                .Values[0];
        Assert.All(
            [text, labelled],
            fit => Close(-1.70934198359, fit.Coefficients["large:w"].Succeeds().Value, 1e-7)
        );
        Assert.All(
            [text, labelled, text.ToJson().Bind(Saved.FromJson<ModelFit>).Succeeds()],
            fit => Close(207.0 / 1031, Share(fit))
        );
        Assert.Equal(2, text.Postestimate(new SummarizeSample()).Succeeds().Variables.Count);
        Matches(
            new OrderedLogit("word", "w k") { Categories = ["very small", "small", "medium", "large"] },
            "w",
            -0.555351359325,
            0.277614769390,
            -703.767580633081
        );
    }

    [Fact]
    public void Probabilities_keep_their_digits_far_into_either_tail()
    {
        var family = new OrderedFamily(Link.Probit) { Categories = [1, 2, 3] };
        double Middle(double index) =>
            family
                .LogDensity("y", new(index, cut => cut == "cut1" ? -1 : 1))
                .Substitute(new Dictionary<Expr, Expr> { ["y"] = 2 })
                .Evaluate()
                .Succeeds();
        // pnorm(-49, log.p = TRUE)
        Assert.All([Middle(50), Middle(-50)], value => Close(-1205.3111748916654, value));
        var disordered = family.LogDensity(2, new(0, cut => cut == "cut1" ? 1 : -1));
        Assert.True(double.IsNaN(disordered.Evaluate().Succeeds()));
        Close(Math.Log(0.5), family.LogCdf(2.5, new(1, cut => cut == "cut1" ? -1 : 1))!.Evaluate().Succeeds());
    }

    [Fact]
    public void Cut_points_stand_for_the_constant()
    {
        var fit = Sized
            .Transform(new Generate("one", "1"), new Generate("far", "w + 1e7"))
            .Fit(new OrderedLogit("size", "one far k"))
            .Succeeds();
        Assert.Equal(["one"], fit.Omitted);
        Close(0.277614769390, fit.Coefficients["far"].Succeeds().StandardError, 1e-6);
        Assert.All(fit.Postestimate(new Margins()).Succeeds().Values, share => Assert.InRange(share, 0.1, 0.5));
        Close(
            Math.Log(207.0 / 824),
            Sized.Fit(new OrderedLogit("size", Terms.None)).Succeeds().Coefficients.Values[0]
        );
    }

    [Fact]
    public void Bad_categories_are_refused_by_name()
    {
        Sized
            .Fit(new MultinomialLogit("size", "w") { Base = 4, Where = "size < 4" })
            .Fails("base outcome 4", "'size'");
        Sized.Fit(new OrderedLogit("size", "w") { Categories = [1, 2, 3, 4, 5] }).Fails("category 5", "empty");
        Sized.Fit(new OrderedLogit("size", "w") { Categories = [1, 2, 3] }).Fails("are not those of 'size'");
        Sized.Fit(new OrderedLogit("size", "w") { Categories = [1, 2, 3, 3] }).Fails("are not those of 'size'");
        Sized.Fit(new OrderedLogit("size", "w") { Where = "size == 2" }).Fails("only one category");
        Assert.IsType<LimitExceeded>(Sized.Fit(new MultinomialLogit("emp", "w")).Fails("'emp'"));
        Sized.Fit(new MultinomialProbit("size", "w") { Points = 0 }).Fails("points");
        Sized.Fit(new OrderedLogit("size", "w") { Constant = false }).Fails("cut points");
        Sized.Fit(new GeneralizedOrdered("size", "w") { Parallel = "k" }).Fails("'k'");
        Sized.Fit(new GeneralizedOrdered("size", "w") { Link = Link.Log }).Fails("no distribution function");
        Sized
            .Fit(new FamilyRegression(new Censored(new OrderedFamily(Link.Logit)) { Upper = 3 }, "size", "w"))
            .Fails("has categories");
        Sized
            .Fit(new OrderedLogit("size", "w"))
            .Postestimate(new Predict("p", Prediction.Outcome(9)))
            .Fails("outcome 9");
    }

    [Fact]
    public void Separation_is_a_note_if_partial_and_an_error_if_complete()
    {
        var partial = Sized.Fit(new OrderedLogit("size", "w huge") { Vce = Vce.Robust }).Succeeds();
        var rest = Sized.Fit(new OrderedLogit("size", "w") { Where = "!huge" }).Succeeds();
        Close(rest.Coefficients.Values[0], partial.Coefficients.Values[0], 1e-6);
        Assert.Contains(partial.Notes, note => note is { Kind: NoteKind.Boundary, Subject: "size:huge" });
        Assert.True(partial.ModelTest.IsNone);
        Assert.Contains(
            Sized.Fit(new MultinomialLogit("size", "w huge")).Succeeds().Notes,
            note => note.Subject == "4:huge"
        );
        Assert.IsType<NoFiniteMaximum>(Sized.Fit(new OrderedProbit("size", "emp")).Fails("'emp'"));
        Assert.IsType<NoFiniteMaximum>(Sized.Fit(new OrderedLogit("huge", "emp")).Fails("'emp'"));
        Assert.IsType<NoFiniteMaximum>(Sized.Fit(new MultinomialLogit("size", "emp")).Fails("emp'"));
    }

    [Fact]
    public void A_resample_that_loses_a_category_fails_and_is_counted()
    {
        var fit = Sized
            .Transform(new Replace("size", "cond(_n <= 2, 5, size)"))
            .Fit(new OrderedLogit("size", "w") { Vce = Vce.Bootstrap(40, 1) })
            .Succeeds();
        Assert.Contains(
            "category 5 of 'size' is empty",
            Assert.Single(fit.Notes).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_tool_tests_across_equations_and_predicts_every_outcome()
    {
        var fit = Sized.Fit(new MultinomialLogit("size", "w k") { Base = 1 }).Succeeds();
        const string Fitted = "mlogit size w k, b(1)";
        Tool($"{Fitted} rrr").Shows(fit.Postestimate(new Ratios()).Succeeds());
        Assert.Equal(9, fit.Postestimate(new Ratios()).Succeeds().Count);
        Assert.Equal(
            [3, 2, 2, 1],
            new[] { "w", "[3]", "[3=4]", "[3=4]: k" }.Select(what => Tool($"{Fitted}; test {what}").Stat("df"))
        );
        Assert.All(
            fit.Categories.Zip(
                Tool($"{Fitted}; predict double p*; summarize p1 p2 p3 p4").Column("mean"),
                (category, mean) => category.Share - mean
            ),
            gap => Assert.Equal(0, gap, 1e-9)
        );
        Tool($"{Fitted}; margins, dydx(w) predict(outcome(#4)) predict(pr outcome(2))")
            .Shows(
                fit.Postestimate(
                        new Margins { Slopes = "w", Predictions = [Prediction.Outcome(4), Prediction.Outcome(2)] }
                    )
                    .Succeeds()
            );
        Tool("gologit2 size w k, npl(w)")
            .Shows(Sized.Fit(new GeneralizedOrdered("size", "w k") { Parallel = "k" }).Succeeds().Coefficients);
        const string Joint =
            "zioprobit size k, inflate(w); predict double a, outcome(3); predict double b*, pcond1; predict double c, ppar";
        Assert.Equal(0, Tool($"{Joint}; display a - b3*c").Value, 1e-14);
        Tool($"{Fitted}; predict a b").IsRefused(9, "4 outcomes");
        Tool($"{Fitted}; predict a, outcome(#5)").IsRefused(9, "no outcome #5");
    }

    [Fact]
    public void Two_outcomes_with_a_comma_are_not_read_as_one_number() =>
        Tool("mlogit size w; predict p, outcome(0,1)").IsRefused(9, "0,1");
}
