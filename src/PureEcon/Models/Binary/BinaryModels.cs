namespace PureEcon.Binary;

/// <summary>The logistic model of a binary outcome. Any outcome but zero is a success.</summary>
public sealed record Logit(string Outcome, Terms Regressors) : LikelihoodModel<BinaryFit>(Outcome, Regressors)
{
    internal override string Title => "Logistic regression";

    private protected override Family Distribution => new BernoulliFamily(Link.Logit);

    private protected override BinaryFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>The normal model of a binary outcome. Any outcome but zero is a success.</summary>
public sealed record Probit(string Outcome, Terms Regressors) : LikelihoodModel<BinaryFit>(Outcome, Regressors)
{
    internal override string Title => "Probit regression";

    private protected override Family Distribution => new BernoulliFamily(Link.Probit);

    private protected override BinaryFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>The complementary log-log model of a binary outcome. Any outcome but zero is a success.</summary>
public sealed record ComplementaryLogLog(string Outcome, Terms Regressors)
    : LikelihoodModel<BinaryFit>(Outcome, Regressors)
{
    internal override string Title => "Complementary log-log regression";

    private protected override Family Distribution => new BernoulliFamily(Link.Cloglog);

    private protected override BinaryFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>A fitted model of a binary outcome. Its default prediction is the probability of a success.</summary>
public record BinaryFit : FamilyFit
{
    internal BinaryFit(FamilySolved solved)
        : base(solved) { }

    internal override string LikelihoodKind => (Family.Simpler ?? Family).Name;
}
