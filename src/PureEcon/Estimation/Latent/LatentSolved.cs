namespace PureEcon;

/// <summary>A maximized likelihood with latent variables.</summary>
internal sealed record LatentSolved(LatentObjective Objective, Maximization Problem, Peak Peak) : ISolved
{
    private const int MaxAdaptiveIterations = 60;

    public IndexSystem System => Objective.System;

    public Solution Solution => System.SolutionAt(Peak, () => Objective.Sandwich(Peak.Point, Peak.Inverse));

    /// <summary>With no iterations allowed, the result is the start itself, which is how given estimates are examined.</summary>
    public static Fin<LatentSolved> Maximize(
        LatentObjective objective,
        LinearConstraints constraints,
        Optimization options,
        double[] start
    )
    {
        var system = objective.System;
        var problem = new Maximization(
            objective,
            system.Labels,
            system.Basis,
            system.InverseBasis,
            options,
            system.Sample.Execution
        )
        {
            Constraints = constraints,
            FirstAncillary = system.Starts[system.MainEquations],
        };
        if (options.MaxIterations == 0)
            return problem.At(start).Map(peak => new LatentSolved(objective, problem, peak));
        var adaptive = objective.HasExactGradient
            ? options
            : options with
            {
                MaxIterations = Math.Min(options.MaxIterations, MaxAdaptiveIterations),
            };
        if (!(problem with { Options = adaptive }).Run([start]).Failed(out var found, out var error))
            return new LatentSolved(objective, problem, found);
        return
            error is NotConverged stalled
            && !objective.HasExactGradient
            && stalled.Iterations < options.MaxIterations
            ? system
                .PointOf(stalled.LastIterate)
                .Bind(last => WithNodesHeld(objective with { Anchor = last }, problem))
            : error;
    }

    /// <summary>A rule too coarse for the posteriors moves erratically with the parameters. Held still, it gives a smooth function.</summary>
    private static Fin<LatentSolved> WithNodesHeld(LatentObjective held, Maximization problem)
    {
        var note = new Note(
            NoteKind.Caution,
            nameof(Quadrature),
            "Adapting the quadrature nodes did not settle, so they were held at their last places. The points are too few for these data: use more."
        );
        return (problem with { Objective = held })
            .Run([held.Anchor!])
            .Map(peak => new LatentSolved(held, problem, peak with { Notes = [note, .. peak.Notes] }));
    }

    /// <summary>Estimates the variance. A resample starts from this maximum, unless that is on a boundary.</summary>
    public Fin<Inference> Infer(Model model, double[] plainStart, Func<Sample, Fin<Unit>> admit)
    {
        Fin<LatentSolved> On(Frame rows) =>
            ReferenceEquals(rows.Sample, System.Sample)
                ? this
                : admit(rows.Sample)
                    .Bind(_ =>
                        Maximize(
                            Objective with
                            {
                                System = System with { Sample = rows.Sample },
                            },
                            Problem.Constraints,
                            Problem.Options,
                            Peak.Notes.Count == 0 ? Peak.Point : plainStart
                        )
                    );
        return Inference
            .Run(model, System.Indexes[0].Frame with { Sample = System.Sample }, On)
            .Map(fit => fit.Inference with { Design = System.Design });
    }

    /// <summary>The objective with the nodes where the estimates put them, which makes its derivatives exact.</summary>
    public Fin<ObjectiveValue> ObjectiveAt(Sample sample, ValueList<double> coefficients) =>
        (
            Objective with
            {
                System = System with { Sample = sample },
                Anchor = Objective.Laplace is null ? Peak.Point : null,
            }
        ).At(System.InverseBasis, coefficients);
}
