namespace PureEcon.Spatial;

/// <summary>A way to make <see cref="SpatialWeights"/> from a dataset.</summary>
public abstract record WeightsRule : IStep<Dataset, SpatialWeights>
{
    private protected WeightsRule(string id) => Id = id;

    /// <inheritdoc cref="SpatialWeights.Id"/>
    public string Id { get; init; }

    /// <inheritdoc cref="SpatialWeights.Name"/>
    public string Name { get; init; } = "W";

    /// <summary>How the weights are scaled; by default by their largest eigenvalue.</summary>
    public Normalization Normalization { get; init; }

    /// <summary>The rows to use.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<SpatialWeights> Run(Dataset input, Execution? execution = null) =>
        Build(input, execution ?? Execution.Default)
            .Bind(raw => (raw with { Name = Name }).Normalize(Normalization, execution));

    private protected abstract Fin<SpatialWeights> Build(Dataset data, Execution execution);

    private protected Fin<SpatialWeights> OfRows(
        UnitIds units,
        Func<int, IEnumerable<(int Column, double Value)>> neighboursOf
    ) =>
        SparseAlgebra
            .OfRows(units.Count, units.Count, unit => neighboursOf(unit).Where(link => link.Column != unit))
            .Bind(matrix => SpatialWeights.OfMatrix(Id, units.Ids, matrix));
}

/// <summary>Weights that fall with a power of the distance. With a cutoff and a power of zero, every unit within a band counts alike.</summary>
public sealed record DistanceWeights(string Id, Locations Locations) : WeightsRule(Id)
{
    /// <summary>The weight is one over the distance to this power.</summary>
    public double Power { get; init; } = 1;

    /// <summary>Units further apart than this are not neighbours. Without it the matrix is full.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    private protected override Fin<SpatialWeights> Build(Dataset data, Execution execution) =>
        from _ in Check.That(
            Power >= 0 && double.IsFinite(Power) && Cutoff > 0,
            () =>
                new InvalidOption(
                    nameof(Cutoff),
                    Invariant($"The cutoff is {Cutoff} and the power {Power}."),
                    "Give a positive cutoff, and a power of zero or more."
                )
        )
        from units in UnitIds.Of(data, Id, Where, [Locations.X, Locations.Y], execution)
        from __ in Check.That(
            double.IsFinite(Cutoff) || (long)units.Count * (units.Count - 1) <= SparseAlgebra.MostEntries,
            () => SparseAlgebra.TooManyEntries
        )
        from points in Locations.Of(data, units.Rows)
        from ___ in Power > 0 ? CheckApart(units, points) : Check.Passed
        let found = new List<int>()
        from weights in OfRows(units, unit => Near(points, unit, found))
        select weights;

    private IEnumerable<(int, double)> Near(Points points, int unit, List<int> found)
    {
        points.Around(unit, Cutoff, found);
        return found.Select(other =>
            (
                other,
                points.Distance(unit, other) is var distance && distance <= Cutoff ? Math.Pow(distance, -Power) : 0
            )
        );
    }

    private Fin<Unit> CheckApart(UnitIds units, Points points)
    {
        var found = new List<int>();
        for (var unit = 0; unit < units.Count; unit++)
        {
            points.Around(unit, 0, found);
            if (found.Count > 1)
                return new InvalidVariable(
                    Locations.X,
                    $"{UnitIds.Listed(Id, [.. found.Order().Select(each => units.Ids[each])])} are at one place, so their inverse distance is infinite.",
                    "Correct their coordinates, or use a power of zero or nearest neighbours."
                );
        }
        return Check.Passed;
    }
}

/// <summary>Equal weights on each unit's nearest others. Ties go to the lower id. The matrix need not be symmetric.</summary>
public sealed record NearestNeighbourWeights(string Id, Locations Locations, int Count) : WeightsRule(Id)
{
    private protected override Fin<SpatialWeights> Build(Dataset data, Execution execution) =>
        from units in UnitIds.Of(data, Id, Where, [Locations.X, Locations.Y], execution)
        from _ in Check.That(
            Count > 0 && Count < units.Count,
            () =>
                new InvalidOption(
                    nameof(Count),
                    Invariant($"Each of {units.Count} units cannot have {Count} neighbours."),
                    "Ask for at least one, and fewer than the units."
                )
        )
        from points in Locations.Of(data, units.Rows)
        from weights in OfRows(units, unit => points.Tree.Nearest(unit, Count).Select(other => (other, 1.0)))
        select weights;
}

/// <summary>Equal weights on the other members of each unit's group, such as its classmates.</summary>
public sealed record PeerGroupWeights(string Id, string Group) : WeightsRule(Id)
{
    private protected override Fin<SpatialWeights> Build(Dataset data, Execution execution) =>
        from units in UnitIds.Of(data, Id, Where, [Group], execution)
        let groups = Ordering.Group(units.Rows, data[Group])
        let members = Enumerable.Range(0, units.Count).ToLookup(unit => groups.Codes[unit])
        from weights in OfRows(units, unit => members[groups.Codes[unit]].Select(other => (other, 1.0)))
        select weights;
}

/// <summary>Weights from a dataset with a row for each link of a network.</summary>
/// <param name="Id">The variable that holds the ids in the data that will be modelled.</param>
/// <param name="From">The variable that names a link's unit.</param>
/// <param name="To">The variable that names its neighbour.</param>
public sealed record LinkWeights(string Id, string From, string To) : WeightsRule(Id)
{
    /// <summary>A link's weight.</summary>
    public Expr Weight { get; init; } = 1;

    /// <summary>Whether each row stands for the link in both directions.</summary>
    public bool Mutual { get; init; }

    /// <summary>All the ids, those without links included; empty for the ones in the links.</summary>
    public ValueList<Level> Units { get; init; } = [];

    private protected override Fin<SpatialWeights> Build(Dataset data, Execution execution) =>
        from ends in new[] { From, To }.Each(data.Column)
        from weight in new Binder(data)
            .Evaluate(Weight, execution)
            .Bind(column => (column with { Name = $"{Weight}" }).Numeric("a weight"))
        from sample in new SampleSelection([], Where, null, null).Run(new(data), execution)
        from _ in ends.Append(weight).Each(column => UnitIds.CheckPresent(column, sample.Rows))
        let links = Enumerable
            .Range(0, sample.Count)
            .Select(i => sample.Rows[i])
            .Select(row => (ends[0].LevelAt(row), ends[1].LevelAt(row), weight[row]))
        from weights in SpatialWeights.Of(
            Id,
            Mutual ? links.Union(links.Select(link => (link.Item2, link.Item1, link.Item3))) : links,
            Units.Count == 0 ? null : Units
        )
        select weights;
}
