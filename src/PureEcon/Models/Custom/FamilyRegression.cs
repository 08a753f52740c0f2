namespace PureEcon;

/// <summary>Maximum likelihood for any family: one of the library's, a combination of them, or your own.</summary>
public sealed record FamilyRegression(Family Family, string Outcome, Terms Regressors)
    : LikelihoodModel<FamilyFit>(Outcome, Regressors)
{
    /// <summary>Regressors for the family's ancillary indexes. An index that is not listed is one parameter.</summary>
    public ValueList<Equation> Equations { get; init; } = [];

    private protected override Family Distribution => Family;

    private protected override IEnumerable<Equation> AncillaryEquations => Equations;

    private protected override FamilyFit Describe(FamilySolved solved) => new(solved);
}
