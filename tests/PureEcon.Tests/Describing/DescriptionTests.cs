using static PureEcon.Tests.Inputs;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The figures on the firms come from tests/known-answers/descriptions.R.</summary>
public class DescriptionTests
{
    private static readonly Dataset Small = Lines(
        "x,y,z,s,w / 1,2,5,b,2 / 2,,5,a,1 / 3,1,5,b,0 / 4,7,5,,3 / ,3,5,a,1"
    );

    private static void AllClose(double[] expected, params double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Close(pair.Item1, pair.Item2));
    }

    [Fact]
    public void A_summary_agrees_with_R()
    {
        var wage = Firms.Fit(new Summarize("wage") { Detail = true }).Succeeds().Variables[0];
        var shape = Assert.Single(wage.Shape);

        AllClose(
            [1031, 23.918802987585, 5.648418001109, 8.0171003, 45.2318],
            wage.Count,
            wage.Mean,
            wage.StandardDeviation,
            wage.Min,
            wage.Max
        );
        AllClose([-0.1265574320981, 3.2770223888268], shape.Skewness, shape.Kurtosis);
        AllClose(
            [10.0798, 14.3948, 16.273001, 20.6339, 24.006001, 27.4953, 30.851299, 33.479401, 36.437901],
            [.. shape.Percentiles.Select(each => each.Value)]
        );
    }

    [Fact]
    public void Analytic_weights_agree_with_R()
    {
        var wage = Firms.Fit(new Summarize("wage") { Weights = Weights.Analytic("emp") }).Succeeds().Variables[0];
        var pair = Firms.Fit(new Correlate("wage capital") { Weights = Weights.Analytic("emp") }).Succeeds();

        AllClose(
            [1031, 22.6799989535636, 5.4847547582608, -0.3286635721447],
            wage.Count,
            wage.Mean,
            wage.StandardDeviation,
            pair.Correlation[0, 1]
        );
    }

    [Fact]
    public void Frequency_weights_equal_repeated_rows()
    {
        var repeated = Small.TakeRows([0, 0, 1, 3, 3, 3, 4]).Succeeds();
        void Same<T>(Description<T> description)
            where T : Reportable =>
            Assert.Equal(
                $"{repeated.Fit(description).Succeeds()}",
                $"{Small.Fit(description with { Weights = Weights.Frequency("w") }).Succeeds()}"
            );

        Same(new Summarize("x y") { Detail = true });
        Same(new Correlate("x y"));
        Same(new Tabulate("x", "y"));
    }

    [Fact]
    public void Each_variable_has_its_own_rows_and_text_has_none()
    {
        Assert.Equal(
            [4, 4, 5, 0, 5],
            Small.Fit(new Summarize { Detail = true }).Succeeds().Variables.Select(each => each.Count)
        );
        Assert.Equal(
            [891, 751],
            Firms.Fit(new Summarize("D.n L2.n")).Succeeds().Variables.Select(each => each.Count)
        );
        Assert.Equal(
            NaN,
            Small.Fit(new Summarize("x") { Where = "x == 1" }).Succeeds().Variables[0].StandardDeviation
        );
        Small.Fit(new Summarize("i.x")).Fails("factor");
    }

    [Fact]
    public void A_large_level_does_not_hide_a_small_spread() =>
        Assert.Equal(
            1,
            Data(("x", [1e15, 1e15 + 1, 1e15 + 2]))
                .Fit(new Summarize("x"))
                .Succeeds()
                .Variables[0]
                .StandardDeviation
        );

    [Fact]
    public void Correlations_agree_with_R_at_any_scale()
    {
        var plain = Firms.Fit(new Correlate("wage capital")).Succeeds();
        var scaled = Firms
            .Transform(new Replace("wage", "wage*1e100"), new Replace("capital", "capital*1e100"))
            .Fit(new Correlate("wage capital"))
            .Succeeds();

        AllClose(
            [0.007355137814605, 0.259602058970679, 0.007355137814605],
            plain.Correlation[1, 0],
            plain.Covariance[0, 1],
            scaled.Correlation[1, 0]
        );
        Assert.Equal(1, scaled.Correlation[0, 0]);
    }

    [Fact]
    public void Correlations_use_complete_rows_unless_pairwise()
    {
        var (listwise, pairwise) = (
            Small.Fit(new Correlate("x y z")).Succeeds(),
            Small.Fit(new Correlate("x y z") { Pairwise = true }).Succeeds()
        );

        Assert.Equal([3, 3, 3], listwise.Counts.Row(0).ToArray());
        Assert.Equal([4, 3, 4], pairwise.Counts.Row(0).ToArray());
        Assert.Equal("z", Assert.Single(listwise.Notes).Subject);
        Small.Fit(new Correlate("x s")).Fails("'s' holds text");
        Assert.IsType<EmptySample>(Small.Fit(new Correlate("x y") { Where = 0 }).Fails());
    }

    [Fact]
    public void A_table_counts_values_and_missing_ones_on_request()
    {
        var table = Small.Fit(new Tabulate("s")).Succeeds();

        Assert.Equal(["a", "b"], table.Rows.Select(row => row.Label));
        Assert.Equal([2, 2], table.Counts.Column(0).ToArray());
        Assert.Equal(5, Small.Fit(new Tabulate("s", "x") { IncludeMissing = true }).Succeeds().Total);
        Assert.IsType<EmptySample>(Small.Fit(new Tabulate("s") { Where = 0 }).Fails());
    }

    [Fact]
    public void The_test_of_independence_agrees_with_R_and_needs_counts()
    {
        var table = new Tabulate("sector", "year");
        var test = Assert.Single(Firms.Fit(table).Succeeds().IndependenceTest);

        AllClose([29.86138179365, 64, 0.9999168362913], test.Statistic, test.DegreesOfFreedom, test.PValue);
        Assert.True(Firms.Fit(table with { Weights = Weights.Analytic("emp") }).Succeeds().IndependenceTest.IsNone);
    }

    [Fact]
    public void Variation_between_and_within_agrees_with_R_in_any_row_order()
    {
        var wage = Firms.Transform(new Sort("wage")).Fit(new SummarizePanel("wage")).Succeeds().Variables[0];

        Assert.Equal((1031, 140), (wage.Count, wage.Panels));
        AllClose(
            [5.184036258299, 8.713344355556, 36.06047228571],
            wage.Between.StandardDeviation,
            wage.Between.Min,
            wage.Between.Max
        );
        AllClose(
            [2.067650388677, 11.722440487585, 40.93513155901],
            wage.Within.StandardDeviation,
            wage.Within.Min,
            wage.Within.Max
        );
    }

    [Fact]
    public void Panel_patterns_agree_with_R()
    {
        var panels = Firms.Fit(new DescribePanel { Patterns = 2 }).Succeeds();

        Assert.Equal(
            (140, "1976", "1984", 9),
            (panels.Panels, panels.FirstPeriod, panels.LastPeriod, panels.Periods)
        );
        Assert.Equal([("1111111..", 62), (".1111111.", 39)], panels.Patterns);
        Assert.Equal([7, 7, 7, 7, 8, 9, 9], panels.Sizes.Select(each => each.Rows));
    }

    [Fact]
    public void Panel_descriptions_need_a_panel_and_take_no_weights()
    {
        Assert.IsType<PanelNotDeclared>(Small.Fit(new SummarizePanel("x")).Fails());
        Firms.Transform(new DeclarePanel("firm")).Fit(new DescribePanel()).Fails("time variable");
        Firms.Fit(new SummarizePanel("n") { Weights = Weights.Analytic("emp") }).Fails("no weights");
        Assert.IsType<EmptySample>(Firms.Fit(new DescribePanel { Where = 0 }).Fails());
        Assert.Equal(0, Firms.Fit(new SummarizePanel("n") { Where = 0 }).Succeeds().Variables[0].Count);
    }
}
