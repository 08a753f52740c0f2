namespace PureEcon.Mixtures;

/// <summary>Points from which to climb a mixture's likelihood.</summary>
internal static class MixtureStarts
{
    // The weight that a softened start spreads over all classes, so that none is fitted to separated rows alone.
    private const double Spread = 0.1;

    // How far random starts are from the pooled fit, in standard errors of a fit to one row.
    private static readonly double[] Distances = [0.5, 1, 2];

    private static readonly Optimization FirstStep = new() { MaxIterations = 30, Tolerance = 1e-2 };

    /// <summary>The classes fitted with a user's weights. If some class has no maximum on its own rows, they are softened.</summary>
    public static Fin<double[]> Given(MixtureLikelihood likelihood, Expr[] weights)
    {
        var sample = likelihood.Sample;
        return from bound in new Binder(sample.Data).Bind(weights, Arithmetic.Data)
            let memberships = bound.Evaluate(sample.Rows, sample.Execution)
            from _ in CheckMemberships(memberships, weights, sample)
            from exact in Fitted(likelihood, memberships)
            from first in exact.Run.Stop == Stop.Converged ? exact : Fitted(likelihood, Softened(memberships))
            select first.Point;
    }

    /// <summary>The classes fitted to equal parts of the sample, cut by the outcome, its score or its density.</summary>
    public static Fin<double[]> Split(MixtureLikelihood likelihood, int way)
    {
        var (layout, sample, first) = (likelihood.Layout, likelihood.Sample, likelihood.Layout.Components[0]);
        var own = likelihood.Complete[first.Class];
        var keys =
            way == 0
            && first.Pooled.OutcomeVariable is { } outcome
            && !new Binder(sample.Data).Bind([outcome], Arithmetic.Data).Failed(out var bound, out _)
                ? bound.Evaluate(sample.Rows, sample.Execution)[0]
                : own.ByOrder[(int)Order.Gradient].Values(own.System, layout.Pooled, way == 2 ? 0 : 1);
        double[] sorted = [.. keys.Order()];
        double[] cuts =
        [
            .. Enumerable
                .Range(1, layout.Classes - 1)
                .Select(k => sorted[(long)k * (sorted.Length - 1) / layout.Classes]),
        ];
        var parts = Array.ConvertAll(keys, key => cuts.Count(cut => key > cut));
        double[][] memberships =
        [
            .. Enumerable
                .Range(0, layout.Classes)
                .Select(k => Array.ConvertAll(parts, part => part == k ? 1.0 : 0)),
        ];
        return Fitted(likelihood, Softened(memberships)).Map(fit => fit.Point);
    }

    /// <summary>
    /// Draws points about the pooled fit, shaped by its information. Random partitions of a large sample would all give
    /// classes that barely differ, and would depend on the order of the rows.
    /// </summary>
    public static Fin<Func<Draws, double[]>> Scatter(MixtureLikelihood likelihood)
    {
        var (layout, sample) = (likelihood.Layout, likelihood.Sample);
        double[] all = [.. Enumerable.Repeat(1 / sample.TotalWeight, sample.Count)];
        var objective = likelihood.Given([.. Enumerable.Repeat(all, layout.Classes)]);
        if (likelihood.Constraints.Restrict(objective).Failed(out var restricted, out var error))
            return error;
        var (space, centre) = (restricted.Space, Array.ConvertAll(restricted.Free, j => layout.Pooled[j]));
        var root = Triangle.OfGram(space.Evaluate(centre, Order.Hessian).Hessian!.Times(-1), share: 1e-10);
        double[] Draw(Draws draws)
        {
            var distance = Distances[draws.Below(Distances.Length)] * Math.Sqrt((double)layout.Classes / root.Rank);
            var step = new double[centre.Length];
            foreach (var (i, move) in root.Solve([.. root.Kept.Select(_ => draws.Normal())]).Index())
                step[root.Kept[i]] = distance * move;
            // A long step may cross two cut points, or overflow.
            return Enumerable
                .Range(0, 10)
                .Select(halvings => space.Expand(Maximizer.Along(centre, step, Math.Pow(0.5, halvings))))
                .FirstOrDefault(point => likelihood.Observed.Evaluate(point, Order.Value).IsFinite, layout.Pooled);
        }
        return Fin<Func<Draws, double[]>>.Succ(Draw);
    }

    private static Fin<(double[] Point, Maximum Run)> Fitted(
        MixtureLikelihood likelihood,
        double[][] memberships
    ) => MixtureSolved.Ascend(likelihood, likelihood.Given(memberships), likelihood.Layout.Pooled, FirstStep);

    private static double[][] Softened(double[][] memberships) =>
        Array.ConvertAll(
            memberships,
            own => Array.ConvertAll(own, weight => (1 - Spread) * weight + Spread / memberships.Length)
        );

    private static Fin<Unit> CheckMemberships(double[][] memberships, Expr[] weights, Sample sample)
    {
        const double Rounding = 1e-3;
        var name = weights.SelectMany(weight => weight.Variables).FirstOrDefault(nameof(FiniteMixture.Start));
        for (var i = 0; i < sample.Count; i++)
        {
            var total = 0.0;
            foreach (var own in memberships)
                total += own[i] >= 0 ? own[i] : Missing.Value;
            if (!(Math.Abs(total - 1) < Rounding))
                return new InvalidVariable(
                    name,
                    Invariant($"The start '{name}' gives row {sample.Rows[i] + 1} no class."),
                    Invariant(
                        $"Give every row a class from 1 to {memberships.Length}, or probabilities that sum to one."
                    )
                );
        }
        return Array.FindIndex(memberships, own => own.Max() == 0) is >= 0 and var empty
            ? new DegenerateClass(empty + 1, $"is empty at the start '{name}'")
            : Check.Passed;
    }
}
