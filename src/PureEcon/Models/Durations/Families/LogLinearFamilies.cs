using static PureEcon.Expr;

namespace PureEcon.Durations;

/// <summary>A duration whose log is the index plus a scale times an error. Its first ancillary index is the log of the scale.</summary>
public abstract record LogLinearDuration : DurationFamily
{
    private protected LogLinearDuration() { }

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries =>
        [
            AncillaryIndex.LogOf(ScaleName) with
            {
                Start = outcome => Math.Log(Special.Log1p(outcome.Variance / (outcome.Mean * outcome.Mean))) / 2,
            },
        ];

    private protected virtual string ScaleName => "sigma";

    /// <inheritdoc/>
    public sealed override Expr LogHazard(Expr t, Indexes<Expr> at) =>
        LogDensityOfTime(t, at) + CumulativeHazard(t, at);

    /// <inheritdoc/>
    public sealed override Expr CumulativeHazard(Expr t, Indexes<Expr> at) => -ErrorLogSurvival(ErrorAt(t, at), at);

    /// <inheritdoc/>
    public sealed override Expr TimeAt(Expr cumulativeHazard, Indexes<Expr> at) =>
        Exp(at.Main + Scale(at) * ErrorQuantile(cumulativeHazard, at));

    /// <inheritdoc/>
    public sealed override double TimeAt(double cumulativeHazard, Indexes<double> at) =>
        Math.Exp(at.Main + Math.Exp(at[$"ln{ScaleName}"]) * ErrorQuantile(cumulativeHazard, at));

    /// <inheritdoc/>
    public override Expr MeanOfLog(Indexes<Expr> at) => at.Main;

    private protected abstract Expr ErrorLogDensity(Expr error, Indexes<Expr> at);

    private protected abstract Expr ErrorLogSurvival(Expr error, Indexes<Expr> at);

    private protected abstract Expr ErrorQuantile(Expr cumulativeHazard, Indexes<Expr> at);

    private protected abstract double ErrorQuantile(double cumulativeHazard, Indexes<double> at);

    private protected Expr Scale(Indexes<Expr> at) => Exp(at[$"ln{ScaleName}"]);

    /// <summary>A failure needs only its density. Its tail, which may be costly, is asked for at a missing time.</summary>
    private protected sealed override Expr LogDensityFromZero(Expr t, Indexes<Expr> at) =>
        WhereFailed(LogDensityOfTime(t, at) + Jacobian(t), -CumulativeHazard(WhereFailed(Missing.Value, t), at));

    private Expr LogDensityOfTime(Expr t, Indexes<Expr> at) =>
        ErrorLogDensity(ErrorAt(t, at), at) - at[$"ln{ScaleName}"] - Log(t);

    private Expr ErrorAt(Expr t, Indexes<Expr> at) => (Log(t) - at.Main) / Scale(at);
}

/// <summary>A duration whose log is normal about the index. Its ancillary index is <c>lnsigma</c>.</summary>
public sealed record LognormalDuration : LogLinearDuration
{
    /// <inheritdoc/>
    public override string Name => "Lognormal";

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Exp(at.Main + Scale(at) * Scale(at) / 2);

    private protected override Expr ErrorLogDensity(Expr error, Indexes<Expr> at) => Function("lnnormalden", error);

    private protected override Expr ErrorLogSurvival(Expr error, Indexes<Expr> at) => LogNormalCdf(-error);

    private protected override Expr ErrorQuantile(Expr cumulativeHazard, Indexes<Expr> at) =>
        -Function("invnormal", Exp(-cumulativeHazard));

    private protected override double ErrorQuantile(double cumulativeHazard, Indexes<double> at) =>
        Math.Exp(-cumulativeHazard) is > 0 and var survival
            ? -Special.NormalQuantile(survival)
            : LogGammaTail.Quantile(0, cumulativeHazard);
}

/// <summary>A duration whose log is logistic about the index. Its ancillary index is <c>lngamma</c>, the log of the scale.</summary>
public sealed record LoglogisticDuration : LogLinearDuration
{
    /// <inheritdoc/>
    public override string Name => "Loglogistic";

    private protected override string ScaleName => "gamma";

    /// <summary>The expected duration; missing unless the scale is below one.</summary>
    public override Expr Mean(Indexes<Expr> at) =>
        If(Scale(at) < 1, Exp(at.Main) * Math.PI * Scale(at) / Function("sin", Math.PI * Scale(at)), Missing.Value);

    private protected override Expr ErrorLogDensity(Expr error, Indexes<Expr> at) => error - 2 * Softplus(error);

    private protected override Expr ErrorLogSurvival(Expr error, Indexes<Expr> at) => -Softplus(error);

    private protected override Expr ErrorQuantile(Expr cumulativeHazard, Indexes<Expr> at) =>
        cumulativeHazard + Log1MinusExp(-cumulativeHazard);

    private protected override double ErrorQuantile(double cumulativeHazard, Indexes<double> at) =>
        cumulativeHazard + Special.Log1MinusExp(-cumulativeHazard);
}

/// <summary>
/// The generalized gamma, whose ancillary indexes are <c>lnsigma</c> and <c>kappa</c>. It is the lognormal at κ = 0 and the
/// Weibull at κ = 1.
/// </summary>
public sealed record GeneralizedGammaDuration : LogLinearDuration
{
    private const string Shape = "kappa";

    /// <inheritdoc/>
    public override string Name => "Generalized gamma";

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries => [.. base.Ancillaries, new(Shape)];

    /// <summary>The expected duration; missing unless σκ is above -1.</summary>
    public override Expr Mean(Indexes<Expr> at) => Exp(at.Main + LogGammaLaw.LogMoment(at[Shape], Scale(at)));

    /// <inheritdoc/>
    public override Expr MeanOfLog(Indexes<Expr> at) => at.Main + Scale(at) * LogGammaLaw.Mean(at[Shape]);

    /// <inheritdoc/>
    public override double Draw(Indexes<double> at, Draws draws)
    {
        var (shape, square) = (at[Shape], at[Shape] * at[Shape]);
        var error = square < 1e-12 ? draws.Normal() : Math.Log(square * draws.Gamma(1 / square)) / shape;
        return Math.Exp(at.Main + Math.Exp(at[$"ln{ScaleName}"]) * error);
    }

    private protected override Expr ErrorLogDensity(Expr error, Indexes<Expr> at) =>
        LogGammaLaw.LogDensity(at[Shape], error);

    private protected override Expr ErrorLogSurvival(Expr error, Indexes<Expr> at) =>
        LogGammaLaw.LogSurvival(at[Shape], error);

    private protected override Expr ErrorQuantile(Expr cumulativeHazard, Indexes<Expr> at) =>
        LogGammaLaw.Quantile.Of(at[Shape], cumulativeHazard);

    private protected override double ErrorQuantile(double cumulativeHazard, Indexes<double> at) =>
        LogGammaTail.Quantile(at[Shape], cumulativeHazard);
}
