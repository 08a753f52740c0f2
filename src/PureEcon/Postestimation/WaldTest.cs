namespace PureEcon;

/// <summary>
/// The Wald test of restrictions on estimates: Stata's <c>test</c> and <c>testnl</c>. It is an F test if the
/// restrictions are linear and the estimates have degrees of freedom, and otherwise chi-squared.
/// </summary>
public sealed record WaldTest(params ValueList<Restriction> Restrictions) : IStep<IHasEstimates, TestResult>
{
    // A restriction follows from the others when they leave less than this share of its squared derivatives.
    private const double RedundantShare = 1e-22;

    /// <summary>Gives the chi-squared form even where the F form applies.</summary>
    public bool LargeSample { get; init; }

    /// <inheritdoc/>
    public Fin<TestResult> Run(IHasEstimates input, Execution? execution = null)
    {
        if (CheckTestable(input).Failed(out _, out var refusal))
            return refusal;
        Restriction[] pairs = [.. Restrictions.SelectMany(restriction => restriction.Pairs)];
        return from linear in input.Estimates.Linearize([.. pairs.Select(pair => pair.Gap)])
            let names = pairs.Select(pair => $"{pair}").ToArray()
            let largeSample = LargeSample || !linear.IsLinear
            let attempt = Test(input.Estimates, names, linear.Values, linear.Jacobian, largeSample)
            from test in attempt.IsFail
            && input is ModelFit fit
            && FreeOfConstraints(fit, linear.Values, linear.Jacobian) is { } free
                ? Test(input.Estimates, names, linear.Values, linear.Jacobian, largeSample, free)
                : attempt
            select test;
    }

    internal static Fin<Unit> CheckTestable(IHasEstimates input, string test = "Wald") =>
        Check.That(
            input.Estimates.Draws is null,
            () =>
                new NotApplicable(
                    $"A posterior has no {test} tests.",
                    "Take the probability of a region as the NonlinearCombination of a condition, or compare models."
                )
        );

    /// <summary>
    /// The restrictions from which the rest follow once the model's constraints hold; null if they do not follow. Constraints
    /// show in the conventional covariance, whose rank does not depend on the number of clusters.
    /// </summary>
    private static IReadOnlyList<int>? FreeOfConstraints(ModelFit fit, double[] gaps, Matrix jacobian)
    {
        var covariance = jacobian.Around(fit.ModelBasedCovariance);
        var free = Triangle.OfGram(covariance, Estimates.RankShare);
        var weights = free.Solve(free.SolveTransposed([.. free.Kept.Select(row => gaps[row])]));
        bool Follows(int row) =>
            AddsUpTo(gaps[row], [.. free.Kept.Select((k, i) => covariance[row, k] * weights[i])]);
        return free.Rank > 0 && Enumerable.Range(0, gaps.Length).All(Follows) ? free.Kept : null;
    }

    private static bool AddsUpTo(double gap, double[] parts) =>
        Math.Abs(gap - parts.Sum()) <= 1e-8 * (Math.Abs(gap) + parts.Sum(Math.Abs));

    /// <summary>Tests that some functions of estimates, given with their derivatives, are zero. Those that <paramref name="free"/> does not list are known to follow from the rest.</summary>
    internal static Fin<TestResult> Test(
        Estimates estimates,
        string[] names,
        double[] gaps,
        Matrix jacobian,
        bool largeSample,
        IReadOnlyList<int>? free = null
    )
    {
        // Standardized, redundancy does not depend on units, and shows among margins that share their coefficients.
        var directions = estimates.Standardized(jacobian);
        var (independent, reflected) = Householder.Select(
            directions.Transpose(),
            free ?? Enumerable.Range(0, names.Length),
            row => RedundantShare * Sums.Dot(directions.Row(row), directions.Row(row))
        );
        var kept = independent.Kept;
        if (kept.Count == 0)
            return new NotApplicable(
                "The hypothesis restricts no coefficient.",
                "Name at least one coefficient of the fit."
            );

        int[] redundant = [.. Enumerable.Range(0, names.Length).Except(kept)];
        foreach (var row in redundant.Intersect(free ?? redundant))
        {
            var implied = independent
                .Solve(reflected.Row(row)[..kept.Count])
                .Zip(kept, (weight, k) => weight * gaps[k])
                .ToArray();
            if (!AddsUpTo(gaps[row], implied))
                return new NotApplicable(
                    $"The restriction {names[row]} contradicts the others.",
                    "Remove one of them."
                );
        }

        var tested = estimates.Derive([.. names.Select(name => new Label("", name))], gaps, jacobian).Select(kept);
        if (tested.Covariance.Diagonal().All(double.IsNaN))
            return new NotApplicable("The estimates have no standard errors.", "Ask for a bootstrap variance.");
        return (largeSample ? tested.InLargeSample() : tested)
            .TestZero("Wald test")
            .Map(test =>
                test with
                {
                    Restrictions = [.. kept.Select(row => names[row])],
                    Notes =
                    [
                        .. redundant.Select(row => new Note(
                            NoteKind.RestrictionDropped,
                            names[row],
                            $"The restriction {names[row]} follows from the others, and was dropped."
                        )),
                    ],
                }
            )
            .ToFin(
                new InsufficientData(
                    $"The covariance of the estimates has too low a rank to test {Spelling.Count(kept.Count, "restriction")}: there may be too few clusters, or a constraint may fix what is tested.",
                    "Test fewer restrictions."
                )
            );
    }
}
