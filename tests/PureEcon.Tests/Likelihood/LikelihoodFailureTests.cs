using PureEcon.Binary;
using PureEcon.Counts;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Data on which a likelihood has no ordinary maximum, and models that are misspecified.</summary>
public class LikelihoodFailureTests
{
    private static readonly Dataset Plants = Firms
        .Transform(
            new Generate("big", "emp > 3"),
            new Generate("staff", "floor(emp)"),
            new Generate("rare", "mod(_n, 20) == 0")
        )
        .Succeeds();

    private static Dataset With(params IStep<Dataset, Dataset>[] steps) => Plants.Transform(steps).Succeeds();

    public static TheoryData<Model> BinaryModels =>
        [new Logit("y", "w k"), new Probit("y", "w k"), new ComplementaryLogLog("y", "w k")];

    [Theory]
    [MemberData(nameof(BinaryModels), DisableDiscoveryEnumeration = true)]
    public void Complete_separation_is_refused_and_names_its_predictor(Model model) =>
        Assert.Equal(
            ["k"],
            Assert
                .IsType<NoFiniteMaximum>(model.Estimate(With(new Generate("y", "k > 0"))).Fails("separation"))
                .Terms
        );

    [Fact]
    public void An_indicator_that_predicts_zeros_is_dropped_with_its_rows()
    {
        var data = With(new Replace("staff", 0) { Where = "rare" });
        var (fit, without) = (
            data.Fit(new Poisson("staff", "w rare")).Succeeds(),
            data.Fit(new Poisson("staff", "w") { Where = "!rare" }).Succeeds()
        );
        Assert.Equal(["rare"], fit.Omitted);
        Assert.Equal(without.Observations, fit.Observations);
        Close(without.Coefficients[0].StandardError, fit.Coefficients[0].StandardError, 1e-6);
        Assert.Contains(fit.Notes, note => note is { Kind: NoteKind.RowsDropped, Subject: "rare" });
        Assert.Equal(
            data.Values("rare").Select(rare => rare == 1),
            fit.Postestimate(new Predict("mean")).Succeeds().Values("mean").Select(double.IsNaN)
        );
    }

    [Fact]
    public void A_base_level_that_predicts_successes_is_dropped_with_its_rows()
    {
        var data = With(new Replace("big", 1) { Where = "sector == 1" });
        var (fit, without) = (
            data.Fit(new Probit("big", "w i.sector")).Succeeds(),
            data.Fit(new Probit("big", "w i.sector") { Where = "sector != 1" }).Succeeds()
        );
        Close(without.LogLikelihood, fit.LogLikelihood);
        Assert.Equal(without.Observations, fit.Observations);
    }

    [Fact]
    public void An_iteration_limit_is_an_error_that_carries_the_last_iterate()
    {
        var failure = Assert.IsType<NotConverged>(
            Plants.Fit(new Logit("big", "w k") { Optimization = new() { MaxIterations = 1 } }).Fails("1 iterations")
        );
        Assert.Equal(["big:w", "big:k", "big:_cons"], failure.LastIterate.Select(each => each.Name));
    }

    [Fact]
    public void Counts_in_the_thousands_converge_from_a_start_at_zero()
    {
        var (data, model) = (With(new Generate("many", "round(5000*emp)")), new Poisson("many", "wage k"));
        var fromZero = data.Fit(model with { Optimization = new() { Start = [("_cons", 0)] } }).Succeeds();
        Close(data.Fit(model).Succeeds().Coefficients[0].Value, fromZero.Coefficients[0].Value);
    }

    [Theory]
    [InlineData(Overdispersion.Quadratic, "alpha")]
    [InlineData(Overdispersion.Linear, "delta")]
    public void Underdispersed_counts_give_the_Poisson_limit_and_say_so(Overdispersion kind, string parameter)
    {
        var data = With(new Generate("few", "1 + mod(_n, 2) + (k > 0)"));
        var (fit, poisson) = (
            data.Fit(new NegativeBinomial("few", "w k") { Overdispersion = kind }).Succeeds(),
            data.Fit(new Poisson("few", "w k")).Succeeds()
        );
        Close(poisson.Coefficients[1].Value, fit.Coefficients[1].Value, 1e-7);
        Close(poisson.Coefficients[1].StandardError, fit.Coefficients[1].StandardError, 1e-7);
        Assert.StartsWith(
            $"{parameter} is 0",
            Assert.Single(fit.Notes, note => note.Kind == NoteKind.Boundary).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(1, ((TestResult)fit.SimplerTest).PValue);
    }

    [Fact]
    public void An_outcome_outside_the_support_is_named_with_its_row()
    {
        With(new Replace("staff", -1) { Where = "_n == 7" })
            .Fit(new Poisson("staff", "w"))
            .Fails("'staff' is -1 in row 7", "zero or more");
        Plants
            .Fit(new FamilyRegression(new Truncated(new PoissonFamily()) { Lower = 0 }, "staff", "w"))
            .Fails("'staff' is 0", "truncation point 0");
        With(new Replace("big", 1)).Fit(new Logit("big", "w")).Fails("'big' is 1 in every row");
        Assert.Contains(
            Plants.Fit(new Logit("staff", "w")).Succeeds().Notes,
            note => note.Message.Contains("counts as 1", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("-(n - {a} - {b})^2", "not identified")]
    [InlineData("ln(-1 - {a}^2) + n", "feasible")]
    [InlineData("-(n - w)^2", "no parameters")]
    [InlineData("-(n - {xb:})^2", "never given")]
    [InlineData("-(n - {xb: w} - {xb: k})^2", "twice")]
    [InlineData("-(n - {xb: wag _cons})^2", "wage")]
    [InlineData("n + {a}*wage", "converge")]
    public void A_formula_without_one_maximum_is_refused(string formula, string words) =>
        Plants.Fit(new MaximumLikelihood(formula)).Fails(words);

    [Fact]
    public void A_start_at_a_saddle_or_where_the_objective_is_convex_still_climbs()
    {
        var fit = Plants.Fit(new MaximumLikelihood("-(wage - {a}^2)^2")).Succeeds();
        Close(Plants.Values("wage").Average(), Math.Pow(fit.Coefficients[0].Value, 2));
        Assert.Contains(fit.Iterations, step => step.NotConcave);
    }

    [Fact]
    public void Bad_options_are_refused_by_name()
    {
        var model = new Poisson("staff", "w k");
        Plants.Fit(model with { Constraints = ["w = 1", "w = 2"] }).Fails("contradict");
        Plants.Fit(model with { Constraints = ["w*k = 1"] }).Fails("not linear");
        Plants.Fit(model with { Optimization = new() { Start = [("z", 1)] } }).Fails("'z'");
        Plants
            .Fit(new FamilyRegression(new PoissonFamily(), "staff", "w") { Equations = [new("lnalpha", "k")] })
            .Fails("lnalpha");
        Plants
            .Fit(new FamilyRegression(new Censored(new NegativeBinomialFamily()) { Upper = "wage" }, "staff", "w"))
            .Fails("constant limit");
        Plants.Fit(new FamilyRegression(new ZeroInflated(new NormalFamily()), "n", "w")).Fails("hurdle");
    }
}
