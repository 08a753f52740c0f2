using static PureEcon.Expr;

namespace PureEcon.Categorical;

/// <summary>
/// Unordered categories whose utilities have independent standard normal errors. P(y = j) is the expectation, over j's own
/// error e, of the product of Φ(e + x b_j - x b_k) over the other categories k.
/// </summary>
public sealed record MultinomialProbitFamily : MultinomialFamily
{
    internal const int UsualPoints = 15;

    /// <summary>The number of Gauss-Hermite points that take that expectation.</summary>
    public int Points { get; init; } = UsualPoints;

    /// <inheritdoc/>
    public override string Name => "Multinomial probit";

    // The formulas of the Hessian grow with the cube of the categories.
    private protected override int MostCategories => 15;

    private protected override double IndexPerLogOdds => 0.8;

    internal override Fin<Unit> Validate() =>
        Check.That(
            Points is >= 2 and <= GaussRule.MaxPoints,
            () =>
                new InvalidOption(
                    nameof(Points),
                    Invariant($"The number of points, {Points}, is not from 2 to {GaussRule.MaxPoints}."),
                    "Choose one in that range."
                )
        );

    internal override Expr LogProbability(int position, Indexes<Expr> at)
    {
        var utilities = Utilities<Expr>(at, 0);
        return LogOfBeating([
            .. utilities.Where((_, k) => k != position).Select(other => utilities[position] - other),
        ]);
    }

    internal override Expr LogProbability(Expr[] chosen, Indexes<Expr> at)
    {
        var utilities = Utilities<Expr>(at, 0);
        var own = Pick(chosen, utilities);
        Expr Rival(int k) => If(Sum(chosen[..(k + 1)]), utilities[k + 1], utilities[k]);
        return LogOfBeating([.. Enumerable.Range(0, utilities.Length - 1).Select(k => own - Rival(k))]);
    }

    private protected override double DrawError(Draws draws) => draws.Normal();

    /// <summary>The log probability that a category beats all its rivals, given its leads over them.</summary>
    private Expr LogOfBeating(Expr[] leads)
    {
        if (leads is [var only])
            return LogNormalCdf(only / Math.Sqrt(2));
        var rule = GaussRule.Hermite(Math.Clamp(Points, 2, GaussRule.MaxPoints));
        return Log(
            Sum(
                rule.Nodes.Zip(
                    rule.Weights,
                    (error, weight) =>
                        weight * Join([.. leads.Select(lead => NormalCdf(error + lead))], Operations.Multiply, 1)
                )
            )
        );
    }
}
