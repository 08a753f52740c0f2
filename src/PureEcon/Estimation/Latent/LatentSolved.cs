namespace PureEcon;

/// <summary>A maximized likelihood with latent variables.</summary>
internal sealed record LatentSolved(LatentObjective Objective, Maximization Problem, Peak Peak) : ISolved
{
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
        return (options.MaxIterations == 0 ? problem.At(start) : problem.Run([start])).Map(peak => new LatentSolved(
            objective,
            problem,
            peak
        ));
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
