using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>A Poisson count whose log mean has a normal error, integrated out by Gauss-Hermite quadrature.</summary>
internal sealed record LognormalPoisson(int Points) : Family
{
    private const string Scale = SymmetricFamily.Scale;

    private static readonly PoissonFamily Poisson = new();

    public override string Name => "Poisson";

    public override ValueList<AncillaryIndex> Ancillaries =>
        [AncillaryIndex.LogOf("sigma") with { Start = _ => Math.Log(0.5) }];

    public override OutcomeRange Support => OutcomeRange.Counts;

    public override Expr LogDensity(Expr y, Indexes<Expr> at) => LogDensity(y, at, _ => 0);

    /// <summary>The log of the expected product of the count's probability and a function of its error, given as a log.</summary>
    public Expr LogDensity(Expr y, Indexes<Expr> at, Func<Position, Expr> logFactor)
    {
        var rule = GaussRule.Hermite(Points);
        Expr AtNode(double node, double weight)
        {
            var shift = node * Exp(at[Scale]);
            return Math.Log(weight) + y * shift - Exp(at.Main) * Exp(shift) + logFactor(Position.Normal(node));
        }
        Expr[] terms = [.. rule.Nodes.Zip(rule.Weights, AtNode)];
        // The largest term only guards against underflow, so derivatives need not follow it.
        var largest = Operations.Held.Of(Join(terms, Operations.Max, 0));
        return y * at.Main - LogGamma(y + 1) + largest + Log(Sum(terms.Select(term => Exp(term - largest))));
    }

    public override Expr Mean(Indexes<Expr> at) => Exp(at.Main + Exp(2 * at[Scale]) / 2);

    public override double Draw(Indexes<double> at, Draws draws) =>
        Poisson.Draw(at.WithMain(at.Main + Math.Exp(at[Scale]) * draws.Normal()), draws);

    public override double Start(OutcomeMoments outcome) => Poisson.Start(outcome);

    internal override Fin<Unit> Validate() =>
        Check.That(
            Points is >= 2 and <= GaussRule.MaxPoints / 2,
            () =>
                new InvalidOption(
                    nameof(Points),
                    Invariant($"The quadrature cannot have {Points} points."),
                    Invariant($"Ask for 2 to {GaussRule.MaxPoints / 2}.")
                )
        );
}
