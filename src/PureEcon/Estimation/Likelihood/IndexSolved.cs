namespace PureEcon;

/// <summary>A maximized objective of linear indexes, with its solution for the variance layer.</summary>
internal sealed record IndexSolved(IndexObjective Objective, Maximization Problem, Peak Peak) : ISolved
{
    public IndexSystem System => Objective.System;

    public Solution Solution =>
        field ??= System.SolutionAt(Peak.Point, () => Objective.Sandwich(Peak.Point, Peak.Inverse)) with
        {
            Notes = Peak.Notes,
            Tested = TestedSlopes(),
        };

    public static Fin<IndexSolved> Maximize(
        IndexObjective objective,
        IEnumerable<Restriction> constraints,
        Optimization options,
        IEnumerable<double[]> starts,
        bool hasAncillaries
    ) =>
        from linear in LinearConstraints.Of(constraints, objective.System.Labels, objective.System.Basis)
        let problem = Maximization.Of(objective, options) with
        {
            Constraints = linear,
            FirstAncillary = hasAncillaries ? objective.System.Indexes[0].Size : int.MaxValue,
        }
        from peak in problem.Run(starts)
        select new IndexSolved(objective, problem, peak);

    /// <summary>Estimates the variance. A resample starts from this maximum, unless that is on a boundary.</summary>
    public Fin<Inference> Infer(Model model, double[] plainStart)
    {
        Fin<IndexSolved> On(Frame frame)
        {
            if (ReferenceEquals(frame.Sample, System.Sample))
                return this;
            var objective = Objective with { System = System with { Sample = frame.Sample } };
            var problem = Problem with { Objective = objective, Execution = frame.Execution };
            return problem
                .Run([Peak.Notes.Count == 0 ? Peak.Point : plainStart])
                .Map(peak => new IndexSolved(objective, problem, peak));
        }
        return Inference
            .Run(model, System.Indexes[0].Frame with { Sample = System.Sample }, On)
            .Map(fit => fit.Inference with { Design = System.Design });
    }

    /// <summary>The first equation's slopes, less those that constraints determine.</summary>
    private int[] TestedSlopes()
    {
        var columns = System.Indexes[0].Shape.Columns;
        var slopes = Enumerable.Range(0, columns.Count).Where(j => columns[j].Atoms.Count > 0);
        if (Peak.Free == System.Size)
            return [.. slopes];
        var covariance = System.Basis.Around(Peak.Inverse);
        return [.. Triangle.OfGram(covariance, slopes, j => Estimates.RankShare * covariance[j, j]).Kept];
    }
}
