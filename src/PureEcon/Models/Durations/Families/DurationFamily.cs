using static PureEcon.Expr;

namespace PureEcon.Durations;

/// <summary>What a duration's main index moves.</summary>
public enum DurationMetric
{
    /// <summary>The log of the hazard: proportional hazards.</summary>
    Hazard,

    /// <summary>The log of the duration: accelerated failure time.</summary>
    Time,
}

/// <summary>
/// A family of the time at which a record ends, stated by its hazard. A record contributes its hazard if it fails, and its
/// probability of lasting from its entry to its end.
/// </summary>
public abstract record DurationFamily : Family
{
    /// <summary>The duration at which the record came under observation; null for zero.</summary>
    public Expr? Entry { get; init; }

    /// <summary>Not zero where the record ends in a failure, and zero where it is censored; null if all fail.</summary>
    public Expr? Failure { get; init; }

    /// <summary>Whether the density is that of the log of the duration, which no change in the unit of time alters.</summary>
    public bool OfLogTime { get; init; }

    /// <summary>Whether the main index multiplies the hazard by its exponential.</summary>
    public virtual bool HasProportionalHazards => false;

    /// <inheritdoc/>
    public override OutcomeRange Support =>
        Entry is null
            ? OutcomeRange.Positive
            : OutcomeRange.Positive.And($"after its entry {Entry}", t => t > Entry);

    /// <summary>The log of the hazard at a duration.</summary>
    public abstract Expr LogHazard(Expr t, Indexes<Expr> at);

    /// <summary>The integral of the hazard up to a positive duration.</summary>
    public abstract Expr CumulativeHazard(Expr t, Indexes<Expr> at);

    /// <summary>The duration at which the cumulative hazard reaches a value; missing if it never does. The median is at log 2.</summary>
    public abstract Expr TimeAt(Expr cumulativeHazard, Indexes<Expr> at);

    /// <summary>The same in numbers, for sampling; infinite if the value is never reached.</summary>
    public abstract double TimeAt(double cumulativeHazard, Indexes<double> at);

    /// <summary>The expected duration of a complete spell.</summary>
    public override Expr Mean(Indexes<Expr> at) => Unknown("mean");

    /// <summary>The expected log of that duration.</summary>
    public virtual Expr MeanOfLog(Indexes<Expr> at) => Unknown("mean of the log");

    /// <inheritdoc/>
    public sealed override Expr LogDensity(Expr y, Indexes<Expr> at) =>
        Entry is null ? LogDensityFromZero(y, at) : LogDensityFromZero(y, at) + HazardBefore(Entry, at);

    /// <summary>A complete spell from time zero. Entry and censoring belong to the data, and are not drawn.</summary>
    public override double Draw(Indexes<double> at, Draws draws) => TimeAt(-Math.Log(draws.Uniform()), at);

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) =>
        (HasProportionalHazards ? -1 : 1) * Math.Log(outcome.Mean);

    /// <inheritdoc/>
    public sealed override Expr LogSurvival(Expr limit, Indexes<Expr> at) => -HazardBefore(limit, at);

    /// <inheritdoc/>
    public sealed override Expr LogCdf(Expr limit, Indexes<Expr> at) => Log1MinusExp(LogSurvival(limit, at));

    /// <summary>The cumulative hazard at a duration that may be zero.</summary>
    internal Expr HazardBefore(Expr t, Indexes<Expr> at) => If(t > 0, CumulativeHazard(t, at), 0);

    /// <summary>What a failure adds to a record's log likelihood.</summary>
    internal Expr FailureTerm(Expr t, Indexes<Expr> at) => WhereFailed(LogHazard(t, at) + Jacobian(t), 0);

    private protected virtual Expr LogDensityFromZero(Expr t, Indexes<Expr> at) =>
        FailureTerm(t, at) - CumulativeHazard(t, at);

    private protected Expr Jacobian(Expr t) => OfLogTime ? Log(t) : 0;

    private protected Expr WhereFailed(Expr then, Expr otherwise) =>
        Failure is null ? then : If(Failure, then, otherwise);

    private MalformedNode Unknown(string what) =>
        new(new NotApplicable($"The {Name} family has no formula for its {what}.", "Predict the median."));
}
