namespace PureEcon.Bayes;

/// <summary>
/// A Metropolis step that moves a whole set of effects with one parameter, along which separate steps crawl. It either
/// stretches them with their variance, or shifts them against the coefficient of their column.
/// </summary>
internal sealed class SetWalk(Surface surface, int[] effects, int parameter, bool stretches)
{
    private readonly StepSize size = new(
        (stretches ? 1 : surface.Target.Unknowns[effects[0]].Step) / Math.Sqrt(effects.Length),
        0.44
    );

    /// <summary>The steps that a set's prior and its column allow.</summary>
    public static IEnumerable<SetWalk> Of(
        Surface surface,
        ParameterSpace space,
        BoundLikelihood model,
        int set,
        int[] effects
    )
    {
        var (unknowns, stored) = (surface.Target.Unknowns, model.Stored!);
        if (effects.Any(place => place < 0 || unknowns[place].IsBounded))
            yield break;
        if (
            space.PriorOf(Array.IndexOf(space.Positions, effects[0]))
                is { Kind: PriorKind.Normal or PriorKind.StudentT, Arguments: [_, ParameterNode spread, ..] }
            && space.Find(spread.Name).IfFail([]) is [var variance]
            && unknowns[variance] is { Lower: 0, Upper: double.PositiveInfinity }
        )
            yield return new(surface, effects, variance, stretches: true);
        var column = stored.Effects[set].Column;
        var twin = Array.FindIndex(
            model.Map.Free,
            j => stored.Columns[j].Index == column.Index && stored.Columns[j].Values.SequenceEqual(column.Values)
        );
        if (twin >= 0 && space.Positions[twin] is >= 0 and var coefficient && !unknowns[coefficient].IsBounded)
            yield return new(surface, effects, coefficient, stretches: false);
    }

    public void Freeze() => size.Target = null;

    public ChainState Step(ChainState state, Draws draws)
    {
        var (free, length) = ((double[])state.Free.Clone(), size.Size * draws.Normal());
        var factor = Math.Exp(length / 2);
        // A variance's coordinate is its log.
        free[parameter] += length;
        foreach (var place in effects)
            free[place] = stretches ? free[place] * factor : free[place] - length;
        var proposal = surface.At(free, withGradient: false);
        var chance = Transition.ChanceOf(
            proposal.Value - state.Value + (stretches ? effects.Length * length / 2 : 0)
        );
        size.Learn(chance);
        return draws.Uniform() < chance ? proposal : state;
    }
}
