namespace PureEcon;

/// <summary>Efficient GMM for one linear equation: the moments weighted by the inverse of their covariance.</summary>
/// <param name="Kind">The dependence that the covariance allows for.</param>
/// <param name="Centre">Whether the moments are taken about their mean.</param>
/// <param name="Counting">The observations and absorbed effects.</param>
internal sealed record MomentWeighting(Vce Kind, bool Centre, Counting Counting)
{
    // In units of the error variance, a moment with less variance than this has none.
    private const double Degenerate = 1e-12;

    /// <summary>Weights by the residuals of two-stage least squares.</summary>
    public Fin<InstrumentedSolution> TwoStep(InstrumentSpace space) =>
        InstrumentedSolution.TwoStage(space).Bind(first => Step(space, first));

    /// <summary>Repeats the second step until the coefficients settle.</summary>
    public Fin<InstrumentedSolution> Iterate(InstrumentSpace space, Stopping stopping)
    {
        if (TwoStep(space).Failed(out var current, out var error))
            return error;
        for (var iteration = 0; iteration < stopping.MaxIterations; iteration++)
        {
            if (space.Frame.Execution.IsCancelled)
                return new Cancelled();
            if (Step(space, current).Failed(out var next, out error))
                return error;
            if (Stopping.RelativeChange(current.Linear.Values, next.Linear.Values) < stopping.Tolerance)
                return next;
            current = next;
        }
        var reached = current.Linear.ToSolution(() => Counting);
        return new NotConverged(
            "Iterated GMM",
            stopping.MaxIterations,
            [.. reached.Labels.Zip(reached.Values, (label, value) => (label.Term, value))],
            "Allow more iterations, or use the two-step estimator."
        );
    }

    /// <summary>Weights by the residuals of an earlier estimate, which may have had other instruments.</summary>
    public Fin<InstrumentedSolution> Step(InstrumentSpace space, InstrumentedSolution earlier) =>
        from _ in Check.That(
            space.Surplus == 0 || !earlier.IsExact,
            () =>
                new InsufficientData(
                    $"The regressors fit '{space.Frame.Outcome}' exactly, so the moments have no covariance to weight them by.",
                    "Check that the outcome is not made from the regressors."
                )
        )
        let variance = earlier.ResidualSumOfSquares / (Counting.Observations - Counting.Absorbed)
        from moments in Moments(space, earlier.ResidualWeights, variance)
        let covariance = moments.Basis.Around(moments.Working)
        from mix in space.Surplus == 0
            ? Matrix.Identity(space.Count)
            : Mix(space, covariance.Times(1 / variance), moments.RankLimit)
        let rows = mix.Times(space.Explained)
        from solution in InstrumentedSolution.Of(space, rows, mix.Transpose().Times(rows))
        select solution with
        {
            MomentCovariance = covariance,
            Criterion = space.Surplus == 0 ? 0 : solution.Mixed.ResidualSumOfSquares / variance,
            Steps = earlier.Steps + 1,
        };

    /// <summary>The covariance of the orthonormal instruments' products with some residuals.</summary>
    private Fin<VarianceEstimate> Moments(InstrumentSpace space, double[] residuals, double variance)
    {
        var (identity, sample) = (Matrix.Identity(space.Count), space.Frame.Sample);
        var sandwich = space.Problem.BareSandwich(identity.Times(variance), space.Whitener, residuals);
        return VarianceLayer.Analytic(
            Kind,
            sample,
            identity,
            Centre ? sandwich with { Scores = Centered(sandwich.Scores, sample) } : sandwich
        );
    }

    /// <summary>Each row gives up its weight's share of the total.</summary>
    private static RowStream Centered(RowStream scores, Sample sample)
    {
        var (total, weights, mass) = (RowKernels.Padded(scores.Sum()), sample.Weights, sample.TotalWeight);
        return scores.Modify(
            (rows, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                    Sums.AddScaled(rows.Row(row), total, -(weights?[block.Start + row] ?? 1) / mass);
            }
        );
    }

    /// <summary>
    /// Whitens the moments of the excluded instruments, and takes from the others their regression on those. The
    /// coefficients of the exogenous regressors then set the others to zero, whatever their weight. So only the
    /// excluded block is inverted, and an indicator of one row or one cluster does no harm.
    /// </summary>
    private static Fin<Matrix> Mix(InstrumentSpace space, Matrix covariance, int rankLimit)
    {
        int[] all = [.. Enumerable.Range(0, space.Count)];
        var (included, excluded) = (all[..space.IncludedCount], all[space.IncludedCount..]);
        var triangle = Triangle.OfGram(
            covariance,
            excluded,
            j => Math.Max(Degenerate, CrossProducts.CollinearShare * covariance[j, j])
        );
        if (triangle.Rank < excluded.Length || rankLimit < excluded.Length)
            return new InsufficientData(
                $"The covariance of the moments of the {Spelling.Count(excluded.Length, "excluded instrument")} is singular: clusters or periods are too few for them.",
                "Use fewer instruments, or finer clusters."
            );
        var identity = Matrix.Identity(space.Count);
        var whitened = triangle.Whitener().Times(identity.Select(excluded, all));
        var regression = covariance.Select(included, all).Times(whitened.Transpose()).Times(whitened);
        return identity.Select(included, all).Plus(regression, -1).Above(whitened);
    }
}
