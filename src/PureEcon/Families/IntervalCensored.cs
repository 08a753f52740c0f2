using static PureEcon.Expr;

namespace PureEcon;

/// <summary>
/// A family whose outcome is known only to lie in an interval. The model's outcome is the lower end. A missing end is
/// open, and equal ends are a point.
/// </summary>
/// <param name="Inner">The family of the outcome itself.</param>
/// <param name="Upper">The upper end.</param>
public sealed record IntervalCensored(Family Inner, Expr Upper) : ModifiedFamily(Inner)
{
    /// <inheritdoc/>
    public override string Name => $"{Inner.Name}, in intervals";

    /// <inheritdoc/>
    public override OutcomeRange Support =>
        Inner.Support with
        {
            Description =
                $"at most the upper end '{Upper}' of its interval, and {Inner.Support.Description} if they are equal",
            Holds = y => IsMissing(y) | y < Upper | (y.EqualTo(Upper) & Inner.Support.Holds(y)),
            Unusual = null,
        };

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at)
    {
        // An interval of counts includes its lower end.
        var excluded = Inner.Support.IsCount ? Function("ceil", y) - 1 : y;
        return If(
            IsOpen(y),
            Needed(Inner.LogCdf(Upper, at), "distribution function"),
            If(
                IsOpen(Upper),
                Needed(Inner.LogSurvival(excluded, at), "distribution function"),
                If(y.EqualTo(Upper), Inner.LogDensity(y, at), LogBetween(excluded, Upper, at))
            )
        );
    }

    /// <summary>The mean of the outcome itself.</summary>
    public override Expr Mean(Indexes<Expr> at) => Inner.Mean(at);

    /// <inheritdoc/>
    public override Expr? LogCdf(Expr limit, Indexes<Expr> at) => Inner.LogCdf(limit, at);

    internal override Expr StandIn(Expr y) => If(IsOpen(y), Upper, y);

    /// <summary>Not zero where an end is missing or infinite.</summary>
    internal static Expr IsOpen(Expr end) => IsMissing(end - end);
}
