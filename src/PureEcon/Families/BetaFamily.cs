using static PureEcon.Expr;

namespace PureEcon;

/// <summary>A share strictly between zero and one, with mean μ and variance μ(1 − μ)/(1 + ψ). Its ancillary index <c>scale</c> is ln ψ.</summary>
public sealed record BetaFamily : Family
{
    private const string Scale = "scale";

    /// <summary>How the mean depends on the index; by default it is the logistic function.</summary>
    public Link Link { get; init; } = Link.Logit;

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [new(Scale) { Start = outcome => Math.Log(outcome.Mean * (1 - outcome.Mean) / outcome.Variance - 1) }];

    /// <inheritdoc/>
    public override OutcomeRange Support => new("strictly between 0 and 1", y => y > 0 & y < 1);

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at)
    {
        var (precision, logMean) = (Exp(at[Scale]), Link.LogMean(at.Main));
        var (a, b) = (precision * Exp(logMean), -precision * Expm1(logMean));
        return LogGamma(precision) - LogGamma(a) - LogGamma(b) + (a - 1) * Log(y) + (b - 1) * Log(1 - y);
    }

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Link.Mean(at.Main);

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws)
    {
        var (precision, mean) = (Math.Exp(at[Scale]), Link.Mean(at.Main));
        var part = draws.Gamma(precision * mean);
        return part / (part + draws.Gamma(precision * (1 - mean)));
    }

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => Link.Index(outcome.Mean);
}
