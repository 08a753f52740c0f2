namespace PureEcon.Spatial;

/// <summary>Checks a user's list of links, and makes it a matrix.</summary>
internal static class LinkList
{
    public static Fin<SpatialWeights> ToWeights(
        string id,
        (Level From, Level To, double Weight)[] links,
        Level[]? listed
    )
    {
        Level[] ends = [.. links.SelectMany(link => new[] { link.From, link.To }).Distinct()];
        var units = UnitIds.Sorted(listed ?? ends);
        var positions = UnitIds.Positions(units);
        if (
            units.Any(unit => unit.Text is null ? !double.IsFinite(unit.Number) : unit.Text == "")
            || units.DistinctBy(unit => unit.Text is null).Count() > 1
        )
            return new InvalidVariable(
                id,
                "The ids of the weights are missing in places, or mix numbers with text.",
                "Give every unit an id of one kind."
            );
        if (Array.FindAll(ends, end => !positions.ContainsKey(end)) is { Length: > 0 } strays)
            return new InvalidVariable(
                id,
                $"The links name {UnitIds.Listed(id, strays)} that the list of units lacks.",
                "Add them to it, or leave their links out."
            );
        if (
            links.CountBy(link => (link.From, link.To)).FirstOrDefault(pair => pair.Value > 1) is
            { Value: > 1, Key: var (from, to) }
        )
            return new InvalidVariable(
                id,
                $"The link from {id} = {from} to {to} is listed twice.",
                "Keep one, or add their weights."
            );
        var byRow = links.ToLookup(link => positions[link.From], link => (positions[link.To], link.Weight));
        return SparseAlgebra
            .OfRows(units.Count, units.Count, row => byRow[row])
            .Bind(matrix => SpatialWeights.OfMatrix(id, units, matrix));
    }
}
