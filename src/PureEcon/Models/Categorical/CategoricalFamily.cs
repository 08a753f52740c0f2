using static PureEcon.Expr;

namespace PureEcon.Categorical;

/// <summary>A distribution over a few values, numbers or text. Its indexes depend on how many there are.</summary>
public abstract record CategoricalFamily : Family
{
    private protected CategoricalFamily() { }

    /// <summary>
    /// The outcome's values, in order; by default those of the sample, ascending. State them to draw from the family, to
    /// order text, or to be told when the sample lacks one.
    /// </summary>
    public ValueList<OutcomeCategory> Categories { get; init; } = [];

    internal sealed override ValueList<OutcomeCategory> OutcomeCategories => Categories;

    private protected virtual int MostCategories => 100;

    /// <inheritdoc/>
    public sealed override Expr LogDensity(Expr y, Indexes<Expr> at)
    {
        if (Categories.Count < 2)
            return Missing.Value;
        if (y is ConstantNode or TextNode)
            return Categories.Select(each => each.Formula).ToList().IndexOf(y) is >= 0 and var position
                ? LogProbability(position, at)
                : double.NegativeInfinity;
        Expr[] chosen = [.. Categories.Select(each => y.EqualTo(each.Formula))];
        // The log is zero where the outcome is one of the categories, and undefined elsewhere.
        return LogProbability(chosen, at) + Log(Sum(chosen));
    }

    /// <summary>The expected level. Text categories count as 1, 2 and so on.</summary>
    public sealed override Expr Mean(Indexes<Expr> at) =>
        Sum(Categories.Select((each, j) => ValueOf(j) * Probability(each, at)));

    /// <summary>A random level, or a text category's position from one; missing unless <see cref="Categories"/> are stated.</summary>
    public sealed override double Draw(Indexes<double> at, Draws draws) =>
        Categories.Count < 2 ? Missing.Value : ValueOf(DrawPosition(at, draws));

    internal override Fin<Family> WithCategories(string outcome, ValueList<OutcomeCategory> found)
    {
        if (found.Count > MostCategories)
            return new LimitExceeded(
                Invariant($"The number of categories of '{outcome}', {found.Count:N0},"),
                MostCategories,
                "Merge categories, or use a model of a continuous outcome."
            );
        if (Categories.Count == 0)
            return found.Count > 1
                ? this with
                {
                    Categories = found,
                }
                : new InsufficientData(
                    $"The outcome '{outcome}' has only one category in the sample.",
                    "Use a sample in which it varies."
                );
        if (Categories.FirstOrDefault(each => OutcomeCategory.Find(found, each.Level).IsFail) is { } empty)
            return new InsufficientData(
                $"The category {empty.Level} of '{outcome}' is empty in the sample.",
                "Leave it out, or merge it with another."
            );
        ValueList<OutcomeCategory> ordered =
        [
            .. Categories.Select(each => OutcomeCategory.Find(found, each.Level).IfFail(each)),
        ];
        return ordered.Count == found.Count && ordered.Count > 1 && !found.Except(ordered).Any()
            ? this with
            {
                Categories = ordered,
            }
            : new InvalidVariable(
                outcome,
                $"The categories that are stated are not those of '{outcome}', which has {Spelling.Quoted(found.Select(each => $"{each.Level}"))}.",
                "State each of two or more once, or leave out the rows of the others."
            );
    }

    /// <summary>The log probability of the category at a position.</summary>
    internal abstract Expr LogProbability(int position, Indexes<Expr> at);

    /// <summary>That of a row's own category, given each category's indicator.</summary>
    internal virtual Expr LogProbability(Expr[] chosen, Indexes<Expr> at) =>
        Sum(chosen.Select((indicator, j) => If(indicator, LogProbability(j, at), 0)));

    internal abstract int DrawPosition(Indexes<double> at, Draws draws);

    /// <summary>The value that belongs to the row's own category. All the values must be finite.</summary>
    private protected static Expr Pick(IEnumerable<Expr> chosen, IEnumerable<Expr> values) =>
        Sum(chosen.Zip(values, (indicator, value) => value == 0 ? null : indicator * value).OfType<Expr>());

    private protected int PositionOf(Level level) => Categories.TakeWhile(each => each.Level != level).Count();

    private double ValueOf(int position) =>
        Categories[position].Level is { Text: null } level ? level.Number : position + 1;
}
