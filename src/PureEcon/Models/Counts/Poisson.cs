namespace PureEcon.Counts;

/// <summary>Poisson regression. With a robust variance it needs only the exponential mean, and suits any outcome from zero up.</summary>
public sealed record Poisson(string Outcome, Terms Regressors) : CountModel(Outcome, Regressors)
{
    private protected override Family Distribution => new PoissonFamily();
}
