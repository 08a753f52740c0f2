using MathNet.Numerics;
using static PureEcon.Expr;

namespace PureEcon.Durations;

/// <summary>A constant hazard: exp(index), or exp(-index) in the time metric.</summary>
public sealed record ExponentialDuration(DurationMetric Metric = DurationMetric.Hazard) : DurationFamily
{
    /// <inheritdoc/>
    public override string Name => "Exponential";

    /// <inheritdoc/>
    public override bool HasProportionalHazards => Metric == DurationMetric.Hazard;

    /// <inheritdoc/>
    public override Expr LogHazard(Expr t, Indexes<Expr> at) => LogRate(at);

    /// <inheritdoc/>
    public override Expr CumulativeHazard(Expr t, Indexes<Expr> at) => t * Exp(LogRate(at));

    /// <inheritdoc/>
    public override Expr TimeAt(Expr cumulativeHazard, Indexes<Expr> at) => cumulativeHazard * Mean(at);

    /// <inheritdoc/>
    public override double TimeAt(double cumulativeHazard, Indexes<double> at) =>
        cumulativeHazard * Math.Exp(HasProportionalHazards ? -at.Main : at.Main);

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Exp(-LogRate(at));

    /// <inheritdoc/>
    public override Expr MeanOfLog(Indexes<Expr> at) => -LogRate(at) - Constants.EulerMascheroni;

    private Expr LogRate(Indexes<Expr> at) => HasProportionalHazards ? at.Main : -at.Main;
}

/// <summary>
/// A cumulative hazard of exp(index) t^p, or (t / exp(index))^p in the time metric. Its ancillary index is <c>ln_p</c>.
/// </summary>
public sealed record WeibullDuration(DurationMetric Metric = DurationMetric.Hazard) : DurationFamily
{
    internal const string Shape = "ln_p";

    /// <inheritdoc/>
    public override string Name => "Weibull";

    /// <inheritdoc/>
    public override bool HasProportionalHazards => Metric == DurationMetric.Hazard;

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries => [AncillaryIndex.LogOf("p") with { Name = Shape }];

    /// <inheritdoc/>
    public override Expr LogHazard(Expr t, Indexes<Expr> at) => at[Shape] + LogCumulative(t, at) - Log(t);

    /// <inheritdoc/>
    public override Expr CumulativeHazard(Expr t, Indexes<Expr> at) => Exp(LogCumulative(t, at));

    /// <inheritdoc/>
    public override Expr TimeAt(Expr cumulativeHazard, Indexes<Expr> at) =>
        Exp(LogScale(at) + Log(cumulativeHazard) * Exp(-at[Shape]));

    /// <inheritdoc/>
    public override double TimeAt(double cumulativeHazard, Indexes<double> at) =>
        HasProportionalHazards
            ? Math.Exp((Math.Log(cumulativeHazard) - at.Main) * Math.Exp(-at[Shape]))
            : Math.Exp(at.Main + Math.Log(cumulativeHazard) * Math.Exp(-at[Shape]));

    /// <inheritdoc/>
    public override Expr Mean(Indexes<Expr> at) => Exp(LogScale(at) + LogGamma(1 + Exp(-at[Shape])));

    /// <inheritdoc/>
    public override Expr MeanOfLog(Indexes<Expr> at) => LogScale(at) - Constants.EulerMascheroni * Exp(-at[Shape]);

    private Expr LogScale(Indexes<Expr> at) => HasProportionalHazards ? -at.Main * Exp(-at[Shape]) : at.Main;

    private Expr LogCumulative(Expr t, Indexes<Expr> at) =>
        HasProportionalHazards ? at.Main + Exp(at[Shape]) * Log(t) : Exp(at[Shape]) * (Log(t) - at.Main);
}

/// <summary>A hazard of exp(index + γt). Its ancillary index is <c>gamma</c>. If that is negative, some spells never end.</summary>
public sealed record GompertzDuration : DurationFamily
{
    private const string Growth = "gamma";

    /// <inheritdoc/>
    public override string Name => "Gompertz";

    /// <inheritdoc/>
    public override bool HasProportionalHazards => true;

    /// <inheritdoc/>
    public override ValueList<AncillaryIndex> Ancillaries => [new(Growth)];

    /// <inheritdoc/>
    public override Expr LogHazard(Expr t, Indexes<Expr> at) => at.Main + at[Growth] * t;

    /// <inheritdoc/>
    public override Expr CumulativeHazard(Expr t, Indexes<Expr> at) =>
        Exp(at.Main) * t * PowerSeries.Expm1Ratio(at[Growth] * t);

    /// <inheritdoc/>
    public override Expr TimeAt(Expr cumulativeHazard, Indexes<Expr> at)
    {
        var flat = cumulativeHazard * Exp(-at.Main);
        return flat * PowerSeries.Log1pRatio(at[Growth] * flat);
    }

    /// <inheritdoc/>
    public override double TimeAt(double cumulativeHazard, Indexes<double> at)
    {
        var (flat, growth) = (cumulativeHazard * Math.Exp(-at.Main), at[Growth]);
        return growth == 0 ? flat
            : growth * flat <= -1 ? double.PositiveInfinity
            : Special.Log1p(growth * flat) / growth;
    }
}
