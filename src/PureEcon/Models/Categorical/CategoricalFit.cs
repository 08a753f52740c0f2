namespace PureEcon.Categorical;

/// <summary>A fitted model of a categorical outcome. It predicts each category's probability, by default the first's.</summary>
public record CategoricalFit : FamilyFit
{
    internal CategoricalFit(FamilySolved solved)
        : base(solved)
    {
        var isAlphabetical =
            Specification
                is IFamilyModel { Family: CategoricalFamily { Categories.Count: 0 } and not MultinomialFamily }
            && Categories[0].Level.Text is not null;
        if (isAlphabetical)
            Notes =
            [
                .. Notes,
                new(
                    NoteKind.Caution,
                    Outcome,
                    $"The categories of '{Outcome}' are taken in alphabetical order: {string.Join(" < ", Categories.Select(each => each.Name))}. Give their true order in Categories."
                ),
            ];
    }

    /// <summary>The base outcome of a multinomial model.</summary>
    public Option<OutcomeCategory> BaseOutcome =>
        Family is MultinomialFamily { Base: { } level }
            ? OutcomeCategory.Find(Categories, level).ToOption()
            : default;

    internal override string LikelihoodKind => (Family.Simpler ?? Family).Name;

    private protected override IEnumerable<Figure> SampleFigures =>
        [
            new("Categories", Cell.Count(Categories.Count)),
            .. BaseOutcome.Map(category => new Figure("Base outcome", category.Name)),
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        Prediction[] meaningless = [Prediction.Rate, Prediction.UnderlyingMean, Prediction.Residual];
        var usual = base.Formulas(index).Where(each => !meaningless.Contains(each.Kind));
        return Family is InflatedOrderedFamily inflated
            ? usual.Append(
                (Prediction.Participation, inflated.Link.Mean(IndexesAt(index)[InflatedOrderedFamily.Index]))
            )
            : usual;
    }
}
