namespace PureEcon.Categorical;

/// <summary>A model of unordered categories, with an equation of the regressors for each but the base.</summary>
public abstract record MultinomialModel : LikelihoodModel<CategoricalFit>
{
    private protected MultinomialModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <inheritdoc cref="MultinomialFamily.Base"/>
    public Level? Base { get; init; }

    private protected sealed override CategoricalFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>The logit model of unordered categories: Stata's <c>mlogit</c>.</summary>
public sealed record MultinomialLogit(string Outcome, Terms Regressors) : MultinomialModel(Outcome, Regressors)
{
    private protected override Family Distribution => new MultinomialLogitFamily { Base = Base };
}

/// <summary>The probit model of unordered categories with independent errors: Stata's <c>mprobit</c>.</summary>
public sealed record MultinomialProbit(string Outcome, Terms Regressors) : MultinomialModel(Outcome, Regressors)
{
    /// <inheritdoc cref="MultinomialProbitFamily.Points"/>
    public int Points { get; init; } = MultinomialProbitFamily.UsualPoints;

    private protected override Family Distribution => new MultinomialProbitFamily { Base = Base, Points = Points };
}
