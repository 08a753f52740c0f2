namespace PureEcon.Counts;

/// <summary>Negative binomial regression: Stata's <c>nbreg</c>, and with regressors for the dispersion <c>gnbreg</c>.</summary>
public sealed record NegativeBinomial(string Outcome, Terms Regressors) : CountModel(Outcome, Regressors)
{
    /// <inheritdoc cref="PureEcon.Overdispersion"/>
    public Overdispersion Overdispersion { get; init; }

    /// <summary>Regressors of the log of the dispersion parameter.</summary>
    public Terms DispersionRegressors { get; init; } = Terms.None;

    private protected override Family Distribution => new NegativeBinomialFamily(Overdispersion);

    private protected override IEnumerable<Equation> AncillaryEquations =>
        [new(Distribution.Ancillaries[0].Name, DispersionRegressors)];
}
