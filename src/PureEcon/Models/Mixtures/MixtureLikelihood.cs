namespace PureEcon.Mixtures;

/// <summary>What a class holds at some point.</summary>
/// <param name="Observations">The sum of its posterior probabilities.</param>
/// <param name="Outcome">The first outcome's mean with those as weights.</param>
/// <param name="Density">The mean of the class's own log density with them.</param>
internal readonly record struct ClassTotals(double Observations, double Outcome, double Density);

/// <summary>A mixture's objectives on one sample.</summary>
/// <param name="Layout">The indexes.</param>
/// <param name="Constraints">What the working parameters must satisfy.</param>
/// <param name="Observed">The log likelihood.</param>
/// <param name="Expected">The same with the complete data's expected Hessian, on which a Newton step is an EM step (Lange 1995).</param>
/// <param name="Complete">For each class, the log likelihood if all rows were known to be in it.</param>
/// <param name="Summaries">For each class, the three formulas behind its totals.</param>
internal sealed record MixtureLikelihood(
    MixtureLayout Layout,
    LinearConstraints Constraints,
    IndexObjective Observed,
    IndexObjective Expected,
    IndexObjective[] Complete,
    IndexedFormulas Summaries
)
{
    // The log of zero, kept finite so that two impossible classes have a difference.
    private const double Impossible = -1e100;

    public Sample Sample => Observed.Sample;

    public static Fin<MixtureLikelihood> Of(MixtureLayout layout)
    {
        var (system, binder) = (layout.System, new Binder(layout.System.Sample.Data));
        T[] ByClass<T>(Func<int, T> each) => [.. Enumerable.Range(0, layout.Classes).Select(each)];
        var priors = LogShares(ByClass(k => layout.ShareIndex(k) is { } i ? IndexedFormulas.Leaf(system, i) : 0));
        var densities = ByClass(k => Expr.Sum(layout.ComponentsOf(k).Select(each => each.TermIn(system))));
        var complete = ByClass(k => priors[k] + densities[k]);
        var joint = ByClass(k => WithPointMasses(complete[k], layout.Model.Classes[k]));
        var posteriors = Array.ConvertAll(LogShares(joint), Expr.Exp);
        var curvatures = ByClass(k => SecondDerivatives(system, complete[k]));
        Expr Weighted(int k, Expr value) => Expr.If(posteriors[k], posteriors[k] * value, 0);
        Expr Curvature(int i, int j) =>
            Expr.Sum(ByClass(k => curvatures[k].TryGetValue((i, j), out var own) ? posteriors[k] * own : 0));
        var outcome =
            layout.Components[0].Pooled.OutcomeVariable is { } first && !binder.HoldsText(first) ? first : (Expr)0;
        var summaries = ByClass(k => new[] { posteriors[k], Weighted(k, outcome), Weighted(k, densities[k]) });
        return from constraints in layout.Constraints()
            from observed in IndexObjective.Of(system, binder, LogSum(joint))
            from expected in IndexObjective.Of(system, binder, LogSum(joint), Curvature)
            from known in complete.Each(term => IndexObjective.Of(system, binder, term))
            from hoisted in binder.Hoist([.. summaries.SelectMany(own => own)], system.Sample.Execution)
            from bound in IndexedFormulas.Bind(binder, hoisted)
            select new MixtureLikelihood(layout, constraints, observed, expected, known, bound);
    }

    public static Expr LogSum(Expr[] logs) => Expr.Join(logs, Operations.LogSumExp, double.NegativeInfinity);

    /// <summary>The logs of some positive numbers' shares of their sum, from their own logs.</summary>
    public static Expr[] LogShares(Expr[] logs) =>
        LogSum(logs) is var total && logs.Length > 1 ? Array.ConvertAll(logs, log => log - total) : [0];

    public static Expr WithPointMasses(Expr logDensity, LatentClass own) =>
        own.PointMasses.Aggregate(
            logDensity,
            (term, mass) => Expr.If(((Expr)mass.Outcome).EqualTo(mass.Value), term, Impossible)
        );

    public MixtureLikelihood On(Sample sample) =>
        this with
        {
            Observed = On(Observed, sample),
            Expected = On(Expected, sample),
            Complete = [.. Complete.Select(own => On(own, sample))],
        };

    /// <summary>The objective of the first M step, given each class's weight in each row.</summary>
    public IObjective Given(double[][] memberships) =>
        new Total([.. Complete.Select((own, k) => On(own, Weighted(memberships[k])))]);

    public ClassTotals[] TotalsAt(double[] point)
    {
        Product[] products = [.. Enumerable.Range(0, 3 * Layout.Classes).Select(formula => new Product(formula))];
        var perWeight = Sample.Observations / Sample.TotalWeight;
        return
        [
            .. Summaries
                .Sum(Observed.System, point, products)
                .Select(sum => sum[0, 0])
                .Chunk(3)
                .Select(own => new ClassTotals(perWeight * own[0], own[1] / own[0], own[2] / own[0])),
        ];
    }

    private Sample Weighted(double[] memberships) =>
        Sample.Of(
            Sample.Data,
            Sample.Rows,
            null,
            null,
            Sample.Weights is { } weights ? [.. memberships.Select((share, i) => share * weights[i])] : memberships,
            WeightKind.Importance,
            Sample.Execution
        );

    private static IndexObjective On(IndexObjective objective, Sample sample) =>
        objective with
        {
            System = objective.System with { Sample = sample },
        };

    private static Dictionary<(int, int), Expr> SecondDerivatives(IndexSystem system, Expr term)
    {
        var (_, second, pairs) = IndexObjective.Differentiate(system, term);
        return pairs.Index().ToDictionary(each => each.Item, each => second[each.Index]);
    }

    private sealed class Total(IndexObjective[] parts) : IObjective
    {
        public double[] Units => parts[0].Units;

        public Evaluation Evaluate(double[] point, Order order) =>
            parts
                .Select(part => part.Evaluate(point, order))
                .Aggregate(
                    (sum, next) =>
                        new(
                            point,
                            sum.Value + next.Value,
                            [.. sum.Gradient.Zip(next.Gradient, (a, b) => a + b)],
                            sum.Hessian?.Plus(next.Hessian!)
                        )
                );

        public Matrix? OuterProduct(double[] point) => null;
    }
}
