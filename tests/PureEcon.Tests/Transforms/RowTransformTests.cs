using static PureEcon.Tests.Inputs;

namespace PureEcon.Tests;

public class RowTransformTests
{
    private static readonly Dataset Small = Lines(
        "row,id,t,x,s / 1,2,1,3,b / 2,1,2,,a / 3,1,1,3, / 4,2,2,-1,B / 5,1,3,8,a"
    );

    private static string Rows(params IStep<Dataset, Dataset>[] steps) =>
        Small.Transform(steps).Succeeds().Shown("row");

    [Fact]
    public void Keep_and_drop_are_complements()
    {
        Assert.Equal("2|5", Rows(new Keep("x > 3")));
        Assert.Equal("1|3|4", Rows(new Drop("x > 3")));
        Assert.Equal("4|5", Rows(new Keep("_n == _N") { By = "id" }));
    }

    [Fact]
    public void Lags_are_looked_up_before_rows_go() =>
        Assert.Equal("2|4", Rows(new DeclarePanel("id", "t"), new Keep("L.x == 3")));

    [Theory]
    [InlineData("x", "", "4|1|3|5|2")]
    [InlineData("x", "x", "5|1|3|4|2")]
    [InlineData("id", "", "2|3|5|1|4")]
    [InlineData("id t", "t", "5|2|3|4|1")]
    [InlineData("s", "", "3|4|2|5|1")]
    [InlineData("s", "s", "1|2|5|4|3")]
    public void Sorting_is_stable_with_missing_numbers_last_and_empty_text_smallest(
        string keys,
        string descending,
        string rows
    ) => Assert.Equal(rows, Rows(new Sort(keys) { Descending = descending }));

    [Fact]
    public void Tagged_missing_values_sort_by_their_letter()
    {
        var data = Support.Data(("x", [Missing.Tagged('z'), Missing.Tagged('a'), NaN, 1]));

        Assert.Equal("1|.|.a|.z", data.Transform(new Sort("x")).Succeeds().Shown("x"));
    }

    [Fact]
    public void Only_a_key_can_descend() => Small.Transform(new Sort("x") { Descending = "t" }).Fails("'t'");

    [Fact]
    public void A_bad_panel_key_is_refused()
    {
        Assert.IsType<RepeatedPanelKey>(
            Small.Transform(new Replace("t", "min(t, 2)"), new DeclarePanel("id", "t")).Fails("id = 1 and t = 2")
        );
        Small.Transform(new Replace("t", "t/2"), new DeclarePanel("id", "t")).Fails("not an integer");
        Small.Transform(new DeclarePanel("id", "s")).Fails("holds text");
        Small.Transform(new DeclarePanel("id", "id")).Fails("the same");
        Small.Transform(new DeclarePanel("firm")).Fails("'firm'");
        Small.Transform(new DeclarePanel("id", "t") { Delta = 2 }).Fails("not a multiple");
        Small.Transform(new DeclarePanel("id", "t") { Delta = 0 }).Fails("positive integer");
    }

    [Fact]
    public void Rows_without_a_key_are_noted() =>
        Assert.Contains(
            "1 row",
            Assert.Single(Small.Transform(new DeclarePanel("s", "t")).Succeeds().Notes).Message
        );

    [Fact]
    public void A_lag_is_one_period_long() =>
        Assert.Equal(
            "2|4",
            Rows(new Replace("t", "5*t"), new DeclarePanel("id", "t") { Delta = 5 }, new Keep("L.x == 3"))
        );

    [Fact]
    public void The_declaration_follows_its_variables()
    {
        var panel = Small.Transform(new DeclarePanel("id", "t"));

        Assert.Equal(new PanelKey("id", "year"), panel.Transform(new Rename("t", "year")).Succeeds().Panel);
        Assert.True(panel.Transform(new DropVariables("t")).Succeeds().Panel.IsNone);
        Assert.IsType<RepeatedPanelKey>(panel.Transform(new Replace("t", 1), new Generate("z", "L.x")).Fails());
    }

    [Theory]
    [InlineData("x > 3", true)]
    [InlineData("3 <= x", true)]
    [InlineData("x", true)]
    [InlineData("x & t", true)]
    [InlineData("cond(x, 1, 0)", true)]
    [InlineData("x < 3", false)]
    [InlineData("x > 3 & !missing(x)", false)]
    [InlineData("x > 3 & x < .", false)]
    [InlineData("x >= .", false)]
    [InlineData("t > 1", false)]
    [InlineData("s < \"b\"", false)]
    public void A_missing_value_that_counts_as_large_is_noted(string condition, bool noted)
    {
        var kept = Small.Transform(new Keep(condition)).Succeeds();

        Assert.Equal(noted ? [NoteKind.MissingCompared] : [], kept.Notes.Select(note => note.Kind));
        Assert.Equal(kept.Notes, Small.Transform(new Drop(condition)).Succeeds().Notes);
        Assert.Equal(kept.Notes, Small.Fit(new Summarize("t") { Where = condition }).Succeeds().Notes);
    }

    [Fact]
    public void So_is_one_in_a_computed_value()
    {
        IStep<Dataset, Dataset>[] Steps(Expr? where) =>
            [
                new Generate("z", "x > 3") { Where = where },
                new Replace("t", "x > 3") { Where = where },
                new GroupStatistic("z", Statistic.Mean, "x > 3") { Where = where },
                new Collapse([new("z", Statistic.Mean, "x > 3")]) { Where = where },
            ];

        Assert.All(
            Steps(null),
            step => Assert.StartsWith("In 1 row", Assert.Single(Small.Transform(step).Succeeds().Notes).Message)
        );
        Assert.All(Steps("!missing(x)"), step => Assert.Empty(Small.Transform(step).Succeeds().Notes));
    }
}
