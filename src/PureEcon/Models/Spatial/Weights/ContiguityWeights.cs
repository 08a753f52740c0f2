namespace PureEcon.Spatial;

/// <summary>What two boundaries must have in common for their units to be neighbours. Points are compared exactly.</summary>
public enum Contiguity
{
    /// <summary>A point.</summary>
    Queen,

    /// <summary>An edge between two points.</summary>
    Rook,
}

/// <summary>Equal weights on the units that each one touches.</summary>
public sealed record ContiguityWeights(string Id, Boundaries Boundaries) : WeightsRule(Id)
{
    /// <inheritdoc cref="Spatial.Contiguity"/>
    public Contiguity Contiguity { get; init; }

    /// <summary>The weight of a unit that touches.</summary>
    public double FirstOrder { get; init; } = 1;

    /// <summary>The weight of a neighbour's neighbour that does not.</summary>
    public double SecondOrder { get; init; }

    private protected override Fin<SpatialWeights> Build(Dataset data, Execution execution) =>
        from units in UnitIds.Of(data, Id, Where, [], execution)
        from outlines in Boundaries.RingsOf(Id, units.Ids)
        let touching = Touching(outlines)
        from weights in OfRows(
            units,
            unit =>
                touching[unit]
                    .Select(other => (other, FirstOrder))
                    .Concat(
                        SecondOrder == 0
                            ? []
                            : touching[unit]
                                .SelectMany(other => touching[other])
                                .Except(touching[unit])
                                .Select(other => (other, SecondOrder))
                    )
        )
        select weights;

    /// <summary>Sorting the points, or the edges, brings together those that units share.</summary>
    private int[][] Touching(Ring[][] outlines)
    {
        var parts = new List<((double, double) Low, (double, double) High, int Unit)>();
        foreach (var (unit, rings) in outlines.Index())
        foreach (var (from, to) in rings.SelectMany(ring => ring.Edges))
            if (Contiguity == Contiguity.Queen)
                parts.Add((from, from, unit));
            else if (from.CompareTo(to) is var order and not 0)
                parts.Add(order < 0 ? (from, to, unit) : (to, from, unit));
        parts.Sort();
        var touching = Array.ConvertAll(outlines, _ => new List<int>());
        for (int at = 0, first = 0; at < parts.Count; at++)
        {
            if (parts[at].Low != parts[first].Low || parts[at].High != parts[first].High)
                first = at;
            for (var earlier = first; parts[earlier].Unit != parts[at].Unit; earlier++)
            {
                touching[parts[at].Unit].Add(parts[earlier].Unit);
                touching[parts[earlier].Unit].Add(parts[at].Unit);
            }
        }
        return Array.ConvertAll(touching, others => others.Distinct().ToArray());
    }
}
