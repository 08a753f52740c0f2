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
}
