namespace PureEcon.Censoring;

/// <summary>Censoring points that are no number or variable.</summary>
public static class Limit
{
    /// <summary>As a lower limit the smallest outcome in the sample, and as an upper one the largest.</summary>
    public static Expr SampleExtreme { get; } = new SampleExtremeNode();
}

internal sealed record SampleExtremeNode() : PlaceholderNode("extreme()");

/// <summary>The limits of an outcome in one sample, and the observations at them.</summary>
internal sealed record Limits(Expr? Lower, Expr? Upper, CensoringCounts Counts)
{
    public Censored Family => new(new NormalFamily()) { Lower = Lower, Upper = Upper };

    /// <summary>A family that reads the same variables, with which to select the sample that gives the extremes.</summary>
    public static Censored Provisional(Expr? lower, Expr? upper) =>
        new(new NormalFamily())
        {
            Lower = lower is SampleExtremeNode ? null : lower,
            Upper = upper is SampleExtremeNode ? null : upper,
        };

    /// <summary>Finds the extremes, and refuses limits that leave no outcome uncensored.</summary>
    public static Fin<Limits> Of(Expr outcome, Expr? lower, Expr? upper, Sample sample, Binder binder)
    {
        Fin<Expr> Resolved(Expr? limit, double none, Func<double[], double> extreme) =>
            limit is SampleExtremeNode
                ? binder
                    .Bind([outcome], Arithmetic.Model)
                    .Map(bound => (Expr)extreme(bound.Evaluate(sample.Rows, sample.Execution)[0]))
                : limit ?? none;
        return from low in Resolved(lower, double.NegativeInfinity, Enumerable.Min)
            from high in Resolved(upper, double.PositiveInfinity, Enumerable.Max)
            from _ in CheckOrdered(low, high, sample, binder)
            from censored in CensoringCounts.Count([outcome <= low, outcome >= high], sample, binder)
            let counts = new CensoringCounts(
                sample.Observations - censored[0] - censored[1],
                censored[0],
                censored[1]
            )
            from __ in Check.That(
                counts.Uncensored > 0,
                () =>
                    new InsufficientData(
                        Invariant(
                            $"Every observation of '{outcome}' is censored: {counts.Left:N0} at the lower limit and {counts.Right:N0} at the upper."
                        ),
                        "Check the limits. If only the side of a limit is known, fit a probit or an interval regression."
                    )
            )
            select new Limits(lower is null ? null : low, upper is null ? null : high, counts);
    }

    /// <summary>Refuses limits that are undefined or crossed in some row.</summary>
    public static Fin<Unit> CheckOrdered(Expr low, Expr high, Sample sample, Binder binder)
    {
        var rows = (low - high).Variables.Count == 0 ? sample.Rows.At([0]) : sample.Rows;
        if (binder.Bind([low, high], Arithmetic.Model).Failed(out var bound, out var error))
            return error;
        var values = bound.Evaluate(rows, sample.Execution);
        for (var i = 0; i < rows.Count; i++)
            if (!(values[0][i] < values[1][i]))
                return new InvalidOption(
                    nameof(Lower),
                    double.IsNaN(values[0][i]) || double.IsNaN(values[1][i])
                        ? Invariant(
                            $"The limit '{(double.IsNaN(values[0][i]) ? low : high)}' is undefined in row {rows[i] + 1}."
                        )
                        : Invariant(
                            $"In row {rows[i] + 1} the lower limit '{low}' is {values[0][i]:G7}, which is not below the upper limit '{high}' of {values[1][i]:G7}."
                        ),
                    "Correct the limits, or leave such rows out."
                );
        return Check.Passed;
    }

    public Note[] NotesOn(string outcome) =>
        Counts.Left + Counts.Right > 0
            ? []
            :
            [
                new(
                    NoteKind.Caution,
                    outcome,
                    $"No observation of '{outcome}' is censored, so the fit is that of a model without limits."
                ),
            ];
}
