using static PureEcon.Expr;

namespace PureEcon.Categorical;

/// <summary>
/// Ordered categories with an excess of the lowest (Harris and Zhao 2007). With probability F(<c>inflate</c>) the outcome
/// follows the <see cref="OrderedFamily"/>, and otherwise it is the lowest. That sign is the opposite of <see cref="ZeroInflated"/>'s.
/// </summary>
public sealed record InflatedOrderedFamily(Link Link) : CategoricalFamily
{
    /// <summary>The name of the participation's index.</summary>
    public const string Index = "inflate";

    /// <inheritdoc/>
    public override string Name => $"Zero-inflated ordered {Link}";

    /// <summary>It starts with half of the lowest category taken for excess.</summary>
    public override ValueList<AncillaryIndex> Ancillaries
    {
        get
        {
            var excess = Categories.Select(each => each.Share).FirstOrDefault() / 2;
            var rest = Categories.Select(
                (each, j) => each with { Share = (j == 0 ? excess : each.Share) / (1 - excess) }
            );
            return
            [
                new(Index) { Start = _ => Link.Index(1 - excess) },
                .. (Ordered with { Categories = [.. rest] }).Ancillaries,
            ];
        }
    }

    /// <inheritdoc/>
    public override Family Simpler => Ordered;

    internal override Family Underlying => Ordered;

    internal override bool SimplerIsOnBoundary => true;

    // Without slopes, a constant inflation and the cut points are one parameter more than the shares can fix.
    internal override bool HasNullModel => false;

    internal override IndexLayout Layout => Ordered.Layout;

    private OrderedFamily Ordered => new(Link) { Categories = Categories };

    /// <inheritdoc cref="CumulativeFamily.LogCdf"/>
    public override Expr? LogCdf(Expr limit, Indexes<Expr> at) =>
        Ordered.LogCdf(limit, at) is { } below
            ? If(
                limit < Categories.Select(each => each.Level.Number).FirstOrDefault(),
                double.NegativeInfinity,
                WithExcess(below, at)
            )
            : null;

    internal override Fin<Unit> Validate() => CumulativeFamily.CheckDistribution(Link);

    internal override Expr LogProbability(int position, Indexes<Expr> at)
    {
        var ordered = Ordered.LogProbability(position, at);
        return position == 0 ? WithExcess(ordered, at) : Link.LogMean(at[Index]) + ordered;
    }

    internal override Expr LogProbability(Expr[] chosen, Indexes<Expr> at)
    {
        var ordered = Ordered.LogProbability(chosen, at);
        return If(chosen[0], WithExcess(ordered, at), Link.LogMean(at[Index]) + ordered);
    }

    internal override int DrawPosition(Indexes<double> at, Draws draws) =>
        draws.Uniform() < Link.Mean(at[Index]) ? Ordered.DrawPosition(at, draws) : 0;

    /// <summary>The log probability of an event that holds the lowest category, from that in the ordered part.</summary>
    private Expr WithExcess(Expr ordered, Indexes<Expr> at) =>
        LogSumExp(Link.LogComplement(at[Index]), Link.LogMean(at[Index]) + ordered);
}
