namespace PureEcon.Categorical;

/// <summary>A model of ordered categories.</summary>
public abstract record OrderedModel<TFit> : LikelihoodModel<TFit>
    where TFit : CategoricalFit
{
    private protected OrderedModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>The categories from lowest to highest, by level or label; by default ascending, which for text is alphabetical.</summary>
    public ValueList<OutcomeCategory> Categories { get; init; } = [];
}

/// <summary>The proportional-odds model: Stata's <c>ologit</c>.</summary>
public sealed record OrderedLogit(string Outcome, Terms Regressors)
    : OrderedModel<CategoricalFit>(Outcome, Regressors)
{
    private protected override Family Distribution => new OrderedFamily(Link.Logit) { Categories = Categories };

    private protected override CategoricalFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>The normal model of ordered categories: Stata's <c>oprobit</c>.</summary>
public sealed record OrderedProbit(string Outcome, Terms Regressors)
    : OrderedModel<CategoricalFit>(Outcome, Regressors)
{
    private protected override Family Distribution => new OrderedFamily(Link.Probit) { Categories = Categories };

    private protected override CategoricalFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>Ordered categories with an excess of the lowest: Stata's <c>zioprobit</c> and <c>ziologit</c>.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Regressors">The regressors of its ordered part.</param>
/// <param name="InflationRegressors">Those of the probability that it comes from that part, in the equation <c>inflate</c>.</param>
public sealed record ZeroInflatedOrdered(string Outcome, Terms Regressors, Terms InflationRegressors)
    : OrderedModel<CategoricalFit>(Outcome, Regressors)
{
    /// <summary>The distribution function of both parts.</summary>
    public Link Link { get; init; } = Link.Probit;

    /// <summary>Whether the inflation's index has a constant.</summary>
    public bool InflationConstant { get; init; } = true;

    /// <summary>A term of the inflation's index whose coefficient is held at one.</summary>
    public Expr? InflationOffset { get; init; }

    private protected override Family Distribution => new InflatedOrderedFamily(Link) { Categories = Categories };

    private protected override IEnumerable<Equation> AncillaryEquations =>
        [
            new(InflatedOrderedFamily.Index, InflationRegressors)
            {
                Constant = InflationConstant,
                Offset = InflationOffset,
            },
        ];

    // Inflation vanishes only at an infinite index, so the ratio against the plain model has no standard distribution.
    private protected override CategoricalFit Describe(FamilySolved solved) =>
        new(solved with { Simpler = default });
}
