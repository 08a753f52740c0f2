using static PureEcon.Tests.Inputs;

namespace PureEcon.Tests;

public class VariableTransformTests
{
    private static readonly Dataset Small = Lines("id,t,x,s / 1,1,5,a / 1,2,,b / 1,3,, / 2,1,,a / 2,2,7,c");

    private static string After(IStep<Dataset, Dataset> step, string name = "x") =>
        Small.Transform(step).Succeeds().Shown(name);

    [Fact]
    public void Generate_leaves_other_rows_missing()
    {
        Assert.Equal("10|20|30|.|.", After(new Generate("z", "10*t") { Where = "id == 1" }, "z"));
        Assert.Equal("a|b|||", After(new Generate("z", "s") { Where = "id == 1" }, "z"));
    }

    [Theory]
    [InlineData("x", "already exists")]
    [InlineData("2x", "cannot name")]
    [InlineData("a b", "cannot name")]
    [InlineData("_n", "cannot name")]
    [InlineData("", "cannot name")]
    public void A_new_name_must_be_free_and_usable(string name, string words)
    {
        Small.Transform(new Generate(name, 1)).Fails(words);
        Small.Transform(new Rename("t", name)).Fails(words);
        Small.Transform(new GroupId(name, "id")).Fails(words);
        Small.Transform(new GroupStatistic(name, Statistic.Mean, "t")).Fails(words);
    }

    [Fact]
    public void Replace_keeps_other_rows_and_the_type()
    {
        Assert.Equal("5|0|0|0|7", After(new Replace("x", 0) { Where = "missing(x)" }));
        Assert.Equal("a|b|none|a|c", After(new Replace("s", Expr.Text("none")) { Where = "s == \"\"" }, "s"));
        Small.Transform(new Replace("s", 1)).Fails("holds text");
        Small.Transform(new Replace("x", "s")).Fails("holds numbers");
        Small.Transform(new Replace("z", 1)).Fails("no variable 'z'");
    }

    [Fact]
    public void Replace_sees_the_rows_that_it_has_already_replaced()
    {
        var carry = new Replace("x", "x[_n - 1]") { Where = "missing(x)" };

        Assert.Equal("5|5|5|5|7", After(carry));
        Assert.Equal("5|5|5|.|7", After(carry with { By = "id" }));
        Assert.Equal("5|.|.|7|7", After(carry with { Value = "x[_n + 1]" }));
        Assert.Equal("1|3|6|7|9", After(new Replace("t", "t + t[_n - 1]") { Where = "_n > 1" }, "t"));
        Small.Transform(new Replace("s", "s[_n - 1]")).Fails("own other rows");
    }

    [Theory]
    [InlineData("L.x + 1", "5|6|7|.|7")]
    [InlineData("5*5L.x", "5|5|5|.|7")]
    public void Replace_by_lags_does_not_depend_on_the_order_of_rows(string formula, string values)
    {
        var reversed = Small.TakeRows([4, 3, 2, 1, 0]).Transform(new DeclarePanel("id", "t"));

        var data = reversed.Transform(new Replace("x", formula) { Where = "missing(x)" }, new Sort("id t"));

        Assert.Equal(values, data.Succeeds().Shown("x"));
    }

    [Theory]
    [InlineData(StorageType.Byte, "-1|100|.|.")]
    [InlineData(StorageType.Int16, "-1|100|101|.")]
    [InlineData(StorageType.Int32, "-1|100|101|16777217")]
    [InlineData(StorageType.Single, "-1.9|100|101|16777216")]
    public void Recast_cuts_values_and_notes_those_that_are_lost(StorageType type, string values)
    {
        var data = Lines("x / -1.9 / 100 / 101 / 16777217").Transform(new Recast("x", type)).Succeeds();

        Assert.Equal(values, data.Shown("x"));
        Assert.Equal(values.EndsWith('.') ? 1 : 0, data.Notes.Count);
    }

    [Fact]
    public void Replace_widens_a_type_that_cannot_hold_the_values()
    {
        var data = Small.Transform(new Recast("t", StorageType.Byte), new Replace("t", "t/2")).Succeeds();

        Assert.Equal((0.5, StorageType.Double), (data["t"][0], data["t"].Storage));
    }

    [Fact]
    public void Labels_follow_a_variable()
    {
        var data = Small
            .Transform(
                new Relabel("id") { Label = "Firm" },
                new Relabel("id") { ValueLabels = new((1, "one")) },
                new Rename("id", "firm"),
                new Replace("firm", "3 - firm"),
                new Keep("t == 1")
            )
            .Succeeds();

        Assert.Equal(("Firm", "2|one"), (data["firm"].Label, data.Shown("firm")));
        Small.Transform(new Relabel("s") { ValueLabels = new((1, "one")) }).Fails("holds text");
    }

    [Fact]
    public void Variables_keep_their_order()
    {
        Assert.Equal(["id", "x"], Small.Transform(new KeepVariables("x id")).Succeeds().Names);
        Assert.Equal(["id", "s"], Small.Transform(new DropVariables("t-x")).Succeeds().Names);
    }

    [Fact]
    public void No_transform_changes_its_input_and_each_runs_on_no_rows()
    {
        static Dataset Fresh() =>
            Lines("id,t,x / 2,1,3 / 1,2, / 1,1,5").Transform(new DeclarePanel("id", "t")).Succeeds();
        IStep<Dataset, Dataset>[] steps =
        [
            new Generate("z", "x") { Where = "t == 1" },
            new Replace("x", 0),
            new Replace("x", "x[_n - 1]"),
            new Replace("x", "L.x"),
            new Recast("x", StorageType.Byte),
            new Rename("id", "firm"),
            new Relabel("x") { Label = "X" },
            new Keep("t == 1"),
            new Drop("_n == 1") { By = "id" },
            new KeepVariables("x"),
            new DropVariables("x"),
            new Sort("x") { Descending = "x" },
            new GroupId("z", "id t"),
            new GroupStatistic("z", Statistic.Median, "id") { Weights = Weights.Frequency("t") },
            new Collapse([new("id", Statistic.Median, "id")]),
            new DeclarePanel("t", "id"),
        ];
        var data = Fresh();

        Assert.All(
            steps,
            step =>
            {
                Assert.NotEqual(data, data.Transform(step).Succeeds());
                Assert.Equal(Fresh(), data);
                Assert.Equal(0, data.Transform(new Keep(0), step).Succeeds().RowCount);
            }
        );
    }

    [Fact]
    public void A_pipeline_is_a_value_that_stops_at_its_first_failure()
    {
        static IStep<Dataset, Dataset> Steps() =>
            Pipeline.Transform(new Generate("z", "2*t")).Transform(new Keep("z > 2"));

        Assert.Equal(Steps(), Steps());
        Assert.Equal("4|6|4", After(Steps(), "z"));
        Small.Transform(new Keep("first"), new Keep("second")).Fails("'first'");
    }
}
