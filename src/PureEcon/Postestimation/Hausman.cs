namespace PureEcon;

/// <summary>Which estimate of the error variance the two covariances of a Hausman test rest on.</summary>
public enum HausmanScale
{
    /// <summary>Each fit's own.</summary>
    Separate,

    /// <summary>The efficient fit's, which keeps the difference positive semidefinite (sigmamore).</summary>
    Efficient,

    /// <summary>The consistent fit's, which does so too (sigmaless).</summary>
    Consistent,
}

/// <summary>Hausman's (1978) test that two estimators have the same limit.</summary>
public static class Hausman
{
    // An eigenvalue of the scaled difference below this is zero.
    private const double RankTolerance = 1e-9;

    /// <summary>Compares the slopes that both fits estimated.</summary>
    /// <param name="consistent">The fit that is consistent either way, such as fixed effects.</param>
    /// <param name="efficient">The fit that is efficient under the null hypothesis, such as random effects.</param>
    /// <param name="scale">Whose error variance to use.</param>
    public static Fin<HausmanResult> Test(
        ModelFit consistent,
        ModelFit efficient,
        HausmanScale scale = HausmanScale.Separate
    )
    {
        if (
            new[] { consistent, efficient }
                .Each(fit => WaldTest.CheckTestable(fit, "Hausman"))
                .Failed(out _, out var refusal)
        )
            return refusal;
        if (
            new[] { consistent, efficient }.FirstOrDefault(fit => fit.Variance.Vce != Vce.Conventional) is
            { } robust
        )
            return new NotApplicable(
                $"The Hausman test needs conventional variances, and one fit has a {robust.Variance.Vce} variance.",
                "Refit with the conventional variance, or use the Mundlak test of CorrelatedRandomEffects, which is robust."
            );
        var pairs = (
            from ours in consistent.Columns
            where ours.Column.Atoms.Count > 0
            join theirs in efficient.Columns
                on (ours.Column.Name, ours.Column.Equation) equals (theirs.Column.Name, theirs.Column.Equation)
            select (Ours: ours.Index, Theirs: theirs.Index)
        ).ToArray();
        if (pairs.Length == 0)
            return new NotApplicable("The two fits have no slope in common.", "Fit both with the same regressors.");
        Note[] notes =
            consistent.Observations == efficient.Observations
                ? []
                : [new(NoteKind.Caution, "Observations", "The two fits have different numbers of observations.")];
        return from factors in Factors(consistent, efficient, scale)
            from result in Compare(
                consistent.Coefficients.Select([.. pairs.Select(pair => pair.Ours)]),
                efficient.Coefficients.Select([.. pairs.Select(pair => pair.Theirs)]),
                factors
            )
            select result with
            {
                Notes = [.. notes, .. result.Notes],
            };
    }

    private static Fin<(double Consistent, double Efficient)> Factors(
        ModelFit consistent,
        ModelFit efficient,
        HausmanScale scale
    ) =>
        (scale, consistent, efficient) switch
        {
            (HausmanScale.Separate, _, _) => (1.0, 1.0),
            (HausmanScale.Efficient, IHasErrorVariance ours, IHasErrorVariance theirs) => (
                theirs.ErrorVariance / ours.ErrorVariance,
                1.0
            ),
            (_, IHasErrorVariance ours, IHasErrorVariance theirs) => (
                1.0,
                ours.ErrorVariance / theirs.ErrorVariance
            ),
            _ => new NotApplicable(
                "Only least-squares fits can be put on one error variance.",
                "Use each fit's own variance."
            ),
        };

    private static Fin<HausmanResult> Compare(
        Estimates consistent,
        Estimates efficient,
        (double Consistent, double Efficient) factors
    )
    {
        var covariance = consistent
            .Covariance.Times(factors.Consistent)
            .Plus(efficient.Covariance, -factors.Efficient);
        // The difference is often indefinite and badly scaled, so its rank is judged in units of the standard errors.
        double[] units = [.. consistent.Covariance.Diagonal().Select(Math.Sqrt)];
        if (!units.All(unit => unit > 0) || !covariance.IsFinite)
            return new NotApplicable(
                "A coefficient has no variance, because a fit is exact.",
                "Check the outcome and the regressors."
            );
        var spectrum = Spectrum.Of(covariance, units);
        var rank = spectrum.Values.Count(value => Math.Abs(value) > RankTolerance);
        if (rank == 0)
            return new NotApplicable(
                "The two fits have the same covariance, so there is nothing to test.",
                "Compare two different estimators."
            );

        double[] gaps = [.. units.Select((unit, i) => (consistent.Values[i] - efficient.Values[i]) / unit)];
        var statistic = spectrum
            .Apply(value => Math.Abs(value) > RankTolerance ? 1 / value : 0)
            .Between(gaps, gaps);
        var rows = consistent.Labels.Select(
            (label, i) =>
                new HausmanDifference(
                    label.Term,
                    consistent.Values[i],
                    efficient.Values[i],
                    Math.Sqrt(covariance[i, i])
                )
        );
        List<Note> notes = [];
        if (spectrum.Values[0] < -RankTolerance)
            notes.Add(
                new(
                    NoteKind.IndefiniteVariance,
                    nameof(Hausman),
                    $"The difference of the covariances is not positive definite{(statistic < 0 ? ", and the statistic is negative" : "")}. "
                        + "Check the order of the fits, put both on one error variance, or use the Mundlak test."
                )
            );
        if (rank < gaps.Length)
            notes.Add(
                new(
                    NoteKind.RestrictionDropped,
                    nameof(Hausman),
                    Invariant(
                        $"The difference of the covariances has rank {rank}, below the {gaps.Length} slopes compared."
                    )
                )
            );
        return new HausmanResult(
            TestResult.ChiSquared(
                "Hausman test that the difference in coefficients is not systematic",
                statistic,
                rank
            ),
            [.. rows]
        )
        {
            Notes = [.. notes],
        };
    }
}

/// <summary>One slope in both fits. The standard error is that of the difference; NaN if its variance is negative.</summary>
public sealed record HausmanDifference(string Term, double Consistent, double Efficient, double StandardError)
{
    /// <summary>The consistent estimate less the efficient one.</summary>
    public double Difference => Consistent - Efficient;
}

/// <summary>The result of <see cref="Hausman.Test"/>.</summary>
public sealed record HausmanResult(TestResult Test, ValueList<HausmanDifference> Differences) : Reportable
{
    private protected override Report Describe() =>
        new(Test.Name)
        {
            Tables =
            [
                new(
                    ["Term", "Consistent", "Efficient", "Difference", "Std. err."],
                    [
                        .. Differences.Select(row =>
                            ValueList.Create<Cell>(
                                row.Term,
                                row.Consistent,
                                row.Efficient,
                                row.Difference,
                                row.StandardError
                            )
                        ),
                    ]
                ),
            ],
            Footer = [.. Test.Figures()],
        };
}
