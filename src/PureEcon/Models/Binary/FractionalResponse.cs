namespace PureEcon.Binary;

/// <summary>
/// The mean of a share, by the Bernoulli quasi-likelihood (Papke and Wooldridge 1996): Stata's <c>fracreg</c>. Its variance is robust by default.
/// </summary>
public sealed record FractionalResponse : LikelihoodModel<FamilyFit>
{
    /// <summary>A model of an outcome from zero to one.</summary>
    public FractionalResponse(string Outcome, Terms Regressors)
        : base(Outcome, Regressors) => Vce = Vce.Robust;

    /// <summary>How the mean depends on the index; by default it is logistic.</summary>
    public Link Link { get; init; } = Link.Logit;

    /// <summary>If there are any, the index is divided by the exponential of a second one in these, as in <see cref="HeteroskedasticProbit"/>.</summary>
    public Terms ScaleRegressors { get; init; } = Terms.None;

    private protected override Family Distribution => new Shares(Link, IsScaled: !ScaleRegressors.IsEmpty);

    private protected override IEnumerable<Equation> AncillaryEquations =>
        ScaleRegressors.IsEmpty ? [] : [new(ScaledProbitFamily.Scale, ScaleRegressors) { Constant = false }];

    private protected override FamilyFit Describe(FamilySolved solved) => new(solved);

    private sealed record Shares(Link Link, bool IsScaled = false) : Family
    {
        public override string Name => $"Fractional {Link}";

        public override OutcomeRange Support => new("from 0 to 1", y => y >= 0 & y <= 1);

        public override ValueList<AncillaryIndex> Ancillaries => IsScaled ? [new(ScaledProbitFamily.Scale)] : [];

        public override Family? Simpler => IsScaled ? new Shares(Link) : null;

        internal override bool HasNullModel => !IsScaled;

        public override Expr LogDensity(Expr y, Indexes<Expr> at) => Link.LogKernel(y, 1 - y, Standardized(at));

        public override Expr Mean(Indexes<Expr> at) => Link.Mean(Standardized(at));

        public override double Start(OutcomeMoments outcome) => Link.Index(outcome.Mean);

        private Expr Standardized(Indexes<Expr> at) =>
            IsScaled ? at.Main * Expr.Exp(-at[ScaledProbitFamily.Scale]) : at.Main;
    }
}
