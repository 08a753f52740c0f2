namespace PureEcon.Structural;

/// <summary>Fits a layout to a frame's moments: Fisher's scoring to come near the maximum, and Newton's method to finish.</summary>
internal static class PathEstimator
{
    private const int MaxParameters = 1500;
    private const int ScoringSteps = 50;

    public static Fin<PathSolved> Solve(LinearStructural model, PathLayout layout, Frame frame) =>
        from moments in ObservedMoments.Of(frame, model.Method == StructuralMethod.MissingValues)
        let lacksExogenous = moments.Patterns.Any(pattern =>
            pattern.Present.Count(j => j <= layout.ExogenousCount) <= layout.ExogenousCount
        )
        from solved in Solve(model, lacksExogenous ? layout.Unconditional() : layout, moments, null)
        select solved;

    public static Fin<PathSolved> Solve(
        LinearStructural model,
        PathLayout layout,
        ObservedMoments moments,
        double[]? start
    )
    {
        var count = layout.Cells.Count(cell => cell.Fixed is null);
        if (count > MaxParameters)
            return new LimitExceeded("The number of parameters", MaxParameters, "Fit a smaller model.");
        if (count == 0)
            return new InvalidOption(nameof(model.Arrows), "Every parameter is fixed.", "Leave one free.");
        var system = new PathSystem(layout, moments);
        var starts = new PathStarts(system);
        var normal = new NormalDiscrepancy(system, starts.Units);
        return from objective in model.Method == StructuralMethod.DistributionFree
                ? WeightedDiscrepancy.Of(system, normal.Units)
                : Fin<IDiscrepancy>.Succ(normal)
            from stated in LinearConstraints.Of(model.Constraints, system.Labels, system.Basis)
            let constraints = stated.And(system.Equalities())
            from restricted in constraints.Restrict(normal.Expected)
            from given in model.Optimization.Start.Each(each =>
                CoefficientNames.Find(system.Labels, each.Name).Map(index => (Index: index, each.Value))
            )
            let values = start ?? starts.Values()
            let first = system.InverseBasis.Times([
                .. values.Select(
                    (value, k) => given.LastOrDefault(each => each.Index == k, (Index: k, Value: value)).Value
                ),
            ])
            from _ in start is null
                ? CheckIdentified(system, restricted.Space, restricted.Free, first)
                : Check.Passed
            from peak in new Maximization(
                objective,
                system.Labels,
                system.Basis,
                system.InverseBasis,
                model.Optimization,
                moments.Sample.Execution
            )
            {
                Constraints = constraints,
            }
                .Run(
                    Widened(system, first)
                        .Select(point =>
                            Scored(restricted.Space, restricted.Free, point, model.Optimization, moments)
                        )
                )
                .BiBind<Peak>(found => found, error => Explained(error))
            select new PathSolved(model, system, objective, constraints, peak);
    }

    /// <summary>No outcome is separated here: parameters run off when the data hardly identify them.</summary>
    private static Error Explained(Error error) =>
        error is NoFiniteMaximum { Terms: var terms }
            ? new InsufficientData(
                $"The fit keeps improving as {Spelling.Quoted(terms)} grow without bound, so these data do not identify the model.",
                "Check for indicators or instruments that are nearly unrelated to the rest, or scale a latent variable by another indicator."
            )
            : error;

    /// <summary>A fixed covariance can make a start infeasible, and larger variances cure that.</summary>
    private static IEnumerable<double[]> Widened(PathSystem system, double[] point) =>
        Enumerable
            .Range(0, 6)
            .Select(power =>
                point
                    .Select(
                        (value, k) =>
                            system.Free[k].Kind == ArrowKind.Variance ? value * Math.Pow(10, power) : value
                    )
                    .ToArray()
            );

    private static double[] Scored(
        Subspace space,
        int[] free,
        double[] point,
        Optimization options,
        ObservedMoments moments
    )
    {
        var rough = new Optimization
        {
            Tolerance = 1e-2,
            MaxIterations = Math.Min(ScoringSteps, options.MaxIterations),
        };
        return space.Expand(
            new Maximizer(space, rough, moments.Sample.Execution).Run([.. free.Select(k => point[k])]).At.Point
        );
    }

    /// <summary>The moments' Jacobian has the same rank almost everywhere, so an arbitrary point near the start shows it.</summary>
    private static Fin<Unit> CheckIdentified(PathSystem system, Subspace space, int[] free, double[] start)
    {
        var (draws, moments) = (new Draws(0), system.Moments);
        var point = new double[free.Length];
        for (var k = 0; k < free.Length; k++)
            point[k] = start[free[k]] + 0.2 * draws.Normal() / space.Units[k];
        var implied = system.At(space.Expand(point));
        var products = moments
            .Patterns.Select(pattern => pattern.Invert(moments.Products)!.Value.Inverse)
            .Aggregate(
                Matrix.Zero(start.Length, start.Length),
                (sum, metric) => sum.Plus(implied.Products(metric, metric))
            );
        var information = space.Directions.Transpose().Around(products);
        if (!information.IsFinite)
            return Maximization.Infeasible;
        var spectrum = Spectrum.Of(
            information,
            [.. information.Diagonal().Select(size => size > 0 ? Math.Sqrt(size) : 1)]
        );
        if (free.Length == 0 || spectrum.Values[0] > 1e-13)
            return Check.Passed;
        var flat = Array.ConvertAll(spectrum.Vectors.Column(0), Math.Abs);
        var names = free.Index()
            .Where(each => flat[each.Index] > 0.1 * flat.Max())
            .OrderBy(each => system.Free[each.Item].Kind == ArrowKind.Mean)
            .Take(6)
            .Select(each => system.Labels[each.Item].FullName);
        var available = moments.Count - PathSolved.HeldMoments(system.Layout);
        var excess =
            free.Length > available ? Invariant($" It has {free.Length} parameters for {available} moments.") : "";
        return new InsufficientData(
            $"The model is not identified: {Spelling.Quoted(names)} can change together without changing the fit.{excess}",
            "Fix or equate parameters, or add indicators or instruments. A latent variable that stands alone needs three indicators."
        );
    }
}
