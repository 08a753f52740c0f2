namespace PureEcon.Cli;

/// <summary>One row of a result's tables, under the keys of the JSON output.</summary>
internal sealed record Row(string Equation, string Term, params (string Key, double Value)[] Values)
{
    /// <summary>The group of a <c>by</c> prefix that the row belongs to.</summary>
    public string? Group { get; init; }

    public static Row Of(Estimate estimate) =>
        new(
            estimate.Equation,
            estimate.Equation == "/" ? $"/{estimate.Term}" : estimate.Term,
            [
                ("estimate", estimate.Value),
                ("se", estimate.StandardError),
                ("statistic", estimate.Statistic),
                ("p", estimate.PValue),
                ("low", estimate.Low),
                ("high", estimate.High),
                .. estimate.DegreesOfFreedom.Map(df => ("df", df)),
            ]
        );
}

/// <summary>What a command has to show. <c>Display</c> is its text form, made only if it is printed.</summary>
internal sealed record Result(string Command, object? Display)
{
    public IEnumerable<Row> Rows { get; init; } = [];

    /// <summary>Under the names of Stata's <c>e()</c> and <c>r()</c>.</summary>
    public IReadOnlyDictionary<string, double> Statistics { get; init; } = new Statistics();

    public ValueList<Note> Notes { get; init; } = [];
}

/// <summary>Named numbers in the order that they were added.</summary>
internal sealed class Statistics : OrderedDictionary<string, double>
{
    public void Add(string name, LanguageExt.Option<double> value) => value.IfSome(present => this[name] = present);

    public void Add(IEnumerable<KeyValuePair<string, double>> more)
    {
        foreach (var (name, value) in more)
            this[name] = value;
    }
}
