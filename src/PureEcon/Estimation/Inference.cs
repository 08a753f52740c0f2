namespace PureEcon;

/// <summary>A solved model with its variance: the part of a fit that every model shares.</summary>
internal sealed record Inference(
    Model Model,
    Frame Frame,
    Solution Solution,
    VarianceEstimate Variance,
    Sandwich Sandwich
)
{
    public Estimates Coefficients { get; } =
        new(Solution.Labels, Solution.Values, Variance.Basis, Variance.Working, Variance.Df, Model.ConfidenceLevel)
        {
            DfByEstimate = Variance.DfByEstimate,
            RankLimit = Variance.RankLimit,
            MainEquation = $"{Frame.Outcome}",
            Title = Model.Title,
        };

    /// <summary>The regressors of all equations.</summary>
    public Design Design { get; init; } = Frame.Design;

    /// <summary>The positions of the slopes among the coefficients.</summary>
    public int[] Slopes =>
        Solution.Tested
        ?? [.. Enumerable.Range(0, Solution.Columns.Count).Where(i => Solution.Columns[i].Atoms.Count > 0)];

    /// <summary>Solves a model, and estimates its variance. Resampling calls <paramref name="solve"/> again on other rows.</summary>
    public static Fin<(TSolved Solved, Inference Inference)> Run<TSolved>(
        Model model,
        Frame frame,
        Func<Frame, Fin<TSolved>> solve
    )
        where TSolved : ISolved =>
        from solved in solve(frame)
        from sandwich in solved.Solution.Sandwich()
        from variance in VarianceLayer.Estimate(
            model.EffectiveVce,
            frame.Sample,
            solved.Solution,
            sandwich,
            resample => solve(frame with { Sample = resample }).Map(replicate => replicate.Solution)
        )
        select (solved, new Inference(model, frame, solved.Solution, variance, sandwich));
}
