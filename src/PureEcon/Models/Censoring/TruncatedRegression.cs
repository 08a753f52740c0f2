namespace PureEcon.Censoring;

/// <summary>A normal regression on a sample that holds only the outcomes between limits: Stata's <c>truncreg</c>.</summary>
public sealed record TruncatedRegression(string Outcome, Terms Regressors)
    : LatentNormalModel<TruncatedRegressionFit>(Outcome, Regressors)
{
    /// <summary>A number or a variable. Rows whose outcome is at or below it are left out. Null for none.</summary>
    public Expr? Lower { get; init; }

    /// <summary>Rows whose outcome is at or above it are left out. Null for none.</summary>
    public Expr? Upper { get; init; }

    internal override string Title => "Truncated regression";

    private protected override Family Distribution =>
        new Truncated(new NormalFamily()) { Lower = Lower, Upper = Upper };

    /// <summary>Without slopes the likelihood often has no maximum, so they have a Wald test.</summary>
    private protected override TruncatedRegressionFit Describe(FamilySolved solved) =>
        new(solved with { Null = default });

    private static Error Explained(Error failure) =>
        failure is NotConverged stalled
            ? new NotConverged(
                stalled.What,
                stalled.Iterations,
                stalled.LastIterate,
                $"{stalled.Remedy} It has none if the outcome is as skewed as an exponential variable: then model its logarithm."
            )
            : failure;

    private protected override Fin<TruncatedRegressionFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from whole in Bind(Distribution, Where, binder, execution)
            from _ in Limits.CheckOrdered(
                Lower ?? double.NegativeInfinity,
                Upper ?? double.PositiveInfinity,
                whole.Sample,
                binder
            )
            let outcome = whole.Indexes[0].Frame.Outcome
            let isBeyond = Reaches(Lower, outcome) | Reaches(outcome, Upper)
            from counts in CensoringCounts.Count([isBeyond], whole.Sample, binder)
            let beyond = counts[0]
            from __ in Check.That(
                beyond < whole.Sample.Observations,
                () =>
                    new EmptySample(
                        $"Every observation of '{outcome}' is at or beyond a truncation point.",
                        "Check the limits."
                    )
            )
            from system in beyond == 0
                ? whole
                : Bind(Distribution, Where is null ? !isBeyond : Where & !isBeyond, binder, execution)
            from solved in Maximize(Distribution, system, binder).BiMap(found => found, Explained)
            let fit = Describe(solved)
            let note = new Note(
                NoteKind.RowsDropped,
                fit.Outcome,
                $"Left out {Spelling.Count((long)beyond, "observation")} in which '{outcome}' is at or beyond a truncation point."
            )
            select fit with
            {
                Truncated = beyond,
                Notes = beyond == 0 ? fit.Notes : [.. fit.Notes, note],
            };
    }

    /// <summary>Whether one is at least the other; false if either is absent or missing.</summary>
    private static Expr Reaches(Expr? first, Expr? second) =>
        first is null || second is null ? 0 : second - first <= 0;
}

/// <summary>A fitted <see cref="TruncatedRegression"/>.</summary>
public sealed record TruncatedRegressionFit : LatentNormalFit
{
    internal TruncatedRegressionFit(FamilySolved solved)
        : base(solved) => Derived = PowerOfDeviation(new("", "sigma"), 1);

    /// <summary>The observations that were left out for lying at or beyond a limit.</summary>
    public double Truncated { get; internal init; }

    /// <summary>The error's standard deviation, <c>sigma</c>, with a symmetric interval as in Stata; absent if regressors move it.</summary>
    public override Option<Estimates> Derived { get; }
}
