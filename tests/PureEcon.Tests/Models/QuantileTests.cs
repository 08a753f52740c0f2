using PureEcon.Quantiles;

namespace PureEcon.Tests.Models;

/// <summary>The figures come from R's quantreg, by known-answers/quantiles.R.</summary>
public class QuantileTests
{
    private static readonly QuantileRegression Quartile = new("n", "w k") { Quantile = 0.25 };
    private static readonly CountQuantileRegression Count = new("staff", "w k") { Replications = 20 };
    private static readonly Dataset Staff = Support.Firms.Transform(new Generate("staff", "floor(emp)")).Succeeds();

    [Fact]
    public void Has_the_coefficients_and_deviations_of_quantreg()
    {
        var fit = Staff.Fit(Quartile).Succeeds();
        Support.Close(-0.287742069314, fit.Coefficients[0].Value);
        Support.Close(0.866973862227, fit.Coefficients[1].Value);
        Support.Close(2.07446731027, fit.Coefficients[2].Value);
        Support.Close(187.856718848, fit.Deviations);
        Support.Close(395.819262039, fit.RawDeviations);
        Assert.True(fit.IsUnique);
        var weighted = Staff.Fit(Quartile with { Weights = Weights.Sampling("output") }).Succeeds();
        Support.Close(-0.336867448482, weighted.Coefficients[0].Value);
    }

    [Theory]
    [InlineData("qreg n w k, quantile(25)", 0.0993807660896)]
    [InlineData("qreg n w k, q(.25) vce(iid, bofinger)", 0.11536116564)]
    [InlineData("qreg n w k, q(.25) vce(robust, powell)", 0.0962091766882)]
    [InlineData("qreg n w k, q(.25) vce(cluster firm)", 0.248850691414)]
    [InlineData("qreg2 n w k, q(.25)", 0.0962091766882)]
    [InlineData("qreg2 n w k, q(.25) cluster(firm)", 0.248850691414)]
    public void Has_known_standard_errors(string command, double expected) =>
        Support.Close(expected, Script.OnFirms($"{command}; display _se[w]").Value);

    /// <summary>quantreg takes 1.5e-8 off each gap between the neighbouring fits.</summary>
    [Fact]
    public void Has_the_robust_error_of_quantreg() =>
        Support.Close(
            0.0766994449431,
            Staff.Fit(Quartile with { Vce = Vce.Robust }).Succeeds().Coefficients[0].StandardError,
            1e-5
        );

    /// <summary>One jittered sample's slope has a standard deviation of 0.053, so the two averages differ by about 0.003.</summary>
    [Fact]
    public void The_count_version_agrees_with_R_to_within_the_noise()
    {
        var slope = Staff.Fit(Count with { Replications = 400 }).Succeeds().Coefficients[0];
        Assert.Equal(-0.135086788387, slope.Value, 0.01);
        Support.Close(0.128048431206, slope.StandardError, 0.03);
    }

    [Fact]
    public void Of_two_medians_the_lower_is_taken_with_a_note()
    {
        var fit = Support.Data(("y", [6, 3, 1, 4, 2, 5])).Fit(new QuantileRegression("y", Terms.None)).Succeeds();
        Assert.Equal((3, 3, false), (fit.Coefficients[0].Value, fit.RawQuantile, fit.IsUnique));
        Assert.Contains(fit.Notes, note => note.Message.Contains("unique", StringComparison.Ordinal));
    }

    [Fact]
    public void Omits_a_collinear_regressor_and_gives_margins()
    {
        var fit = Staff.Transform(new Generate("twice", "2*w")).Fit(Quartile with { Regressors = "w twice k" });
        Assert.Equal(["twice"], fit.Succeeds().Omitted);
        Support.Close(0.866973862227, fit.Postestimate(new Margins { Slopes = "k" }).Succeeds()[0].Value);
    }

    /// <summary>A slope does not depend on the regressors, so sampling them adds nothing to its variance.</summary>
    [Fact]
    public void An_unconditional_variance_uses_the_observed_scores()
    {
        static double ErrorAfter(string fit) =>
            Script.OnFirms($"{fit}; margins, dydx(w) vce(unconditional)").Column("se").Single();
        Support.Close(0.0962091766882, ErrorAfter("qreg2 n w k, q(.25)"));
        Support.Close(0.096945750086, ErrorAfter("qreg n w k, q(.25) vce(robust)"));
    }

    [Fact]
    public void Count_effects_are_the_margins_at_the_means()
    {
        static double First(Script run, string key) => run.Last.GetProperty("rows")[0].GetProperty(key).GetDouble();
        const string Fit = "gen staff = floor(emp); qcount staff w k, rep(10)";
        var (effects, margins) = (
            Script.OnFirms($"{Fit}; qcount_mfx"),
            Script.OnFirms($"{Fit}; margins, dydx(w) atmeans")
        );
        Support.Close(First(margins, "estimate"), First(effects, "estimate"));
        Support.Close(First(margins, "se"), First(effects, "se"));
        Assert.Equal(
            0,
            Script.OnFirms($"{Fit}; predict double z; predict c, qy; count if c != ceil(z - 1)").Stat("N")
        );
    }

    [Fact]
    public void Refuses_what_it_cannot_estimate()
    {
        Staff.Fit(Quartile with { Quantile = 1 }).Fails("between 0 and 1");
        Staff.Fit(Quartile with { Quantile = double.NaN }).Fails("between 0 and 1");
        Staff.Fit(Quartile with { Vce = Vce.Jackknife() }).Fails("jackknife", "bootstrap");
        Staff.Fit(Quartile with { Where = "_n <= 3" }).Fails("3 observations");
        Staff.Fit(Count with { Outcome = "emp" }).Fails("'emp'", "integers");
        Staff.Fit(Count with { Replications = 0 }).Fails("jittered samples");
        Staff.Fit(Count with { Regressors = "c.w##c.k" }).Postestimate(new CountQuantileEffects()).Fails("Margins");
    }

    [Fact]
    public void An_outcome_tied_at_the_quantile_has_only_a_bootstrap_variance()
    {
        var (data, model) = (
            Staff.Transform(new Generate("rare", "mod(_n, 10) == 0")),
            Quartile with
            {
                Outcome = "rare",
            }
        );
        data.Fit(model).Fails("'rare'", "tied", "bootstrap");
        data.Fit(model with { Vce = Vce.Cluster("firm") }).Fails("'rare'", "tied");
        var fit = data.Fit(model with { Vce = Vce.Bootstrap(5) }).Succeeds();
        Assert.Equal([0, 0, 0], fit.Coefficients.Values);
        Assert.True(fit.Sparsity.IsNone);
    }

    [Fact]
    public void Jittering_follows_its_seed_reports_progress_and_can_be_cancelled()
    {
        ValueList<double> At(long seed) => Staff.Fit(Count with { Seed = seed }).Succeeds().Coefficients.Values;
        Assert.Equal(At(1), At(1));
        Assert.NotEqual(At(1), At(2));

        using var source = new CancellationTokenSource();
        var execution = new Execution { Cancellation = source.Token, Progress = new CancelOnReport(source) };
        Assert.IsType<Cancelled>(Count.Run(Staff, execution).Fails());
    }

    private sealed class CancelOnReport(CancellationTokenSource source) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => source.Cancel();
    }
}
