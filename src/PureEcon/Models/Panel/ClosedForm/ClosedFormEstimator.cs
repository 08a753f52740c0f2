namespace PureEcon.Panel;

/// <summary>A maximum of a panel likelihood, with its solution for the variance layer.</summary>
internal sealed record PanelMaximum(PanelSumsObjective Objective, Peak Peak) : ISolved
{
    public IndexSystem System => Objective.System;

    public Solution Solution => System.SolutionAt(Peak, () => Objective.Sandwich(Peak.Point, Peak.Inverse));
}

/// <summary>All that a <see cref="ClosedFormPanelFit"/> is made of. <c>Pooled</c> is absent under constraints.</summary>
internal sealed record ClosedFormSolved(
    ClosedFormFamily Family,
    Inference Inference,
    PanelMaximum Full,
    Option<Peak> Pooled,
    Note[] Notes
);

/// <summary>Fits families to the panels of one frame: a plain family pooled, or one with an effect after that.</summary>
internal sealed record ClosedFormEstimator(
    IndexSystem Main,
    VariableNode Outcome,
    OutcomeSurvey Survey,
    Binder Binder
)
{
    /// <summary>Screens the regressors, and refuses outcomes that the family does not allow.</summary>
    public static Fin<ClosedFormEstimator> Of(Frame frame, Terms regressors, Expr? offset, Family family)
    {
        var (binder, outcome) = (new Binder(frame.Sample.Data), (VariableNode)frame.Outcome);
        var equation = new Equation($"{outcome}", regressors) { Constant = frame.HasConstant, Offset = offset };
        return from survey in OutcomeSurvey.Of(family, outcome, offset, frame.Sample, binder)
            from index in LinearIndex.Of(equation, frame.WithRawOutcome(), binder, isAncillary: false)
            select new ClosedFormEstimator(new(frame.Sample, [index]), outcome, survey, binder);
    }

    /// <summary>The log likelihood of a family's panels, on a system that has its indexes.</summary>
    public static Fin<PanelSumsObjective> ObjectiveOf(Family family, IndexSystem system, Expr y, Binder binder) =>
        PanelSumsObjective.Of(
            system,
            binder,
            sum =>
                family is ClosedFormFamily joint
                    ? joint.LogPanelDensity(y, PlaceholdersOf(family, system), sum)
                    : sum(family.LogDensity(y, PlaceholdersOf(family, system)))
        );

    public static Indexes<Expr> PlaceholdersOf(Family family, IndexSystem system) =>
        FamilyEstimator.IndexesOf(
            family,
            PanelSumsObjective.Placeholder(system, 0),
            name => PanelSumsObjective.Placeholder(system, system.PositionOf(name))
        );

    /// <summary>The maximum with independent rows.</summary>
    public Fin<PanelMaximum> Pool(Family family) =>
        from arranged in FamilyIndexes.Arrange(family, Main, Binder)
        let system = family.Support.IsCount ? arranged : InOutcomeUnits(arranged, family)
        from objective in ObjectiveOf(family.InUnitsOf(Survey.Moments), system, Outcome, Binder)
        let plain = system.PointOfConstants(i =>
            i == 0
                ? family.Start(Survey.Moments) - Survey.MeanOffset
                : family.Ancillaries[i - 1].Start?.Invoke(Survey.Moments) ?? 0
        )
        from starts in Starts.Of(system, new(), [plain])
        from peak in objective.Maximize(LinearConstraints.None(system.Size), new(), system.Starts[1], starts)
        select new PanelMaximum(objective, peak);

    public Fin<ClosedFormSolved> Fit(
        Model model,
        ClosedFormFamily family,
        ValueList<Restriction> restrictions,
        Optimization options
    ) =>
        from _ in FamilyIndexes.CheckNames(family, [Main.Indexes[0].Equation])
        from pooled in Pool(family.Simpler)
        from arranged in FamilyIndexes.Arrange(family, Main, Binder)
        let system = family.Measured(arranged, Survey.Moments)
        from objective in ObjectiveOf(family, system, Outcome, Binder)
        from constraints in LinearConstraints.Of(restrictions, system.Labels, system.Basis)
        let start = StartOf(family, objective, pooled.Peak.Point)
        from starts in Starts.Of(system, options, [start])
        from peak in Maximize(family, objective, constraints, options, starts)
        let full = new PanelMaximum(objective, peak)
        // A resample starts from this maximum, unless that is on a boundary.
        from fit in Inference.Run(
            model,
            system.Indexes[0].Frame,
            rows =>
                Refit(family, full, rows.Sample, constraints, options, peak.Notes.Count == 0 ? peak.Point : start)
        )
        select new ClosedFormSolved(
            family,
            fit.Inference,
            full,
            restrictions.Count == 0 ? pooled.Peak : Option<Peak>.None,
            Survey.Notes
        );

    private IndexSystem InOutcomeUnits(IndexSystem system, Family family) =>
        family is NormalFamily || family is ExponentialFamily { Link: var link } && link == Link.Identity
            ? system with
            {
                Indexes = [system.Indexes[0].InUnitsOf(Survey.Moments), .. system.Indexes[1..]],
            }
            : system;

    private static double[] StartOf(ClosedFormFamily family, PanelSumsObjective objective, double[] pooled)
    {
        var (system, size) = (objective.System, objective.System.Starts[1]);
        var (shift, ancillaries) = family.StartAfterPooling(pooled[size..]);
        double[] start = [.. pooled[..size], .. ancillaries];
        if (system.Indexes[0].Equation.Constant)
            start[0] += shift;
        int[] held = [.. family.HeldAtFirst.Select(name => system.Starts[system.PositionOf(name)])];
        return held.Length == 0
            ? start
            : objective
                .Maximize(LinearConstraints.None(system.Size).Holding(held, start), new(), int.MaxValue, [start])
                .Match(Succ: peak => peak.Point, Fail: _ => start);
    }

    private static Fin<Peak> Maximize(
        ClosedFormFamily family,
        PanelSumsObjective objective,
        LinearConstraints constraints,
        Optimization options,
        IEnumerable<double[]> starts
    )
    {
        var system = objective.System;
        if (!objective.Maximize(constraints, options, system.Starts[1], starts).Failed(out var peak, out var error))
            return peak;
        if (
            error is not NotConverged stalled
            || family.LimitNear(ClosedFormFamily.Reached(stalled)) is not { } limit
        )
            return family.Explained(error);
        var held = system.Starts[system.PositionOf(limit.Subject[Label.Ancillary.Length..])];
        return system
            .PointOf(stalled.LastIterate)
            .Bind(point =>
                objective.Maximize(constraints.Holding([held], point), options, system.Starts[1], [point])
            )
            .BiMap(
                near => near with { Free = near.Free + 1, Notes = [limit, .. near.Notes] },
                failure => failure is Cancelled ? failure : family.Explained(error)
            );
    }

    private static Fin<PanelMaximum> Refit(
        ClosedFormFamily family,
        PanelMaximum full,
        Sample sample,
        LinearConstraints constraints,
        Optimization options,
        double[] start
    )
    {
        if (ReferenceEquals(sample, full.System.Sample))
            return full;
        var objective = full.Objective with { System = full.System with { Sample = sample } };
        return Maximize(family, objective, constraints, options, [start])
            .Map(peak => new PanelMaximum(objective, peak));
    }
}
