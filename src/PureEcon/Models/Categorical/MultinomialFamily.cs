namespace PureEcon.Categorical;

/// <summary>
/// Unordered categories, of which the one with the largest utility is seen. The base's index is zero. Each other one has an
/// equation of the model's regressors, named after it, and the first of those is the main index.
/// </summary>
public abstract record MultinomialFamily : CategoricalFamily
{
    private protected MultinomialFamily() { }

    /// <summary>The base outcome, by level or label; by default the most frequent, and the first of a tie.</summary>
    public Level? Base { get; init; }

    /// <inheritdoc/>
    public sealed override ValueList<AncillaryIndex> Ancillaries =>
        [.. Others.Skip(1).Select(each => new AncillaryIndex(each.Name) { Start = _ => StartOf(each) })];

    internal sealed override IndexLayout Layout =>
        new()
        {
            MainName = Others.Select(each => each.Name).FirstOrDefault(),
            Siblings = [.. Others.Skip(1).Select(each => each.Name)],
        };

    /// <summary>About how much the index changes for a unit change in the log odds against the base.</summary>
    private protected virtual double IndexPerLogOdds => 1;

    private OutcomeCategory? BaseCategory =>
        Base is { } level
            ? OutcomeCategory.Find(Categories, level).ToSeq().Concat(Categories).FirstOrDefault()
            : Categories.MaxBy(each => each.Share);

    private IEnumerable<OutcomeCategory> Others => Categories.Except([BaseCategory!]);

    /// <inheritdoc/>
    public sealed override double Start(OutcomeMoments outcome) => Others.Select(StartOf).FirstOrDefault();

    internal sealed override Fin<Family> WithCategories(string outcome, ValueList<OutcomeCategory> found) =>
        from family in base.WithCategories(outcome, found).Map(family => (MultinomialFamily)family)
        from _ in Check.That(
            Base is not { } level || OutcomeCategory.Find(found, level).IsSucc,
            () =>
                new InvalidOption(
                    nameof(Base),
                    $"The base outcome {Base} is not a category of '{outcome}' in the sample.",
                    $"Choose among {Spelling.Quoted(found.Take(20).Select(each => each.Name))}."
                )
        )
        select (Family)(family with { Base = family.BaseCategory!.Level });

    /// <summary>Every category's index, in order.</summary>
    private protected T[] Utilities<T>(Indexes<T> at, T zero)
    {
        var (first, reference) = (Others.First(), BaseCategory);
        return
        [
            .. Categories.Select(each =>
                each == reference ? zero
                : each == first ? at.Main
                : at[each.Name]
            ),
        ];
    }

    /// <summary>The random part of one category's utility.</summary>
    private protected abstract double DrawError(Draws draws);

    internal sealed override int DrawPosition(Indexes<double> at, Draws draws) =>
        Utilities(at, 0).Index().MaxBy(each => each.Item + DrawError(draws)).Index;

    private double StartOf(OutcomeCategory category) =>
        IndexPerLogOdds * Math.Log(category.Share / BaseCategory!.Share);
}
