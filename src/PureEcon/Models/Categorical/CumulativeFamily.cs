using static PureEcon.Expr;

namespace PureEcon.Categorical;

/// <summary>Ordered categories, in which the probability of the first j is a distribution function at a bound.</summary>
public abstract record CumulativeFamily : CategoricalFamily
{
    // Picking a row's two bounds takes two distribution functions but a full Hessian. A term for each category has a
    // tridiagonal one, and is the cheaper beyond this many.
    private const int MostPicked = 12;

    // The log of a ratio of probabilities that changes no digit, and beyond which its second derivative would overflow.
    private const double Negligible = -300;

    private protected CumulativeFamily(Link link) => Link = link;

    /// <summary>The distribution function: logit, probit, cloglog or loglog.</summary>
    public Link Link { get; init; }

    /// <summary>The number of bounds, which is also the position of the last category.</summary>
    private protected int Bounds => Math.Max(Categories.Count - 1, 0);

    /// <summary>The log probability of a level of at most a limit; null unless the levels are ascending numbers.</summary>
    public sealed override Expr? LogCdf(Expr limit, Indexes<Expr> at) =>
        Step(limit, double.NegativeInfinity, j => Link.LogMean(Bound(j, at)), 0);

    /// <inheritdoc/>
    public sealed override Expr? LogSurvival(Expr limit, Indexes<Expr> at) =>
        Step(limit, 0, j => Link.LogComplement(Bound(j, at)), double.NegativeInfinity);

    internal sealed override Fin<Unit> Validate() => CheckDistribution(Link);

    internal static Fin<Unit> CheckDistribution(Link link) =>
        Check.That(
            link == Link.Logit || link == Link.Probit || link == Link.Cloglog || link == Link.Loglog,
            () =>
                new InvalidOption(
                    nameof(Link),
                    $"The {link} link is no distribution function.",
                    "Use logit, probit, cloglog or loglog."
                )
        );

    /// <summary>The upper bound of the category at a position.</summary>
    private protected abstract Expr Bound(int position, Indexes<Expr> at);

    private protected abstract double Bound(int position, Indexes<double> at);

    /// <summary>The bound that gives the categories up to a position their share of the sample.</summary>
    private protected double SampleBound(int position) =>
        Link.Index(Categories.Take(position + 1).Sum(each => each.Share));

    internal sealed override Expr LogProbability(int position, Indexes<Expr> at) =>
        position == 0 ? Link.LogMean(Bound(0, at))
        : position == Bounds ? Link.LogComplement(Bound(position - 1, at))
        : LogBetween(Bound(position - 1, at), Bound(position, at), 0, 0);

    internal sealed override Expr LogProbability(Expr[] chosen, Indexes<Expr> at)
    {
        if (Categories.Count is 2 or > MostPicked)
            return base.LogProbability(chosen, at);
        Expr[] bounds = [.. Enumerable.Range(0, Bounds).Select(j => Bound(j, at))];
        return LogBetween(Pick(chosen[1..], bounds), Pick(chosen, bounds), chosen[0], chosen[^1]);
    }

    internal sealed override int DrawPosition(Indexes<double> at, Draws draws)
    {
        var error = Link.Index(draws.Uniform());
        return Enumerable.Range(0, Bounds).TakeWhile(j => Bound(j, at) < error).Count();
    }

    /// <summary>
    /// The log of F(upper) - F(lower), taken from the nearer tail so that it keeps its digits. It is undefined where the
    /// bounds are out of order, which makes a trial point infeasible. The first category has no lower bound, and the last no upper one.
    /// </summary>
    private Expr LogBetween(Expr lower, Expr upper, Expr isFirst, Expr isLast)
    {
        var isEnd = isFirst + isLast;
        var fromBelow = If(isEnd, isFirst, lower + upper < 0);
        var near = Link.LogProbability(fromBelow, If(fromBelow, upper, lower));
        var far = Link.LogProbability(fromBelow, If(fromBelow, lower, upper));
        return near + If(isEnd, 0, If(far - near < Negligible, 0, Log1MinusExp(far - near)));
    }

    /// <summary>A step function of a limit, which takes a new value at each level. Before there are categories it has no step.</summary>
    private Expr? Step(Expr limit, double below, Func<int, Expr> from, double above) =>
        Enumerable.Range(0, Bounds).All(j => Categories[j].Level.Number < Categories[j + 1].Level.Number)
            ? Enumerable
                .Range(0, Categories.Count)
                .Aggregate(
                    (Expr)below,
                    (earlier, j) => If(limit >= Categories[j].Level.Number, j == Bounds ? above : from(j), earlier)
                )
            : null;
}
