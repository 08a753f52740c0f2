namespace PureEcon.Categorical;

/// <summary>An ordered model whose error has the scale exp(zg): Stata's <c>hetoprobit</c>.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Regressors">The regressors x.</param>
/// <param name="ScaleRegressors">The regressors z of <c>lnsigma</c>, which has no constant.</param>
public sealed record HeteroskedasticOrdered(string Outcome, Terms Regressors, Terms ScaleRegressors)
    : OrderedModel<HeteroskedasticOrderedFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="CumulativeFamily.Link"/>
    public Link Link { get; init; } = Link.Probit;

    /// <summary>A term of <c>lnsigma</c> whose coefficient is held at one.</summary>
    public Expr? ScaleOffset { get; init; }

    private protected override Family Distribution =>
        new HeteroskedasticOrderedFamily(Link) { Categories = Categories };

    private protected override IEnumerable<Equation> AncillaryEquations =>
        [new(HeteroskedasticOrderedFamily.Scale, ScaleRegressors) { Constant = false, Offset = ScaleOffset }];

    private protected override HeteroskedasticOrderedFit Describe(FamilySolved solved) =>
        new(ScaleOffset is null ? solved : solved with { Simpler = default });
}

/// <summary>A fitted <see cref="HeteroskedasticOrdered"/> model.</summary>
public sealed record HeteroskedasticOrderedFit : CategoricalFit
{
    internal HeteroskedasticOrderedFit(FamilySolved solved)
        : base(solved) =>
        ConstantScaleTest = TestOfSimpler(HeteroskedasticOrderedFamily.Scale, "Wald test of a constant scale");

    /// <inheritdoc cref="Binary.HeteroskedasticProbitFit.ConstantScaleTest"/>
    public Option<TestResult> ConstantScaleTest { get; }

    private protected override IEnumerable<Figure> FooterFigures =>
        ConstantScaleTest.AsEnumerable().SelectMany(test => test.Figures("Constant scale"));
}
