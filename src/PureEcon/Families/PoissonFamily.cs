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
        Tail(PoissonTails.LogAtMost, limit, at, double.NegativeInfinity) ?? base.LogCdf(limit, at);

    /// <inheritdoc/>
    public override Expr? LogSurvival(Expr limit, Indexes<Expr> at) =>
        Tail(PoissonTails.LogAbove, limit, at, 0) ?? base.LogSurvival(limit, at);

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

    /// <summary>The whole part of a variable limit, or of a constant one from one up. Below that, a tail is a single density or its complement.</summary>
    private static Expr? PositiveCount(Expr limit) =>
        limit.Variables.Count > 0 ? Floor(limit)
        : limit.Evaluate().IfFail(Missing.Value) is >= 1 and <= int.MaxValue and var value ? Math.Floor(value)
        : default(Expr);

    private Expr? Tail(Operation tail, Expr limit, Indexes<Expr> at, double belowZero) =>
        PositiveCount(limit) switch
        {
            null => null,
            ConstantNode count => tail.Of(count, Link.LogMean(at.Main)),
            var count => If(count < 0, belowZero, tail.Of(Max(count, 0) + 0 * count, Link.LogMean(at.Main))),
        };
}
