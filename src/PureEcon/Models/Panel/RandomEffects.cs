namespace PureEcon.Panel;

/// <summary>How the variance of the panel effects is estimated. The two agree on a balanced panel.</summary>
public enum ComponentsMethod
{
    /// <summary>From the between regression and the harmonic mean of the panel sizes: Stata's default.</summary>
    HarmonicMean,

    /// <summary>With Swamy and Arora's adjustment for unbalanced panels, as Stata's <c>sa</c> computes it.</summary>
    SwamyArora,
}

/// <summary>Random effects by feasible generalized least squares. Stata's <c>xtreg, re</c>.</summary>
public sealed record RandomEffects(string Outcome, Terms Regressors)
    : RegressionModel<RandomEffectsFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="ComponentsMethod"/>
    public ComponentsMethod Method { get; init; }

    internal override string Title => "Random-effects GLS regression";

    private protected override Fin<RandomEffectsFit> Fit(Dataset data, Execution execution) =>
        from frame in BuildFrame(data, new() { Panel = true }, execution)
        from fit in Inference.Run(this, frame, rows => FeasibleGls.Solve(rows, Method))
        select new RandomEffectsFit(fit.Inference, fit.Solved);
}

/// <summary>The variance components from the within and between regressions, and then least squares on quasi-deviations.</summary>
internal sealed record FeasibleGls(
    LinearSolution Linear,
    LinearSolution Within,
    PanelMoments Moments,
    VarianceComponents Components
) : ISolved
{
    public Counting Counting => new(Linear.Problem.Frame.Sample.Count, LargeSample: true);

    public Solution Solution => field ??= Linear.ToSolution(() => Counting);

    public static Fin<FeasibleGls> Solve(Frame frame, ComponentsMethod method)
    {
        var (moments, sample) = (new PanelMoments(frame), frame.Sample);
        return from within in moments.WithinProblem().Solve()
            from between in moments.BetweenProblem().Solve()
            let withinDf = sample.Count - sample.Panels - within.SlopeCount
            from _ in Check.That(
                withinDf > 0 && sample.Panels > between.Regression.Rank,
                () =>
                    new InsufficientData(
                        $"{Spelling.Count(sample.Count, "row")} in {Spelling.Count(sample.Panels, "panel")} are too few to estimate the variance {(withinDf > 0 ? "between" : "within")} panels.",
                        "Use fewer regressors, or pooled least squares with clustered errors."
                    )
            )
            from __ in CheckErrorVariance(frame, moments, within)
            let errorVariance = within.ResidualSumOfSquares / withinDf
            let effectVariance = method == ComponentsMethod.SwamyArora
                ? SwamyArora(moments, between, errorVariance)
                : HarmonicMean(moments, between, errorVariance)
            let components = new VarianceComponents(
                Math.Sqrt(Math.Max(0, effectVariance)),
                Math.Sqrt(errorVariance)
            )
            from gls in moments.RandomEffectsProblem(components.Ratio).Solve()
            select new FeasibleGls(gls, within, moments, components);
    }

    public static Fin<Unit> CheckErrorVariance(Frame frame, PanelMoments moments, LinearSolution within) =>
        Check.That(
            within.ResidualSumOfSquares > SumsOfSquares.RoundingShare * moments.TotalSquares[frame.OutcomeColumn],
            () =>
                new InsufficientData(
                    $"Within panels, '{frame.Outcome}' is constant or exactly explained, so there is no idiosyncratic error.",
                    "Use the between or the fixed-effects estimator."
                )
        );

    private static double HarmonicMean(PanelMoments moments, LinearSolution between, double errorVariance) =>
        between.ResidualSumOfSquares / (moments.Sizes.Length - between.Regression.Rank)
        - errorVariance * moments.Sizes.Average(size => 1 / size);

    /// <summary>Stata weights the squared residuals of the unweighted between regression by the panel sizes.</summary>
    private static double SwamyArora(PanelMoments moments, LinearSolution between, double errorVariance)
    {
        var (regression, bySize) = (between.Regression, CrossProducts.Of(moments.MeanRows.Weigh(moments.Sizes)));
        var residuals = moments.Means.Times(regression.ResidualWeights);
        var squares = residuals.Zip(moments.Sizes, (residual, size) => size * residual * residual).Sum();
        var weighted = bySize.Regress(between.Problem.Frame.OutcomeColumn, regression.Kept);
        var trace = weighted
            .Inverse.Times(moments.MeanRows.Scale(moments.Sizes).Gram().Select(weighted.Kept))
            .Diagonal()
            .Sum();
        return (squares - (moments.Sizes.Length - regression.Rank) * errorVariance)
            / (Sums.Of(moments.Sizes) - trace);
    }
}
