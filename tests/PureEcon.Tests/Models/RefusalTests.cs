using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

/// <summary>Bad input gives a typed error that names the variable, the cause and the remedy.</summary>
public class RefusalTests
{
    private static TError Refused<TError>(Model model, Dataset data, params string[] words)
    {
        var error = model.Estimate(data).Fails(words);
        Assert.NotEmpty(error.Remedy);
        return Assert.IsType<TError>(error);
    }

    private static Dataset WithCell(string name, double value) =>
        Dataset
            .Of(
                Staff.Columns.Select(column =>
                    column.Name == name
                        ? Column.Create(name, column.Length, row => row == 5 ? value : column[row])
                        : column
                )
            )
            .Transform(new DeclarePanel("id", "t"))
            .Succeeds();

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void An_empty_sample_is_explained(string name)
    {
        var model = EveryModel.Named(name);
        Refused<EmptySample>(model, StaffAfter(new Keep("t > 9")), "no rows");
        Refused<EmptySample>(model with { Where = "t > 9" }, Staff, "t > 9");
        Refused<EmptySample>(EveryModel.Named(name, "y", "x1 L9.x2"), Staff, "L9.x2");
    }

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void An_unknown_variable_is_named_with_the_nearest_one_in_any_role(string name)
    {
        var model = EveryModel.Named(name);
        Model[] mistyped =
        [
            EveryModel.Named(name, "regoin"),
            EveryModel.Named(name, "y", "x1 i.regoin"),
            model with
            {
                Where = "regoin > 1",
            },
            model with
            {
                Vce = Vce.Cluster("regoin"),
            },
            model with
            {
                Vce = Vce.Bootstrap(cluster: "regoin"),
            },
        ];
        Assert.All(
            mistyped,
            each => Assert.Equal(new UnknownVariable("regoin", "region"), each.Estimate(Staff).Fails())
        );
    }

    [Fact]
    public void Unknown_weights_offsets_and_absorbed_factors_are_named()
    {
        Refused<UnknownVariable>(
            new LinearRegression("y", "x1") { Weights = Weights.Analytic("regoin") },
            Staff,
            "'region'"
        );
        Refused<UnknownVariable>(new PopulationAveraged("y", "x1") { Offset = "ln(regoin)" }, Staff, "'region'");
        Refused<UnknownVariable>(new FixedEffects("y", "x1") { Absorb = "regoin" }, Staff, "'region'");
    }

    [Theory]
    [MemberData(nameof(EveryModel.PanelNames), MemberType = typeof(EveryModel))]
    public void A_panel_model_needs_a_declared_panel(string name) =>
        Refused<PanelNotDeclared>(EveryModel.Named(name), Dataset.Of(Staff.Columns).Succeeds(), "DeclarePanel");

    [Theory]
    [InlineData("fd", "x1")]
    [InlineData("ar", "x1")]
    [InlineData("unstructured", "x1")]
    [InlineData("fe", "L.x1")]
    public void Lags_and_serial_correlations_need_a_time_variable(string name, string regressors) =>
        Refused<PanelNotDeclared>(
            EveryModel.Named(name, "y", regressors),
            StaffAfter(new DeclarePanel("id")),
            "time variable"
        );

    [Theory]
    [MemberData(nameof(EveryModel.PanelNames), MemberType = typeof(EveryModel))]
    public void Clusters_must_hold_whole_panels(string name) =>
        Assert.All(
            [Vce.Cluster("plant"), Vce.Cluster("region", "plant"), Vce.Jackknife("plant")],
            vce =>
                Refused<InvalidVariable>(
                    EveryModel.Named(name) with
                    {
                        Vce = vce,
                    },
                    Staff,
                    "not nested",
                    "'plant'",
                    "id = "
                )
        );

    [Theory]
    [InlineData("re", WeightKind.Analytic)]
    [InlineData("be", WeightKind.Frequency)]
    [InlineData("cre", WeightKind.Sampling)]
    [InlineData("fe", WeightKind.Importance)]
    [InlineData("fd", WeightKind.Importance)]
    [InlineData("ml", WeightKind.Sampling)]
    [InlineData("pa", WeightKind.Analytic)]
    public void A_kind_of_weight_that_a_model_cannot_use_is_refused(string name, WeightKind kind) =>
        Refused<InvalidOption>(
            EveryModel.Named(name) with
            {
                Weights = new(kind, "pf"),
            },
            Staff,
            $"{kind} weights".ToLowerInvariant()
        );

    [Theory]
    [InlineData("fe", WeightKind.Analytic)]
    [InlineData("ml", WeightKind.Importance)]
    [InlineData("pa", WeightKind.Sampling)]
    public void Weights_must_not_vary_within_a_panel(string name, WeightKind kind) =>
        Refused<InvalidVariable>(
            EveryModel.Named(name) with
            {
                Weights = new(kind, "rw"),
            },
            Staff,
            "'rw'",
            "id = 1",
            "constant within"
        );

    [Fact]
    public void Negative_fractional_huge_and_vanishing_weights_are_refused()
    {
        var model = EveryModel.Named("ols");
        Refused<InvalidVariable>(model with { Weights = Weights.Analytic("z") }, Staff, "'z'", "not negative");
        Refused<InvalidVariable>(model with { Weights = Weights.Frequency("rw") }, Staff, "'rw'", "integers");
        Refused<InvalidOption>(model with { Weights = Weights.Importance(1e200) }, Staff, "weights", "Rescale");
        Refused<EmptySample>(model with { Weights = Weights.Analytic(0) }, Staff, "weight");
    }

    [Fact]
    public void The_size_of_analytic_weights_does_not_matter_even_where_their_sum_overflows() =>
        Staff
            .Fit(new LinearRegression("y", "x1") { Weights = Weights.Analytic("1e307 * rw") })
            .Succeeds()
            .SameAs(Staff.Fit(new LinearRegression("y", "x1") { Weights = Weights.Analytic("rw") }).Succeeds());

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void Infinite_huge_and_tiny_values_are_named(string name) =>
        Assert.All(
            ["y", "x2"],
            variable =>
            {
                Refused<InvalidVariable>(
                    EveryModel.Named(name),
                    WithCell(variable, double.NegativeInfinity),
                    $"'{variable}'",
                    "infinite in row 6"
                );
                Refused<InvalidVariable>(
                    EveryModel.Named(name),
                    WithCell(variable, 1e200),
                    $"'{variable}'",
                    "Rescale"
                );
                Refused<InvalidVariable>(
                    EveryModel.Named(name),
                    StaffAfter(new Replace(variable, $"{variable} / 1e100")),
                    $"'{variable}'",
                    "Rescale"
                );
            }
        );

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void The_outcome_must_be_one_numeric_variable_that_is_no_regressor(string name)
    {
        var data = Staff.With(Column.OfText("word", Enumerable.Repeat("a", Staff.RowCount))).Succeeds();
        Refused<InvalidVariable>(EveryModel.Named(name, "word"), data, "'word'", "text");
        Refused<InvalidVariable>(EveryModel.Named(name, "i.job"), data, "not one variable");
        Refused<InvalidVariable>(EveryModel.Named(name, ""), data, "not one variable");
        Refused<InvalidVariable>(EveryModel.Named(name, "x1"), data, "'x1'", "also a regressor");
    }

    [Fact]
    public void More_terms_than_rows_leave_nothing_for_the_variance() =>
        Refused<InsufficientData>(
            new LinearRegression("y", "x1 x2 rw rf t") { Where = "_n <= 4" },
            Staff,
            "4 observations",
            "fewer regressors"
        );

    [Theory]
    [InlineData("fe")]
    [InlineData("re")]
    [InlineData("cre")]
    [InlineData("ml")]
    public void Panels_that_all_have_one_row_have_no_variance_within(string name) =>
        Refused<InsufficientData>(EveryModel.Named(name) with { Where = "t == 1" }, Staff);

    [Fact]
    public void Options_out_of_range_are_refused()
    {
        var model = new LinearRegression("y", "x1");
        Refused<InvalidOption>(model with { ConfidenceLevel = 95 }, Staff, "0.95");
        Refused<InvalidOption>(model with { Vce = Vce.Bootstrap(1) }, Staff, "two replications");
        Refused<InvalidOption>(model with { Absorb = "t", Constant = false }, Staff, "constant");
        Refused<InvalidVariable>(model with { Absorb = "t#job" }, Staff, "GroupId");
        Refused<InvalidSyntax>(model with { Where = "t >" }, Staff, "character");
    }

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void A_cancelled_fit_does_not_start(string name) =>
        Assert.IsType<Cancelled>(
            EveryModel.Named(name).Estimate(Staff, new() { Cancellation = new(canceled: true) }).Fails()
        );

    [Fact]
    public void A_panel_named_in_text_is_named_in_errors() =>
        Refused<InvalidVariable>(
            new FixedEffects("invest", "value") { Vce = Vce.Cluster("year") },
            Grunfeld,
            "firm = American Steel"
        );
}
