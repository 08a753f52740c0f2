namespace PureEcon.Properties;

/// <summary>Some models, each with a process whose truth it should recover. Every implementation is found and run.</summary>
public interface ISuites
{
    IEnumerable<(string Name, LawSuite Suite)> Suites { get; }
}

/// <summary>The general laws, on every specification that the library has.</summary>
public class EverySpecification
{
    private static readonly Dictionary<string, LawSuite> Suites = typeof(ISuites)
        .Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(ISuites)))
        .SelectMany(type => ((ISuites)Activator.CreateInstance(type)).Suites)
        .ToDictionary();

    public static TheoryData<string> Names => [.. Suites.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Obeys_the_general_laws(string name) => Support.Holds(Suites[name].Check());

    [Fact]
    public void Has_a_suite_of_laws()
    {
        var specifications = typeof(Model)
            .Assembly.GetExportedTypes()
            .Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(Model)))
            .ToArray();
        Assert.NotEmpty(specifications);
        Assert.Empty(specifications.Except(Suites.Values.Select(suite => suite.Model.GetType())));
    }
}
