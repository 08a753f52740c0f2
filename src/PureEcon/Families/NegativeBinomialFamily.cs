using static PureEcon.Expr;

namespace PureEcon;

/// <summary>How a negative binomial's variance grows with its mean μ.</summary>
public enum Overdispersion
{
    /// <summary>The variance is μ + αμ² (NB2).</summary>
    Quadratic,

    /// <summary>The variance is μ + δμ (NB1).</summary>
    Linear,
}

/// <summary>A Poisson count whose mean, exp(index), is mixed with a gamma variable. Its ancillary index is <c>lnalpha</c> or <c>lndelta</c>.</summary>
public sealed record NegativeBinomialFamily(Overdispersion Overdispersion = Overdispersion.Quadratic) : Family
{
    /// <inheritdoc/>
    public override string Name => "Negative binomial";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [AncillaryIndex.LogOf(Parameter) with { Start = StartingDispersion }];

    /// <inheritdoc/>
    public override OutcomeRange Support => PoissonFamily.NotNegative;

    /// <inheritdoc/>
    public override Family Simpler => new PoissonFamily();

    internal override bool SimplerIsOnBoundary => true;

    private string Parameter => Overdispersion == Overdispersion.Quadratic ? "alpha" : "delta";

    /// <inheritdoc/>
    public override Expr LogDensity(Expr y, Indexes<Expr> at)
    {
        // The gamma's shape, and the log odds that one more event comes before the next of that many stops.
        var dispersion = at[$"ln{Parameter}"];
        var (shape, logOdds) =
            Overdispersion == Overdispersion.Quadratic
                ? (Exp(-dispersion), at.Main + dispersion)
                : (Exp(at.Main - dispersion), dispersion);
        return LogRising(shape, y) + y * logOdds - (y + shape) * Softplus(logOdds) - LogGamma(y + 1);
    }

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Exp(at.Main);

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws)
    {
        var shape = Math.Exp((Overdispersion == Overdispersion.Quadratic ? 0 : at.Main) - at[$"ln{Parameter}"]);
        return draws.Poisson(Math.Exp(at.Main) * draws.Gamma(shape) / shape);
    }

    /// <inheritdoc/>
    public override double Start(OutcomeMoments outcome) => Math.Log(outcome.Mean);

    /// <summary>The method of moments, kept away from the boundary and from the pull of a few huge counts.</summary>
    private double StartingDispersion(OutcomeMoments outcome)
    {
        var excess = outcome.Variance / outcome.Mean - 1;
        return Math.Log(
            Overdispersion == Overdispersion.Quadratic
                ? Math.Clamp(excess / outcome.Mean, 0.05, 3)
                : Math.Max(excess, 0.05)
        );
    }
}
