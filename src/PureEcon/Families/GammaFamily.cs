using static PureEcon.Expr;

namespace PureEcon;

/// <summary>A positive outcome whose standard deviation is s times its mean, so that its shape is 1/s². Its ancillary index is <c>logs</c>.</summary>
public sealed record GammaFamily : Family
{
    private const string Scale = "logs";

    /// <summary>How the mean depends on the index; by default it is the exponential.</summary>
    public Link Link { get; init; } = Link.Log;

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [new(Scale) { Start = outcome => Math.Log(outcome.Variance) / 2 - Math.Log(outcome.Mean) }];

    /// <inheritdoc/>
    public override OutcomeRange Support => OutcomeRange.Positive;

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at)
    {
        var (logShape, logRatio) = (-2 * at[Scale], Log(y) - Link.LogMean(at.Main));
        return Exp(logShape) * (logShape + logRatio - Exp(logRatio)) - LogGamma(Exp(logShape)) - Log(y);
    }

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Link.Mean(at.Main);

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws)
    {
        var shape = Math.Exp(-2 * at[Scale]);
        return Link.Mean(at.Main) * draws.Gamma(shape) / shape;
    }

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => Link.Index(outcome.Mean);
}
