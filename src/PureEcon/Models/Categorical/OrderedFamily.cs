namespace PureEcon.Categorical;

/// <summary>
/// Ordered categories with P(y ≤ j) = F(cut j - xb) (McKelvey and Zavoina 1975). The cut points <c>cut1</c>, <c>cut2</c>
/// and so on take the place of the main index's constant.
/// </summary>
public sealed record OrderedFamily(Link Link) : CumulativeFamily(Link)
{
    /// <inheritdoc/>
    public override string Name => $"Ordered {Link}";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [.. Enumerable.Range(0, Bounds).Select(j => new AncillaryIndex(Cut(j)) { Start = _ => SampleBound(j) })];

    internal override IndexLayout Layout => new() { Thresholds = [.. Enumerable.Range(0, Bounds).Select(Cut)] };

    /// <summary>The name of the cut point above the category at a position from zero.</summary>
    internal static string Cut(int position) => Invariant($"cut{position + 1}");

    private protected override Expr Bound(int position, Indexes<Expr> at) => at[Cut(position)] - at.Main;

    private protected override double Bound(int position, Indexes<double> at) => at[Cut(position)] - at.Main;
}
