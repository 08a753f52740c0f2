using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>A Poisson count whose log mean has a normal error, integrated out by Gauss-Hermite quadrature.</summary>
internal sealed record LognormalPoisson(int Points) : Family
{
    private const string Scale = NormalFamily.Scale;

    private static readonly PoissonFamily Poisson = new();

    public override string Name => "Poisson";

    public override ValueList<AncillaryIndex> Ancillaries =>
        [AncillaryIndex.LogOf("sigma") with { Start = _ => Math.Log(0.5) }];

    public override OutcomeRange Support => OutcomeRange.Counts;

    public override Expr LogDensity(Expr y, Indexes<Expr> at) => LogDensityGiven(y, at, _ => 0);

    /// <summary>
    /// The log probability of a count given an event, whose own log probability is a function of the error. Dividing by
    /// the rule's figure for the event keeps the probabilities adding up to one however coarse the rule is, so that a
    /// maximizer cannot gain from its error.
    /// </summary>
    public Expr LogDensityGiven(Expr y, Indexes<Expr> at, Func<Position, Expr> logEvent)
    {
        var rule = GaussRule.Hermite(Points);
        Expr[] weights =
        [
            .. rule.Nodes.Zip(rule.Weights, (node, weight) => Math.Log(weight) + logEvent(Position.Normal(node))),
        ];
        var counts = rule
            .Nodes.Select(node => node * Exp(at[Scale]))
            .Select(shift => y * shift - Exp(at.Main) * Exp(shift));
        return y * at.Main
            - LogGamma(y + 1)
            + LogOfSum([.. weights.Zip(counts, (weight, count) => weight + count)])
            - LogOfSum(weights);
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

    /// <summary>The largest term only guards against underflow, so derivatives need not follow it.</summary>
    private static Expr LogOfSum(Expr[] logs)
    {
        var largest = Operations.Held.Of(Join(logs, Operations.Max, 0));
        return largest + Log(Sum(logs.Select(log => Exp(log - largest))));
    }
}
