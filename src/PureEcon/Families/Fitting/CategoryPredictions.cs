namespace PureEcon;

public abstract partial record ModelFit
{
    /// <summary>The values of a categorical outcome, in the model's order; none after any other model.</summary>
    public ValueList<OutcomeCategory> Categories => FittedFamily?.OutcomeCategories ?? Classes;

    /// <summary>The category that has a level or, failing that, a value label.</summary>
    public Fin<OutcomeCategory> FindCategory(Level levelOrLabel) => OutcomeCategory.Find(Categories, levelOrLabel);

    /// <summary>The family, with the sample's categories if it has any; null for a model that is no family's likelihood.</summary>
    internal virtual Family? FittedFamily => null;

    /// <summary>The equations besides the first whose coefficients are logs of ratios.</summary>
    internal virtual ValueList<string> RatioEquations => FittedFamily?.Layout.Siblings ?? [];

    /// <summary>The categories of a classifier that has no family.</summary>
    private protected virtual ValueList<OutcomeCategory> Classes => [];
}

/// <summary>The probabilities of a categorical family's outcomes, as formulas.</summary>
internal static class CategoryPredictions
{
    /// <summary>That of one category, or the sum over those whose numbers are in a range.</summary>
    public static Expr Of(Family family, ValueList<OutcomeCategory> categories, Prediction kind, Indexes<Expr> at)
    {
        if (kind.Range is not var (low, high))
            return OutcomeCategory
                .Find(categories, kind.Category!.Value)
                .Match(Succ: category => family.Probability(category, at), Fail: error => new MalformedNode(error));
        OutcomeCategory[] within =
        [
            .. categories.Where(each => each.Level.Number >= low && each.Level.Number <= high),
        ];
        return within.Length > 0
            ? Expr.Sum(within.Select(category => family.Probability(category, at)))
            : new MalformedNode(
                new InvalidOption(
                    nameof(Prediction),
                    Invariant($"No category of the outcome is a number from {low} to {high}."),
                    $"Choose among {Spelling.Quoted(categories.Take(20).Select(each => $"{each.Level}"))}."
                )
            );
    }
}
