using static PureEcon.Expr;

namespace PureEcon;

/// <summary>A Poisson count. As a quasi-likelihood it serves for any outcome that is not negative.</summary>
public sealed record PoissonFamily : Family
{
    /// <summary>How the mean depends on the index; by default it is the exponential.</summary>
    public Link Link { get; init; } = Link.Log;

    /// <inheritdoc/>
    public override OutcomeRange Support => NotNegative;

    internal static OutcomeRange NotNegative { get; } =
        new("zero or more", y => y >= 0)
        {
            IsCount = true,
            Unusual = (y => y.NotEqualTo(Floor(y)), "is not an integer, so the fit is a quasi-likelihood"),
        };

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
        y * Link.LogMean(at.Main) - Mean(at) - LogGamma(y + 1);

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Link.Mean(at.Main);

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws) => draws.Poisson(Link.Mean(at.Main));

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => Link.Index(outcome.Mean);

    /// <inheritdoc/>
    public override Expr? LogCdf(Expr limit, Indexes<Expr> at) =>
        PositiveCount(limit) is { } count
            ? PoissonTails.LogAtMost.Of(count, Link.LogMean(at.Main))
            : base.LogCdf(limit, at);

    /// <inheritdoc/>
    public override Expr? LogSurvival(Expr limit, Indexes<Expr> at) =>
        PositiveCount(limit) is { } count
            ? PoissonTails.LogAbove.Of(count, Link.LogMean(at.Main))
            : base.LogSurvival(limit, at);

    /// <inheritdoc/>
    public override Expr? PartialMean(Expr limit, Indexes<Expr> at) =>
        PositiveCount(limit) is { } count && LogCdf(count - 1, at) is { } below
            ? Mean(at) * Exp(below)
            : base.PartialMean(limit, at);

    /// <summary>A count times its probability is the mean times the probability of one less.</summary>
    internal override Expr? MeanAbove(Expr lower, Expr? upper, Indexes<Expr> at)
    {
        if (PositiveCount(lower) is not { } count)
            return null;
        if (upper is null)
            return Mean(at) * Exp(LogSurvival(count - 1, at)!);
        return LogCdf(upper - 1, at) is { } upTo
            ? -Mean(at) * Exp(upTo) * Expm1(LogCdf(count - 1, at)! - upTo)
            : null;
    }

    /// <summary>The whole part of a constant limit from one up. Below that, a tail is a single density or its complement.</summary>
    private static double? PositiveCount(Expr limit) =>
        limit.Evaluate().IfFail(Missing.Value) is >= 1 and <= int.MaxValue and var value ? Math.Floor(value) : null;
}
