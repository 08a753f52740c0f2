using static PureEcon.Expr;

namespace PureEcon.Panel;

/// <summary>Counts whose panel's effect has a conjugate distribution (Hausman, Hall and Griliches 1984).</summary>
internal abstract record CountEffectFamily : ClosedFormFamily
{
    public sealed override OutcomeRange Support => PoissonFamily.NotNegative;

    /// <summary>The log of the expected factor by which the panel's effect multiplies exp(index), given its counts.</summary>
    public abstract Expr LogExpectedEffect(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum);
}

/// <summary>Poisson counts whose means share a gamma factor of mean one and variance alpha.</summary>
internal sealed record GammaEffectFamily : CountEffectFamily
{
    private const string LogVariance = "lnalpha";

    public override string Name => "Poisson with a gamma effect";

    public override ValueList<AncillaryIndex> Ancillaries => [AncillaryIndex.LogOf("alpha")];

    public override Family Simpler => new PoissonFamily();

    public override Expr LogPanelDensity(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum)
    {
        var (shape, total) = (Exp(-at[LogVariance]), sum(y));
        return LogRising(shape, total)
            + total * at[LogVariance]
            - (shape + total) * Log1p(Exp(at[LogVariance]) * sum(Exp(at.Main)))
            + sum(y * at.Main - LogGamma(y + 1));
    }

    public override Expr Mean(Indexes<Expr> at) => Exp(at.Main);

    public override Expr LogExpectedEffect(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum) =>
        Log1p(Exp(at[LogVariance]) * sum(y)) - Log1p(Exp(at[LogVariance]) * sum(Exp(at.Main)));

    public override (double Shift, double[] Ancillaries) StartAfterPooling(double[] pooled) => (0, [Math.Log(0.5)]);
}

/// <summary>Negative binomial counts of shape exp(index), which share a dispersion δ such that 1 / (1 + δ) is beta(r, s).</summary>
internal sealed record BetaEffectFamily : CountEffectFamily
{
    private const string LogR = "ln_r";
    private const string LogS = "ln_s";

    // A start at which the dispersion varies a good deal, and yet has a variance.
    private const double StartingR = 5;
    private const double LeastStartingDispersion = 0.1;
    private const double NoDispersion = 1e-3;

    public override string Name => "Negative binomial with a beta effect";

    public override ValueList<AncillaryIndex> Ancillaries =>
        [AncillaryIndex.LogOf("r") with { Name = LogR }, AncillaryIndex.LogOf("s") with { Name = LogS }];

    public override Family Simpler => new NegativeBinomialFamily(Overdispersion.Linear);

    public override Expr LogPanelDensity(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum)
    {
        var (r, s, shapes, total) = (Exp(at[LogR]), Exp(at[LogS]), sum(Exp(at.Main)), sum(y));
        return LogRising(r, shapes)
            + LogRising(s, total)
            - LogRising(r + s, shapes + total)
            + sum(LogRising(Exp(at.Main), y) - LogGamma(y + 1));
    }

    /// <summary>The dispersion's mean is s / (r - 1), and is infinite unless r exceeds one.</summary>
    public override Expr Mean(Indexes<Expr> at) => Exp(at.Main + at[LogS] - Log(Expm1(at[LogR])));

    public override Expr LogExpectedEffect(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum) =>
        Log(Exp(at[LogS]) + sum(y)) - Log(Expm1(at[LogR]) + sum(Exp(at.Main)));

    public override (double Shift, double[] Ancillaries) StartAfterPooling(double[] pooled)
    {
        var dispersion = Math.Max(pooled[0], Math.Log(LeastStartingDispersion));
        return (-dispersion, [Math.Log(StartingR), dispersion + Math.Log(StartingR - 1)]);
    }

    /// <summary>The pooled fit has ruled out separation, so a drift of the index is towards the Poisson limit.</summary>
    public override Error Explained(Error failure) =>
        failure is NoFiniteMaximum
        || (
            failure is NotConverged stalled
            && Reached(stalled)[LogS] - Reached(stalled)[LogR] < Math.Log(NoDispersion)
        )
            ? new InsufficientData(
                "The likelihood keeps rising as the constant and '/ln_r' grow: within panels, the counts vary no more than Poisson counts do.",
                "Use the Poisson model with a gamma effect, which is this model's limit."
            )
            : failure;
}
