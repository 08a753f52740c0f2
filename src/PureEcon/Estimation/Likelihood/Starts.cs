namespace PureEcon;

/// <summary>Points from which to start a maximization, for it to take the first at which the objective is defined.</summary>
internal static class Starts
{
    private const int RandomTries = 100;

    /// <summary>The user's point if there is one, and otherwise the model's own and then a search.</summary>
    public static Fin<IEnumerable<double[]>> Of(
        IndexSystem system,
        Optimization options,
        IEnumerable<double[]> suggested
    ) =>
        options.Start.Count > 0
            ? system.PointOf(options.Start).Map(point => Search(system).Prepend(point))
            : Fin<IEnumerable<double[]>>.Succ(suggested.Concat(Search(system)));

    /// <summary>Every index the same constant, and then constants drawn from a fixed seed at ever wider spreads.</summary>
    private static IEnumerable<double[]> Search(IndexSystem system)
    {
        foreach (var constant in new[] { 0, 0.5, -0.5, 2, -2 })
            yield return system.PointOfConstants(_ => constant);
        for (var attempt = 0; attempt < RandomTries; attempt++)
        {
            var (draws, spread) = (new Draws(0, attempt), Math.Pow(10, attempt / 25));
            yield return
            [
                .. system.Indexes.SelectMany(index =>
                    index.Units.Select(
                        (unit, j) => index.Equation.Constant && j > 0 ? 0 : spread * draws.Normal() / unit
                    )
                ),
            ];
        }
    }

    /// <summary>A point of one system with whatever equations another system shares taken from that one's point.</summary>
    public static double[] Borrow(IndexSystem system, double[] point, IndexSystem other, double[] otherPoint)
    {
        double[] merged = [.. point];
        foreach (var (i, index) in system.Indexes.Index())
        foreach (
            var (j, donor) in other.Indexes.Index().Where(each => each.Item.Equation.Name == index.Equation.Name)
        )
        {
            // A donor that is only a constant gives the constant, which comes first.
            Array.Clear(merged, system.Starts[i], index.Size);
            otherPoint.AsSpan(other.Starts[j], donor.Size).CopyTo(merged.AsSpan(system.Starts[i]));
        }
        return merged;
    }
}
