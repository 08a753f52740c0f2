namespace PureEcon;

/// <summary>The likelihood-ratio test of one fit against another in which it is nested: Stata's <c>lrtest</c>.</summary>
public static class LikelihoodRatio
{
    /// <summary>The fits may come in either order: the one with fewer parameters is the restricted one.</summary>
    public static Fin<TestResult> Test(ILikelihoodFit first, ILikelihoodFit second)
    {
        var (full, restricted) = first.ParameterCount >= second.ParameterCount ? (first, second) : (second, first);
        var statistic = 2 * (full.LogLikelihood - restricted.LogLikelihood);
        if (KindOf(full) is null || KindOf(restricted) is null)
            return new NotApplicable(
                "A fit has an estimated dispersion that its likelihood leaves out.",
                "Use a Wald test."
            );
        if (
            KindOf(full) != KindOf(restricted)
            || (full, restricted) is (ModelFit a, ModelFit b)
                && (a.Outcome != b.Outcome || a.Specification.Weights != b.Specification.Weights)
        )
            return new NotApplicable(
                "The two fits are of different models, outcomes or weights, so their likelihoods do not compare.",
                "Fit one model with and without the terms to test."
            );
        if (
            new[] { full, restricted }.OfType<ModelFit>().FirstOrDefault(fit => !fit.Variance.Vce.IsModelBased) is
            { } robust
        )
            return new NotApplicable(
                $"A likelihood-ratio test rests on assumptions that the {robust.Variance.Vce} variance gives up.",
                "Use a Wald test."
            );
        if (full.Observations != restricted.Observations)
            return new NotApplicable(
                Invariant(
                    $"The fits have different samples, of {full.Observations:N0} and {restricted.Observations:N0} observations."
                ),
                "Fit the smaller model on the larger model's sample."
            );
        if (!double.IsFinite(statistic))
            return new NotApplicable(
                "A fit is exact, so its likelihood has no maximum.",
                "Check the outcome and the regressors."
            );
        if (full.ParameterCount == restricted.ParameterCount || statistic < -1e-8 * Math.Abs(full.LogLikelihood))
            return new NotApplicable(
                "Neither fit is nested in the other: one must have both fewer parameters and a lower likelihood.",
                "Compare them by information criteria."
            );
        return TestResult.ChiSquared(
            "Likelihood-ratio test",
            Math.Max(0, statistic),
            full.ParameterCount - restricted.ParameterCount
        );
    }

    private static string? KindOf(ILikelihoodFit fit) =>
        fit is ModelFit model ? model.LikelihoodKind : fit.GetType().Name;
}
