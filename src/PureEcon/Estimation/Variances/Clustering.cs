namespace PureEcon;

/// <summary>A sample's units gathered into clusters.</summary>
/// <param name="Variables">The variables that define the clusters; none when they are a sample's rows.</param>
/// <param name="Groups">Each unit's cluster; null when every unit is its own.</param>
/// <param name="Count">The number of clusters, counting a unit as often as its frequency when it is its own.</param>
internal sealed record Clustering(ValueList<string> Variables, Grouping? Groups, double Count)
{
    /// <summary>One clustering for each set of the variables, single ones first; the units themselves if there are none.</summary>
    public static Fin<Clustering[]> Of(Sample sample, string[] variables, double[]? unitFrequencies)
    {
        ValueList<string> unit = sample.PanelId is { } id ? [id.Name] : [];
        if (variables.Length == 0 || unit.SequenceEqual(variables))
            return Checked([new(unit, null, unitFrequencies is null ? sample.Units : Sums.Of(unitFrequencies))]);
        return variables
            .Each(sample.Clusters)
            .Bind(groupings =>
                Checked([
                    .. from set in Enumerable.Range(1, (1 << variables.Length) - 1).OrderBy(int.PopCount)
                    let members = Enumerable.Range(0, variables.Length).Where(i => (set >> i & 1) == 1).ToArray()
                    let groups = members.Select(i => groupings[i]).Aggregate((a, b) => a.Cross(b))
                    select new Clustering([.. members.Select(i => variables[i])], groups, groups.Count),
                ])
            );
    }

    private static Fin<Clustering[]> Checked(Clustering[] ways) =>
        ways.FirstOrDefault(way => way.Count < 2) is { } lone
            ? new InsufficientData(
                $"The sample has one cluster{string.Concat(lone.Variables.Select(name => $" of '{name}'"))}, and this variance needs at least two.",
                "Cluster at a finer level."
            )
            : ways;
}
