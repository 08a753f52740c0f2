namespace PureEcon.Spatial;

/// <summary>The distance between the two units that have some ids.</summary>
public sealed record UnitDistance(string Id, Locations Locations, Level From, Level To) : IStep<Dataset, double>
{
    /// <inheritdoc/>
    public Fin<double> Run(Dataset input, Execution? execution = null) =>
        from key in input.Column(Id)
        from rows in new[] { From, To }.Each(unit =>
            Enumerable.Range(0, key.Length).FirstOrDefault(row => key.LevelAt(row) == unit, -1) is >= 0 and var row
                ? Fin<int>.Succ(row)
                : new InvalidVariable(Id, $"No row has {Id} = {unit}.", "Give the ids of two units in the data.")
        )
        from points in Locations.Of(input, RowSet.Of(rows))
        select points.Distance(0, 1);
}
