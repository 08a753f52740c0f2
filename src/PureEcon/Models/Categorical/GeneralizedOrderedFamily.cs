namespace PureEcon.Categorical;

/// <summary>
/// Ordered categories with P(y ≤ j) = F(-x b_j): an equation for each category but the last, named after it, so that a
/// positive coefficient favours the categories above (Williams 2006). The main index is the first category's.
/// </summary>
public sealed record GeneralizedOrderedFamily(Link Link) : CumulativeFamily(Link)
{
    /// <summary>The regressors whose coefficients are the same in every equation.</summary>
    public Terms Parallel { get; init; } = Terms.None;

    /// <inheritdoc/>
    public override string Name => $"Generalized ordered {Link}";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [
            .. Enumerable
                .Range(0, Bounds)
                .Skip(1)
                .Select(j => new AncillaryIndex(Categories[j].Name) { Start = _ => -SampleBound(j) }),
        ];

    /// <inheritdoc/>
    public override Family Simpler => new OrderedFamily(Link) { Categories = Categories };

    internal override IndexLayout Layout =>
        new()
        {
            MainName = Categories.Select(each => each.Name).FirstOrDefault(),
            Siblings = [.. Ancillaries.Select(index => index.Name)],
            CommonSlopes = Parallel,
        };

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => -SampleBound(0);

    /// <summary>Bounds can cross in rows of other categories, where the difference is negative and has no log.</summary>
    internal override Expr Probability(OutcomeCategory category, Indexes<Expr> at)
    {
        var position = PositionOf(category.Level);
        var probability =
            position == 0 || position == Bounds
                ? base.Probability(category, at)
                : Link.Mean(Bound(position, at)) - Link.Mean(Bound(position - 1, at));
        // Only the main index is missing at a level that the sample lacked.
        return probability + 0 * at.Main;
    }

    private protected override Expr Bound(int position, Indexes<Expr> at) => -IndexOf(position, at);

    private protected override double Bound(int position, Indexes<double> at) => -IndexOf(position, at);

    private T IndexOf<T>(int position, Indexes<T> at) => position == 0 ? at.Main : at[Categories[position].Name];
}
