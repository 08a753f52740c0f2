using static PureEcon.Expr;

namespace PureEcon.Categorical;

/// <summary>Unordered categories with P(y = j) proportional to exp(x b_j), as independent extreme-value errors give.</summary>
public sealed record MultinomialLogitFamily : MultinomialFamily
{
    /// <inheritdoc/>
    public override string Name => "Multinomial logit";

    internal override Expr LogProbability(int position, Indexes<Expr> at) =>
        LogShare(at, utilities => utilities[position]);

    internal override Expr LogProbability(Expr[] chosen, Indexes<Expr> at) =>
        LogShare(at, utilities => Pick(chosen, utilities));

    private protected override double DrawError(Draws draws) => -Math.Log(-Math.Log(draws.Uniform()));

    /// <summary>Taking off the largest utility prevents overflow. It changes no share, so derivatives hold it fixed.</summary>
    private Expr LogShare(Indexes<Expr> at, Func<Expr[], Expr> own)
    {
        var utilities = Utilities<Expr>(at, 0);
        var largest = Operations.Held.Of(Join(utilities, Operations.Max, 0));
        return own(utilities) - largest - Log(Sum(utilities.Select(utility => Exp(utility - largest))));
    }
}
