using PureEcon.Categorical;
using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>
/// An outcome that is seen only in selected rows, and is missing in the others. A row is selected if the index
/// <c>select</c> plus an error is positive, and a copula ties that error to the outcome's. Fit it with
/// <see cref="SelectionRegression"/>.
/// </summary>
/// <param name="Inner">The outcome's distribution before selection: continuous, censored, binary or ordered.</param>
/// <param name="Copula">The dependence of the two errors.</param>
public sealed record Selected(Family Inner, Copula Copula) : Family
{
    /// <summary>The name of the selection's index.</summary>
    public const string Index = "select";

    /// <summary>The name of the copula's index.</summary>
    public const string DependenceIndex = "atheta";

    /// <summary>How the probability of selection depends on its index.</summary>
    public Link Link { get; init; } = Link.Probit;

    /// <inheritdoc/>
    public override string Name => $"{Inner.Name}, {Link} selection, {Copula} copula";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [new(Index), .. IsIndependent ? [] : new AncillaryIndex[] { new(DependenceIndex) }, .. Inner.Ancillaries];

    internal bool IsIndependent => Copula == Copula.Product;

    /// <summary>The values of a binary or ordered outcome, in order; null for any other.</summary>
    internal double[]? Categories =>
        Inner switch
        {
            BernoulliFamily => [0, 1],
            OrderedFamily ordered => [.. ordered.Categories.Select(category => category.Level.Number)],
            _ => null,
        };

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at) =>
        If(IsMissing(y), Threshold(at).LogBelow, LogJoint(y, at, selected: true));

    /// <summary>The expected outcome before selection.</summary>
    public override Expr Mean(Indexes<Expr> at) => Inner.Mean(at);

    /// <summary>Draws the outcome, and then keeps it with the probability of selection given its value.</summary>
    public override double Draw(Indexes<double> at, Draws draws)
    {
        const string Outcome = "(outcome)";
        const string Main = "(main)";
        var y = Inner.Draw(at, draws);
        var tape = CompiledFormulas.Of(
            this,
            () =>
            {
                var (outcome, indexes) = (Parameter(Outcome), new Indexes<Expr>(Parameter(Main), Parameter));
                return [Exp(LogJoint(outcome, indexes, selected: true) - Inner.LogDensity(outcome, indexes))];
            }
        );
        var probability = tape.Evaluate(name =>
            name switch
            {
                Outcome => y,
                Main => at.Main,
                _ => at[name],
            }
        )[0];
        return draws.Uniform() < probability ? y : Missing.Value;
    }

    /// <summary>A family's own estimator would leave out the rows whose outcome is missing, which here are data.</summary>
    internal override Fin<Unit> Validate() =>
        new InvalidOption(
            nameof(Family),
            "A selected outcome needs the rows that are not selected too.",
            "Fit its inner family with SelectionRegression."
        );

    internal Fin<Unit> ValidateParts() =>
        new[] { Link.Probit, Link.Logit, Link.Cloglog, Link.Loglog }.Contains(Link)
            ? Inner.Validate()
            : new InvalidOption(
                nameof(Link),
                $"The {Link} link does not keep the probability of selection between 0 and 1.",
                "Use the probit, logit, cloglog or loglog link."
            );

    /// <summary>Where the selection's error must lie above for a row to be selected.</summary>
    internal Position Threshold(Indexes<Expr> at) => Position.Threshold(Link, at[Index]);

    /// <summary>The log probability of one side of the selection, given the position of the outcome's error.</summary>
    internal Expr LogSideGiven(Position error, Indexes<Expr> at, bool selected) =>
        Copula.LogConditional(Threshold(at), selected, error, at[DependenceIndex]);

    /// <summary>The log density of an outcome together with one side of the selection.</summary>
    internal Expr LogJoint(Expr y, Indexes<Expr> at, bool selected)
    {
        Expr Quadrant(Position edge, Expr above) =>
            Copula.LogQuadrant(Threshold(at), selected, edge, above, at[DependenceIndex]);
        return Inner switch
        {
            CategoricalFamily and not OrderedFamily => Refused("has no single ordered error", "Use OrderedFamily."),
            _ when IsIndependent => Threshold(at).LogSide(selected) + Inner.LogDensity(y, at),
            BernoulliFamily binary => Quadrant(Position.Threshold(binary.Link, at.Main), y),
            OrderedFamily ordered => LogOrdered(ordered, y, at, Quadrant),
            LognormalPoisson mixed => Threshold(at).LogSide(selected)
                + mixed.LogDensityGiven(y, at, error => LogSideGiven(error, at, selected)),
            { Support.IsCount: true } => Refused(
                "is a count",
                "Use HeckmanPoisson, whose selection is on a latent error."
            ),
            Censored censored => LogCensored(censored, y, at, selected, Quadrant),
            ModifiedFamily and not Truncated => Refused(
                "is not continuous",
                "Use a plain, censored or truncated family."
            ),
            _ => Inner.LogDensity(y, at) + LogSideGiven(PositionOf(Inner, y, at), at, selected),
        };
    }

    /// <summary>
    /// The difference of the quadrants at a category's two cut points, taken from the nearer tail so that it keeps its
    /// digits. The first and last categories are one quadrant each.
    /// </summary>
    private static Expr LogOrdered(
        OrderedFamily family,
        Expr y,
        Indexes<Expr> at,
        Func<Position, Expr, Expr> quadrant
    )
    {
        // The categories are unknown until the sample is.
        if (family.Categories.Count < 2)
            return Missing.Value;
        Expr[] chosen = [.. family.Categories.Select(category => y.EqualTo(category.Formula))];
        Expr[] bounds = [.. chosen[1..].Select((_, j) => at[OrderedFamily.Cut(j)] - at.Main)];
        Expr Pick(Expr[] indicators) => Sum(indicators.Zip(bounds, (indicator, bound) => indicator * bound));
        var (lower, upper, isEnd) = (Pick(chosen[1..]), Pick(chosen), chosen[0] + chosen[^1]);
        var above = If(isEnd, chosen[^1], lower + upper > 0);
        Expr Beyond(Expr bound) =>
            quadrant(Position.Of(family.Link.LogMean(bound), family.Link.LogComplement(bound)), above);
        var (near, far) = (Beyond(If(above, lower, upper)), Beyond(If(above, upper, lower)));
        return near + If(isEnd, 0, Log1MinusExp(far - near));
    }

    /// <summary>A value at a limit stands for all that lie beyond it.</summary>
    private Expr LogCensored(
        Censored censored,
        Expr y,
        Indexes<Expr> at,
        bool selected,
        Func<Position, Expr, Expr> quadrant
    )
    {
        var joint = (this with { Inner = censored.Inner }).LogJoint(y, at, selected);
        if (censored.Upper is { } upper)
            joint = If(y >= upper, quadrant(PositionOf(censored.Inner, upper, at), 1), joint);
        return censored.Lower is { } lower
            ? If(y <= lower, quadrant(PositionOf(censored.Inner, lower, at), 0), joint)
            : joint;
    }

    private Position PositionOf(Family family, Expr value, Indexes<Expr> at)
    {
        var unknown = Refused("gives no distribution function", "Override its LogCdf.");
        return Position.Of(family.LogCdf(value, at) ?? unknown, family.LogSurvival(value, at) ?? unknown);
    }

    private MalformedNode Refused(string reason, string remedy) =>
        new(
            new NotApplicable($"The {Inner.Name} family {reason}, so a copula cannot tie it to selection.", remedy)
        );
}
