using static PureEcon.Expr;

namespace PureEcon;

/// <summary>A normal outcome whose mean is the index. Its ancillary index is <c>lnsigma</c>.</summary>
public sealed record NormalFamily : Family
{
    internal const string Scale = "lnsigma";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [AncillaryIndex.LogOf("sigma") with { Start = outcome => Math.Log(outcome.Variance) / 2 }];

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
        -0.5 * Standardized(y, at) * Standardized(y, at) - at[Scale] - Special.LogSqrtTwoPi;

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => at.Main;

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws) => at.Main + Math.Exp(at[Scale]) * draws.Normal();

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => outcome.Mean;

    /// <inheritdoc/>
    public override Expr LogCdf(Expr limit, Indexes<Expr> at) => LogNormalCdf(Standardized(limit, at));

    /// <inheritdoc/>
    public override Expr LogSurvival(Expr limit, Indexes<Expr> at) => LogNormalCdf(-Standardized(limit, at));

    /// <inheritdoc/>
    public override Expr PartialMean(Expr limit, Indexes<Expr> at) =>
        at.Main * NormalCdf(Standardized(limit, at)) - Exp(at[Scale]) * NormalDensity(Standardized(limit, at));

    internal override Expr MeanAbove(Expr lower, Expr? upper, Indexes<Expr> at) =>
        new NormalWindow(at.Main, Exp(at[Scale]), lower, upper).PartialMean;

    private static Expr Standardized(Expr y, Indexes<Expr> at) => (y - at.Main) * Exp(-at[Scale]);
}
