namespace PureEcon;

/// <summary>A family whose outcomes at or beyond the limits are never seen.</summary>
public sealed record Truncated(Family Inner) : LimitedFamily(Inner)
{
    /// <inheritdoc/>
    public override string Name => $"{Inner.Name}, truncated";

    /// <inheritdoc/>
    public override OutcomeRange Support
    {
        get
        {
            var above = Lower is null
                ? Inner.Support
                : Inner.Support.And($"above the truncation point {Lower}", y => y > Lower);
            return Upper is null ? above : above.And($"below the truncation point {Upper}", y => y < Upper);
        }
    }

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at) => Inner.LogDensity(y, at) - LogInside(at);

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) =>
        Inner is NormalFamily
            ? new NormalWindow(at.Main, Expr.Exp(at[NormalFamily.Scale]), Lower, Upper).TruncatedMean
            : MeanInside(at) * Expr.Exp(-LogInside(at));

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws)
    {
        var (lower, upper) = Bounds;
        return double.IsNaN(lower) || double.IsNaN(upper)
            ? Missing.Value
            : DrawUntil(at, draws, y => y > lower && y < upper);
    }

    /// <inheritdoc/>
    public override Expr LogCdf(Expr limit, Indexes<Expr> at) => LogUpTo(limit, at) - LogInside(at);

    /// <inheritdoc/>
    public override Expr PartialMean(Expr limit, Indexes<Expr> at) =>
        (
            Needed(Inner.PartialMean(Clamped(limit), at), "partial mean")
            - (Lower is null ? 0 : Needed(Inner.PartialMean(Lower, at), "partial mean"))
        ) * Expr.Exp(-LogInside(at));

    private Expr LogUpTo(Expr limit, Indexes<Expr> at)
    {
        var below = Needed(Inner.LogCdf(Clamped(limit), at), "distribution function");
        return Lower is null
            ? below
            : Expr.If(
                limit <= Lower,
                double.NegativeInfinity,
                below + Expr.Log1MinusExp(LogAtMostLower(at) - below)
            );
    }

    private Expr Clamped(Expr limit)
    {
        var capped = Upper is null ? limit : Expr.Min(limit, BelowUpper);
        return Lower is null ? capped : Expr.Max(capped, Lower);
    }
}
