using PureEcon.Examples;

namespace PureEcon.Tests;

public class ExampleTests
{
    public static TheoryData<string> Names => [.. Catalogue.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_example_runs_and_prints_tables(string name)
    {
        var results = Catalogue.All[name](Path.Combine(AppContext.BaseDirectory, "data")).Succeeds();
        Assert.NotEmpty(results);
        Assert.All(results, result => Assert.True(result.ToDataFrame().Rows.Count > 0, $"{result}"));
    }
}
