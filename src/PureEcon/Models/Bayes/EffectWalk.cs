namespace PureEcon.Bayes;

/// <summary>A Metropolis step for each effect of a set. Given all else they are independent, so two passes over the rows serve them all.</summary>
internal sealed class EffectWalk : Transition
{
    private readonly Surface surface;
    private readonly StepSize size;
    private readonly Grouping groups;
    private readonly int[] places;
    private readonly double[][] rows;
    private readonly LogDensity likelihood;
    private readonly (int[] Members, Func<double[], double[]> Each)[] priors;
    private readonly SetWalk[] together;
    private double[] scales = [];

    public EffectWalk(Surface surface, ParameterSpace space, BoundLikelihood model, int set, StepSize size)
    {
        var stored = model.Stored!;
        (this.surface, this.size, groups) = (surface, size, stored.Effects[set].Set.Groups);
        var first = stored.FirstOf(set) - stored.Columns.Length + model.Map.Free.Length;
        (places, rows) = (space.Positions[first..(first + groups.Count)], [new double[stored.Sample.Count]]);
        likelihood = space.Around(model.Map.Around(stored.Open(rows)));
        together = size.Target is null ? [] : [.. SetWalk.Of(surface, space, model, set, places)];
        priors =
        [
            .. space
                .Terms.Where(term => term.Members.Intersect(places).Any())
                .Select(term => (term.Members, term.OpenEach())),
        ];
    }

    public override double Inertia => size.Target is null ? 0 : 3;

    public override void Reshape(Metric metric) => scales = [.. new double[metric.Root.Rows], .. metric.Scales];

    public override void Freeze()
    {
        size.Target = null;
        Array.ForEach(together, walk => walk.Freeze());
    }

    public override ChainState Step(ChainState state, Draws draws)
    {
        var proposal = (double[])state.Point.Clone();
        foreach (var place in places.Where(place => place >= 0))
            proposal[place] += size.Size * scales[place] * draws.Normal();
        var (before, after) = (OwnTerms(state.Point), OwnTerms(proposal));
        Acceptance = 0;
        foreach (var place in places.Where(place => place >= 0))
        {
            var chance = surface.Target.Unknowns[place].Allows(proposal[place])
                ? ChanceOf(after[place] - before[place])
                : 0;
            Acceptance += chance / places.Length;
            proposal[place] = draws.Uniform() < chance ? proposal[place] : state.Point[place];
        }
        size.Learn(Acceptance);
        return together.Aggregate(
            surface.At(surface.FreeOf(proposal), withGradient: false),
            (reached, walk) => walk.Step(reached, draws)
        );
    }

    /// <summary>For each effect, the part of the log posterior that reads it.</summary>
    private double[] OwnTerms(double[] point)
    {
        var terms = new double[point.Length];
        likelihood(point, null);
        foreach (var (place, total) in places.Zip(groups.Totals(rows[0])).Where(each => each.Item1 >= 0))
            terms[place] = total;
        foreach (var (members, each) in priors)
        foreach (var (place, density) in members.Zip(each(point)))
            terms[place] += density;
        return terms;
    }
}
