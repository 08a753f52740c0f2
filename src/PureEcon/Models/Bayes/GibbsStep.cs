namespace PureEcon.Bayes;

/// <summary>
/// Draws parameters from their conditional distributions. Where the log prior's slope is linear in a parameter, that one is
/// normal; where the slope times its square is, it is inverse gamma. Two slopes then give the distribution, whatever the hierarchy.
/// </summary>
internal sealed class GibbsStep : Transition
{
    private readonly Surface surface;
    private readonly ParameterSpace space;
    private readonly BoundLikelihood? likelihood;
    private readonly LatentNormal? latent;

    /// <summary>The main index's coefficients, by their places in the likelihood.</summary>
    private readonly int[] slopes;
    private readonly int[] sets;
    private readonly int[] others;
    private readonly Matrix gram = Matrix.Zero(0, 0);
    private double[] errors = [];
    private double precision;

    private GibbsStep(Surface surface, ParameterSpace space, BoundLikelihood? likelihood, int[] block)
    {
        (this.surface, this.space, this.likelihood) = (surface, space, likelihood);
        latent = likelihood is null ? null : LatentNormal.Of(likelihood).IfNoneUnsafe(default(LatentNormal));
        var members = block.ToHashSet();
        slopes =
        [
            .. Enumerable
                .Range(0, latent?.Stored.Columns.Length ?? 0)
                .Where(j => j != latent!.Scale && members.Contains(space.Positions[j])),
        ];
        sets =
        [
            .. Enumerable
                .Range(0, latent?.Stored.Effects.Length ?? 0)
                .Where(set => members.Contains(space.Positions[Stored.FirstOf(set)])),
        ];
        others = [.. block.Except(slopes.Select(j => space.Positions[j])).Except(sets.SelectMany(EffectsOf))];
        if (slopes.Length > 0)
            gram = likelihood!.Quantities.CrossProducts(slopes)!;
    }

    private StoredLikelihood Stored => latent!.Stored;

    private int? ErrorVariance =>
        latent?.Scale is >= 0 and var scale && likelihood!.Map.Powers[scale] == 0.5 ? space.Positions[scale] : null;

    public static Fin<Transition> Of(
        Surface surface,
        ParameterSpace space,
        BoundLikelihood? likelihood,
        int[] block,
        double[] point
    )
    {
        var step = new GibbsStep(surface, space, likelihood, block);
        bool IsConjugate(int j) =>
            space.Sampled[j].Unknown is { Upper: double.PositiveInfinity } unknown
            && (step.others.Contains(j) ? unknown.IsHyperparameter || j == step.ErrorVariance : !unknown.IsBounded)
            && unknown.Lower is 0 or double.NegativeInfinity
            && step.IsLinear(point, j);
        return
            block.DistinctBy(j => space.Sampled[j].Set ?? (object)j).Where(j => !IsConjugate(j)).ToArray()
                is [var odd, ..]
            ? new InvalidOption(
                nameof(ParameterBlock.Gibbs),
                $"'{space.Sampled[odd].Set ?? space.Sampled[odd].Label.Term}' has no conjugate conditional distribution, so it has no Gibbs step.",
                "Use Metropolis for it. Gibbs steps take normal or flat priors for means, and inverse gamma, Jeffreys or flat ones for variances, in unconstrained linear, probit and tobit models or their hierarchies."
            )
            : step;
    }

    public override ChainState Step(ChainState state, Draws draws)
    {
        var point = (double[])state.Point.Clone();
        if (slopes.Length + sets.Length > 0 || others.Any(j => j == ErrorVariance))
        {
            var coefficients = likelihood!.Map.Apply(space.Read(point));
            (errors, precision) = (
                latent!.DrawErrors(coefficients, draws),
                Math.Pow(latent.DeviationAt(coefficients), -2)
            );
        }
        if (slopes.Length > 0)
            DrawSlopes(point, draws);
        foreach (var set in sets)
            DrawEffects(point, set, draws);
        foreach (var j in others)
            point[j] = space.Sampled[j].Unknown.IsBounded
                ? DrawVariance(point, j, draws)
                : point[j] + DrawShift(point, [(j, 1)], draws);
        var next = surface.At(surface.FreeOf(point), withGradient: false);
        Acceptance = next.IsDefined ? 1 : 0;
        return next.IsDefined ? next : state;
    }

    /// <summary>A normal draw, as changes from a point at which its log density has these slopes and this curvature.</summary>
    public static IEnumerable<(int Position, double Change)> NormalWith(double[] slopes, Matrix bends, Draws draws)
    {
        var factor = Triangle.OfGram(bends, share: 1e-15);
        var standard = factor.SolveTransposed([.. factor.Kept.Select(j => slopes[j])]);
        Sums.AddScaled(standard, Normals(draws, standard.Length), 1);
        return factor.Kept.Zip(factor.Solve(standard));
    }

    private void DrawSlopes(double[] point, Draws draws)
    {
        int[] places = [.. slopes.Select(j => space.Positions[j])];
        var (here, weighted) = (PriorSlopes(point), Weighted(errors));
        var bends = Array.ConvertAll(places, place => Bends(point, here, [(place, 1)]));
        var total = Matrix.Create(
            places.Length,
            places.Length,
            (a, b) => precision * gram[a, b] + bends[a][places[b]]
        );
        double[] pulls =
        [
            .. places.Select(
                (place, a) => here[place] + precision * Sums.Dot(weighted, Stored.Columns[slopes[a]].Values)
            ),
        ];
        foreach (var (a, change) in NormalWith(pulls, total, draws))
        {
            point[places[a]] += change;
            Sums.AddScaled(errors, Stored.Columns[slopes[a]].Values, -change);
        }
    }

    private void DrawEffects(double[] point, int position, Draws draws)
    {
        var ((set, column), places, here) = (Stored.Effects[position], EffectsOf(position), PriorSlopes(point));
        var (bends, weighted) = (
            Bends(point, here, [.. places.Select(place => (place, 1.0))]),
            Weighted(column.Values)
        );
        var (scores, information) = (new double[places.Length], new double[places.Length]);
        for (var i = 0; i < errors.Length; i++)
        {
            scores[set.Groups.Codes[i]] += weighted[i] * errors[i];
            information[set.Groups.Codes[i]] += weighted[i] * column.Values[i];
        }
        var changes = new double[places.Length];
        foreach (var (group, place) in places.Index())
            point[place] += changes[group] = NormalWith(
                here[place] + precision * scores[group],
                bends[place] + precision * information[group],
                draws
            );
        for (var i = 0; i < errors.Length; i++)
            errors[i] -= column.Values[i] * changes[set.Groups.Codes[i]];

        // The likelihood sees only the sum of a coefficient and its effects, along which the steps above crawl.
        foreach (
            var slope in slopes.Where(j => Stored.Columns[j].Values.AsSpan().SequenceEqual(column.Values)).Take(1)
        )
        {
            (int Place, double Length)[] direction =
            [
                (space.Positions[slope], 1),
                .. places.Select(place => (place, -1.0)),
            ];
            var shift = DrawShift(point, direction, draws);
            foreach (var (place, length) in direction)
                point[place] += length * shift;
        }
    }

    /// <summary>A move along a direction that only the priors see.</summary>
    private double DrawShift(double[] point, (int Place, double Length)[] direction, Draws draws)
    {
        var here = PriorSlopes(point);
        var bends = Bends(point, here, direction);
        return NormalWith(
            direction.Sum(each => each.Length * here[each.Place]),
            direction.Sum(each => each.Length * bends[each.Place]),
            draws
        );
    }

    /// <summary>The log density is <c>-(shape + 1) ln v - scale / v</c>, so its slope times v² is <c>scale - (shape + 1) v</c>.</summary>
    private double DrawVariance(double[] point, int j, Draws draws)
    {
        var (near, far) = (LinearPart(point, j, 0), LinearPart(point, j, 1));
        var (shape, scale) = ((near - far) / point[j] - 1, 2 * near - far);
        if (j == ErrorVariance)
            (shape, scale) = (
                shape + Stored.Sample.TotalWeight / 2,
                scale + Sums.Dot(Weighted(errors), errors) / 2
            );
        return scale / draws.Gamma(shape);
    }

    private bool IsLinear(double[] point, int j)
    {
        // Points on both sides show a kink.
        double[] at = space.Sampled[j].Unknown.IsBounded ? [-0.5, 1, 4] : [-1e3, 1, 1e3];
        var values = Array.ConvertAll(at, steps => LinearPart(point, j, steps));
        var between = double.Lerp(values[0], values[2], (at[1] - at[0]) / (at[2] - at[0]));
        return Math.Abs(values[1] - between) <= 1e-8 * values.Max(Math.Abs);
    }

    /// <summary>The prior's slope in a mean, or its slope times the square of a variance, some steps away.</summary>
    private double LinearPart(double[] point, int j, double steps)
    {
        var (moved, isVariance) = ((double[])point.Clone(), space.Sampled[j].Unknown.IsBounded);
        moved[j] += steps * (isVariance ? point[j] : StepAt(point, j));
        return PriorSlopes(moved)[j] * (isVariance ? moved[j] * moved[j] : 1);
    }

    /// <summary>Minus the change of the prior's slopes along a direction.</summary>
    private double[] Bends(double[] point, double[] here, (int Place, double Length)[] direction)
    {
        var (moved, step) = ((double[])point.Clone(), StepAt(point, direction[0].Place));
        foreach (var (place, length) in direction)
            moved[place] += length * step;
        var there = PriorSlopes(moved);
        for (var j = 0; j < there.Length; j++)
            there[j] = (here[j] - there[j]) / step;
        return there;
    }

    private double StepAt(double[] point, int j) => Math.Abs(point[j]) + space.Sampled[j].Unknown.Step;

    private double[] PriorSlopes(double[] point)
    {
        var gradient = new double[point.Length];
        surface.Prior(point, gradient);
        return gradient;
    }

    private double[] Weighted(double[] values) =>
        Stored.Sample.Weights is { } weights ? [.. values.Select((value, i) => value * weights[i])] : values;

    private int[] EffectsOf(int set) => space.Positions[Stored.FirstOf(set)..Stored.FirstOf(set + 1)];

    private static double NormalWith(double slope, double bend, Draws draws) =>
        slope / bend + draws.Normal() / Math.Sqrt(bend);
}
