namespace PureEcon;

/// <summary>A binary outcome. As in Stata, any value but zero is a success.</summary>
public sealed record BernoulliFamily(Link Link) : Family
{
    /// <inheritdoc/>
    public override string Name => $"Binary ({Link})";

    /// <inheritdoc/>
    public override OutcomeRange Support =>
        OutcomeRange.Real with
        {
            IsCount = true,
            Unusual = (y => y.NotEqualTo(0) & y.NotEqualTo(1), "is neither 0 nor 1, and counts as 1"),
        };

    internal override Expr Produces(Expr count) => count >= 0 & count <= 1;

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at) => Link.LogProbability(y, at.Main);

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Link.Mean(at.Main);

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws) => draws.Uniform() < Link.Mean(at.Main) ? 1 : 0;

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) =>
        Link.Index(outcome.Mean is > 0 and < 1 ? outcome.Mean : 0.5);

    /// <inheritdoc/>
    public override Expr LogCdf(Expr limit, Indexes<Expr> at) =>
        Expr.If(limit < 0, double.NegativeInfinity, Expr.If(limit < 1, Link.LogComplement(at.Main), 0));
}
