namespace PureEcon.Binary;

/// <summary>A probit whose probability is Φ(xb / exp(zg)) (Harvey 1976): Stata's <c>hetprobit</c>.</summary>
/// <param name="Outcome">The outcome. Any value but zero is a success.</param>
/// <param name="Regressors">The regressors x.</param>
/// <param name="ScaleRegressors">The regressors z of <c>lnsigma</c>, the log of the error's standard deviation, which has no constant.</param>
public sealed record HeteroskedasticProbit(string Outcome, Terms Regressors, Terms ScaleRegressors)
    : LikelihoodModel<HeteroskedasticProbitFit>(Outcome, Regressors)
{
    /// <summary>A term of <c>lnsigma</c> whose coefficient is held at one.</summary>
    public Expr? ScaleOffset { get; init; }

    internal override string Title => "Heteroskedastic probit regression";

    private protected override Family Distribution => new ScaledProbitFamily();

    private protected override IEnumerable<Equation> AncillaryEquations =>
        [new(ScaledProbitFamily.Scale, ScaleRegressors) { Constant = false, Offset = ScaleOffset }];

    private protected override HeteroskedasticProbitFit Describe(FamilySolved solved) =>
        new(solved, probitIsNested: ScaleOffset is null);
}

/// <summary>A fitted <see cref="HeteroskedasticProbit"/>.</summary>
public sealed record HeteroskedasticProbitFit : BinaryFit
{
    internal HeteroskedasticProbitFit(FamilySolved solved, bool probitIsNested)
        : base(probitIsNested ? solved : solved with { Simpler = default }) =>
        ConstantScaleTest = TestOfSimpler(ScaledProbitFamily.Scale, "Wald test of a constant scale");

    /// <summary>
    /// The test that the scale's coefficients are zero: a likelihood ratio, or a Wald test under a robust or resampled
    /// variance, constraints or a scale offset. Absent if their covariance is singular.
    /// </summary>
    public Option<TestResult> ConstantScaleTest { get; }

    private protected override IEnumerable<Figure> FooterFigures =>
        ConstantScaleTest.AsEnumerable().SelectMany(test => test.Figures("Constant scale"));
}

/// <summary>A probit of the main index divided by the exponential of a second one.</summary>
internal sealed record ScaledProbitFamily : Family
{
    public const string Scale = "lnsigma";

    private static readonly BernoulliFamily Probit = new(Link.Probit);

    public override string Name => "Heteroskedastic probit";

    public override ValueList<AncillaryIndex> Ancillaries => [new(Scale)];

    public override OutcomeRange Support => Probit.Support;

    public override Family Simpler => Probit;

    // Without slopes the scale shows only through the constant, and not at all where that is zero.
    internal override bool HasNullModel => false;

    public override Expr LogDensity(Expr y, Indexes<Expr> at) => Probit.LogDensity(y, Standardized(at));

    public override Expr Mean(Indexes<Expr> at) => Probit.Mean(Standardized(at));

    public override Expr LogCdf(Expr limit, Indexes<Expr> at) => Probit.LogCdf(limit, Standardized(at));

    public override double Draw(Indexes<double> at, Draws draws) =>
        Probit.Draw(at.WithMain(at.Main * Math.Exp(-at[Scale])), draws);

    public override double Start(OutcomeMoments outcome) => Probit.Start(outcome);

    internal override Expr Produces(Expr count) => Probit.Produces(count);

    private static Indexes<Expr> Standardized(Indexes<Expr> at) => at.WithMain(at.Main * Expr.Exp(-at[Scale]));
}
