using PureEcon.Censoring;
using static PureEcon.Tests.CensoringTests;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class CensoringInputTests
{
    private static readonly Tobit Hours = new("h", X) { Lower = 0 };

    [Fact]
    public void An_outcome_with_no_uncensored_row_is_refused()
    {
        Women.Fit(Hours with { Lower = 10 }).Fails("Every observation of 'h' is censored", "753 at the lower");
        Women.Fit(Hours with { Upper = 1e-6 }).Fails("325 at the lower limit and 428 at the upper");
        Women.Fit(new InstrumentalTobit("h", "age", "other", "hage") { Upper = 0 }).Fails("Every observation");
        Women.Fit(new CensoredQuantileRegression("h", X) { Lower = 10 }).Fails("Every observation");
        Women.Fit(new TruncatedRegression("h", X) { Lower = 10 }).Fails("'h'", "truncation point");
        Women.Fit(new IntervalRegression("lo", "hi", X) { Where = "h == 0" }).Fails("'lo' is missing in every row");
    }

    [Fact]
    public void A_truncated_outcome_too_skewed_for_a_maximum_gets_a_remedy() =>
        Firms.Fit(new TruncatedRegression("emp", "w") { Lower = 0 }).Fails("model its logarithm");

    [Fact]
    public void A_saved_tobit_keeps_the_name_of_its_variance()
    {
        using var folder = new OutputFolder();
        const string Variance = "nlcom _b[/var(e.y)]";
        var fitted = Script.OnFirms(
            $"gen y = max(n, 0); tobit y w, ll(0); estimates save \"{folder["fit.json"]}\"; {Variance}"
        );
        Assert.Equal(
            fitted.Column("se"),
            Script.OnFirms($"estimates use \"{folder["fit.json"]}\"; {Variance}").Column("se")
        );
    }

    [Fact]
    public void A_limit_that_censors_nothing_is_noted() =>
        Assert.Contains(
            Women.Fit(Hours with { Lower = -1 }).Succeeds().Notes,
            note => note.Message.Contains("No observation of 'h' is censored", StringComparison.Ordinal)
        );

    [Fact]
    public void Crossed_limits_and_reversed_intervals_are_named()
    {
        Women.Fit(Hours with { Lower = 2, Upper = 1 }).Fails("lower limit 2 is not below");
        Women.Fit(Hours with { Lower = "youngkids", Upper = 1 }).Fails("In row 1", "'youngkids'");
        Women
            .Fit(new TruncatedRegression("h", X) { Lower = "youngkids", Upper = 1 })
            .Fails("In row 1", "'youngkids'");
        Women.Fit(Hours with { Lower = "ln(youngkids - 2)" }).Fails("undefined in row 1");
        Women
            .Fit(new FamilyRegression(new Censored(new NormalFamily()) { Lower = "youngkids", Upper = 1 }, "h", X))
            .Fails("row 1", "lower limit");
        Women.Fit(new IntervalRegression("hi", "lo", X)).Fails("'hi' is 2 in row 1", "upper end 'lo'");
        Women.Fit(Hours).Postestimate(new Predict("p", Prediction.TruncatedMean(2, 1))).Fails("lower end 2");
    }

    [Fact]
    public void An_interval_with_no_end_leaves_the_sample_with_a_note()
    {
        var fit = Women
            .Transform(new Replace("hi", Missing.Value) { Where = "h == 0 & age > 50" })
            .Fit(new IntervalRegression("lo", "hi", X))
            .Succeeds();
        Assert.Equal(Women.Transform(new Keep("h > 0 | age <= 50")).Succeeds().RowCount, fit.Observations);
        Assert.Contains(fit.Notes, note => note is { Kind: NoteKind.RowsDropped, Subject: "lo" });
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e9)]
    public void A_regressor_that_marks_only_censored_rows_is_named_in_any_units(double unit)
    {
        var data = Women.Transform(new Generate("idle", "h == 0 & age > 50"), new Replace("h", (Expr)"h" * unit));
        data.Fit(Hours with { Regressors = "education idle" }).Fails("no finite maximum", "'idle'");
        data.Fit(new InstrumentalTobit("h", "education idle", "other", "heducation") { Lower = 0 })
            .Fails("no finite maximum", "'idle'");
        data.Fit(new CensoredQuantileRegression("h", "education idle") { Lower = 0, Quantile = 0.75 })
            .Fails("'idle'");
    }

    [Fact]
    public void A_quantile_that_is_always_censored_or_has_no_bootstrap_is_refused()
    {
        var model = new CensoredQuantileRegression("h", "kids") { Lower = 0 };
        Women.Fit(model with { Quantile = 0.1 }).Fails("at a limit in every row");
        Women.Fit(model with { Vce = Vce.Robust }).Fails("bootstrap");
    }

    [Fact]
    public void Two_parts_need_zeros_and_varying_positives()
    {
        Women.Fit(new TwoPart("h", X) { Where = "h > 0" }).Fails("positive in every row");
        Women.Fit(new TwoPart("lnh", X)).Fails("'lnh'", "zero or positive");
        Women.Fit(new TwoPart("kids", X)).Fails("only one positive value");
    }

    [Fact]
    public void The_second_part_omits_what_is_constant_among_the_positives()
    {
        var data = Women.Transform(new Generate("idle", "h == 0 & age > 50"));
        Assert.Equal(
            ["idle"],
            data.Fit(new TwoPart("h", "age idle") { ParticipationRegressors = "age" }).Succeeds().Omitted
        );
        data.Fit(new TwoPart("h", "age idle")).Fails("no finite maximum", "idle");
    }

    [Fact]
    public void The_tool_reads_limits_ends_and_Statas_name_for_the_variance()
    {
        Script Run(string commands) => Script.OnFirms($"gen double y = max(n, 0); scalar top = 3; {commands}");
        var firms = Firms.Transform(new Generate("y", "max(n, 0)"));
        var fit = firms.Fit(new Tobit("y", "w k") { Lower = 0, Upper = 3 }).Succeeds();
        Run("tobit y w k, ll ul(top); margins, dydx(w) predict(ystar(., top))")
            .Shows(
                fit.Postestimate(new Margins { Slopes = "w", Prediction = Prediction.CensoredMean(null, 3) })
                    .Succeeds()
            );
        Close(
            ((Estimates)fit.Derived)[0].StandardError,
            Run("tobit y w k, ll ul(top); nlcom _b[/var(e.y)]").Column("se")[0]
        );
        Run("twopm (y = w) (y = w k), firstpart(logit) secondpart(glm, family(gamma) link(log))")
            .Shows(
                firms
                    .Fit(
                        new TwoPart("y", "w k")
                        {
                            ParticipationRegressors = "w",
                            Link = Link.Logit,
                            Positives = PositivePart.Generalized(ExponentialFamily.Gamma with { Link = Link.Log }),
                        }
                    )
                    .Succeeds()
                    .Coefficients
            );
        Run("clad y w k, reps(4)")
            .Shows(
                firms
                    .Fit(new CensoredQuantileRegression("y", "w k") { Lower = 0, Vce = Vce.Bootstrap(4) })
                    .Succeeds()
                    .Coefficients
            );
        var test = Run("tobit y w k, ll(0); tobcm, bsreps(40)");
        Assert.True(test.Stat("cv10") < test.Stat("cv5") && test.Stat("cv5") < test.Stat("cv1"));
        Run("tobit y w k, ll(0); predict p, e(1)").IsRefused(10, "e(LOW, HIGH)");
    }
}
