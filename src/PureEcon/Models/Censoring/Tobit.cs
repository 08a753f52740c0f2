using static PureEcon.Expr;

namespace PureEcon.Censoring;

/// <summary>A normal regression whose outcomes at or beyond a limit are known only to be there (Tobin 1958): Stata's <c>tobit</c>.</summary>
public sealed record Tobit(string Outcome, Terms Regressors) : LatentNormalModel<TobitFit>(Outcome, Regressors)
{
    /// <summary>Outcomes at or below it are censored: a number, a variable or <see cref="Limit.SampleExtreme"/>. Null for none.</summary>
    public Expr? Lower { get; init; }

    /// <summary>Outcomes at or above it are censored. Null for none.</summary>
    public Expr? Upper { get; init; }

    internal override string Title => "Tobit regression";

    internal override bool HasLargeSampleMargins => Vce is not Vce.Jackknifed;

    private protected override Family Distribution => Limits.Provisional(Lower, Upper);

    private protected override TobitFit Describe(FamilySolved solved) => new(WithStudentTests(solved));

    private protected override Fin<TobitFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from system in Bind(Distribution, Where, binder, execution)
            from limits in Limits.Of(system.Indexes[0].Frame.Outcome, Lower, Upper, system.Sample, binder)
            from solved in Maximize(limits.Family, system, binder)
            let fit = Describe(solved)
            select fit with
            {
                Counts = limits.Counts,
                Notes = [.. fit.Notes, .. limits.NotesOn(fit.Outcome)],
            };
    }

    /// <summary>Stata's tobit, alone among its likelihoods, has t and F tests, on the observations less the slopes.</summary>
    private FamilySolved WithStudentTests(FamilySolved solved)
    {
        var (_, frame, solution, variance, sandwich) = solved.Inference;
        var df = frame.Sample.Observations - solved.Inference.Slopes.Length;
        return variance.Summary.Replications.IsSome || df < 1
            ? solved
            : solved with
            {
                Inference = new(this, frame, solution, variance with { Df = df }, sandwich)
                {
                    Design = solved.Inference.Design,
                },
            };
    }
}

/// <summary>A fitted <see cref="Tobit"/>. Its <see cref="FamilyFit.Family"/> holds the limits that were used.</summary>
public sealed record TobitFit : LatentNormalFit
{
    internal TobitFit(FamilySolved solved)
        : base(solved) => Derived = PowerOfDeviation(new("", $"var(e.{Outcome})", IntervalScale.Log), 2);

    /// <summary>The observations at each limit and between them.</summary>
    public CensoringCounts Counts { get; internal init; }

    /// <summary>The error's variance, <c>var(e.y)</c>; absent if regressors move it.</summary>
    public override Option<Estimates> Derived { get; }

    internal Censored Limits => (Censored)Family;

    private protected override IEnumerable<Figure> SampleFigures => Counts.Figures;

    /// <summary>
    /// In logs, an outcome at the lower limit is a zero in levels, and the rest are the upper tail of a lognormal. An upper
    /// limit is taken for top-coding, and is left out.
    /// </summary>
    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var (mean, deviation) = (IndexesAt(index).Main, DeviationAt(index));
        Expr LogShare(Expr shift) =>
            Limits.Lower is { } lower ? LogNormalCdf((mean - lower) / deviation + shift) : 0;
        var logMean = mean + deviation * deviation / 2 + LogShare(deviation);
        return
        [
            .. base.Formulas(index),
            (Prediction.MeanFromLogs(), Exp(logMean)),
            (Prediction.PositiveMeanFromLogs(), Exp(logMean - LogShare(0))),
        ];
    }

    internal override Error? WhyWithheld(Prediction kind) =>
        kind.FromLogs == Retransformation.Smearing
            ? new NotApplicable(
                "Smearing needs the residual of every row, and a tobit's censored rows have none.",
                "Use normal theory, on which the tobit rests anyway, or a two-part model."
            )
            : null;
}
