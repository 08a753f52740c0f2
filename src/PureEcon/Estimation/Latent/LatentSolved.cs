namespace PureEcon;

/// <summary>A maximized likelihood with latent variables.</summary>
/// <param name="Objective">The likelihood.</param>
/// <param name="Peak">Its maximum.</param>
/// <param name="Again">Maximizes the same likelihood on another sample, from a start.</param>
internal sealed record LatentSolved(
    LatentObjective Objective,
    Peak Peak,
    Func<LatentObjective, double[], Fin<LatentSolved>> Again
) : ISolved
{
    private const int MaxAdaptiveIterations = 60;

    /// <summary>If the peak is that of a restricted likelihood, its maximum without the latent variables.</summary>
    public double? RestrictedPooled { get; init; }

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
        LatentSolved Solved(LatentObjective of, Peak peak) =>
            new(of, peak, (other, from) => Maximize(other, constraints, options, from));
        if (options.MaxIterations == 0)
            return problem.At(start).Map(peak => Solved(objective, peak));
        var adaptive = objective.HasExactGradient
            ? options
            : options with
            {
                MaxIterations = Math.Min(options.MaxIterations, MaxAdaptiveIterations),
            };
        if (!(problem with { Options = adaptive }).Run([start]).Failed(out var found, out var error))
            return Solved(objective, found);
        if (
            error is not NotConverged stalled
            || objective.HasExactGradient
            || stalled.Iterations >= options.MaxIterations
        )
            return error;

        // A rule too coarse for the posteriors moves erratically with the parameters. Held still, it gives a smooth function.
        var note = new Note(
            NoteKind.Caution,
            nameof(Quadrature),
            "Adapting the quadrature nodes did not settle, so they were held at their last places. The points are too few for these data: use more."
        );
        return from last in system.PointOf(stalled.LastIterate)
            let held = objective with
            {
                Anchor = last,
            }
            from peak in (problem with { Objective = held }).Run([last])
            select Solved(held, peak with { Notes = [note, .. peak.Notes] });
    }

    /// <summary>Estimates the variance. A resample starts from this maximum, unless that is on a boundary.</summary>
    public Fin<Inference> Infer(Model model, double[] plainStart, Func<Sample, Fin<Unit>> admit)
    {
        Fin<LatentSolved> On(Frame rows) =>
            ReferenceEquals(rows.Sample, System.Sample)
                ? this
                : admit(rows.Sample)
                    .Bind(_ =>
                        Again(
                            Objective with
                            {
                                System = System with { Sample = rows.Sample },
                                Anchor = null,
                            },
                            Peak.Notes.Count == 0 ? Peak.Point : plainStart
                        )
                    );
        return Inference
            .Run(model, System.Indexes[0].Frame with { Sample = System.Sample }, On)
            .Map(fit => fit.Inference with { Design = System.Design });
    }

    /// <summary>The objective with the nodes where the estimates put them, which makes its derivatives exact.</summary>
    public Fin<ObjectiveValue> ObjectiveAt(Sample sample, ValueList<double> coefficients) =>
        RestrictedPooled is not null
            ? new NotApplicable(
                "A restricted likelihood is no function of the fixed coefficients.",
                "Fit by maximum likelihood."
            )
            : (
                Objective with
                {
                    System = System with { Sample = sample },
                    Anchor = Objective.Laplace is null ? Objective.Anchor ?? Peak.Point : null,
                }
            ).At(System.InverseBasis, coefficients);
}
