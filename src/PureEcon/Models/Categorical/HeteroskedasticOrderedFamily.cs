namespace PureEcon.Categorical;

/// <summary>Ordered categories with P(y ≤ j) = F((cut j - xb) / σ). The index <c>lnsigma</c> needs regressors and no constant.</summary>
public sealed record HeteroskedasticOrderedFamily(Link Link) : CumulativeFamily(Link)
{
    /// <summary>The name of the index that is the log of σ.</summary>
    public const string Scale = "lnsigma";

    /// <inheritdoc/>
    public override string Name => $"Heteroskedastic ordered {Link}";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries => [new(Scale), .. Simpler.Ancillaries];

    /// <inheritdoc/>
    public override Family Simpler => new OrderedFamily(Link) { Categories = Categories };

    internal override IndexLayout Layout => Simpler.Layout;

    // With one cut point and no slopes, the scale shows only where that is not zero.
    internal override bool HasNullModel => Bounds > 1;

    private protected override Expr Bound(int position, Indexes<Expr> at) =>
        (at[OrderedFamily.Cut(position)] - at.Main) * Expr.Exp(-at[Scale]);

    private protected override double Bound(int position, Indexes<double> at) =>
        (at[OrderedFamily.Cut(position)] - at.Main) * Math.Exp(-at[Scale]);
}
