using static PureEcon.Expr;

namespace PureEcon;

/// <summary>How a mean depends on a linear index.</summary>
public sealed record Link
{
    private readonly Kind kind;
    private readonly double power;

    private Link(Kind kind, double power = 0) => (this.kind, this.power) = (kind, power);

    private enum Kind
    {
        Logit,
        Probit,
        Cloglog,
        Loglog,
        Log,
        Power,
    }

    /// <summary>The mean is 1 / (1 + exp(-index)).</summary>
    public static Link Logit { get; } = new(Kind.Logit);

    /// <summary>The mean is the normal distribution function.</summary>
    public static Link Probit { get; } = new(Kind.Probit);

    /// <summary>The mean is 1 - exp(-exp(index)).</summary>
    public static Link Cloglog { get; } = new(Kind.Cloglog);

    /// <summary>The mean is exp(-exp(-index)).</summary>
    public static Link Loglog { get; } = new(Kind.Loglog);

    /// <summary>The mean is exp(index).</summary>
    public static Link Log { get; } = new(Kind.Log);

    /// <summary>The mean is the index.</summary>
    public static Link Identity { get; } = new(Kind.Power, 1);

    /// <summary>The index is the mean to a power; zero gives <see cref="Log"/>.</summary>
    public static Link Power(double power) => power == 0 ? Log : new(Kind.Power, power);

    /// <summary>The mean at an index.</summary>
    public Expr Mean(Expr index) =>
        kind switch
        {
            Kind.Logit => Logistic(index),
            Kind.Probit => NormalCdf(index),
            Kind.Cloglog => -Expm1(-Exp(index)),
            Kind.Loglog => Exp(-Exp(-index)),
            Kind.Log => Exp(index),
            _ => power == 1 ? index : Pow(index, 1 / power),
        };

    /// <summary>The mean at a value of the index.</summary>
    public double Mean(double index) =>
        kind switch
        {
            Kind.Logit => Special.Logistic(index),
            Kind.Probit => Special.NormalCdf(index),
            Kind.Cloglog => -Special.Expm1(-Math.Exp(index)),
            Kind.Loglog => Math.Exp(-Math.Exp(-index)),
            Kind.Log => Math.Exp(index),
            _ => Math.Pow(index, 1 / power),
        };

    /// <summary>The index at which the mean has a value.</summary>
    public double Index(double mean) =>
        kind switch
        {
            Kind.Logit => Math.Log(mean / (1 - mean)),
            Kind.Probit => Special.NormalQuantile(mean),
            Kind.Cloglog => Math.Log(-Math.Log(1 - mean)),
            Kind.Loglog => -Math.Log(-Math.Log(mean)),
            Kind.Log => Math.Log(mean),
            _ => Math.Pow(mean, power),
        };

    /// <summary>The log of the mean, finite far into the tail.</summary>
    public Expr LogMean(Expr index) =>
        kind switch
        {
            Kind.Logit => -Softplus(-index),
            Kind.Probit => LogNormalCdf(index),
            Kind.Cloglog => Log1MinusExp(-Exp(Min(index, LargestExponent))),
            Kind.Loglog => -Exp(-index),
            Kind.Log => index,
            _ => Expr.Log(index) / power,
        };

    /// <summary>The log of one less the mean, finite far into the tail.</summary>
    public Expr LogComplement(Expr index) =>
        kind switch
        {
            Kind.Logit or Kind.Probit => LogMean(-index),
            Kind.Cloglog => Loglog.LogMean(-index),
            Kind.Loglog => Cloglog.LogMean(-index),
            Kind.Log => Log1MinusExp(index),
            _ => Log1p(-Mean(index)),
        };

    /// <summary>The log probability of a success, or of a failure where <paramref name="success"/> is zero.</summary>
    public Expr LogProbability(Expr success, Expr index) =>
        kind is Kind.Logit or Kind.Probit
            ? LogMean(If(success, 1, -1) * index)
            : If(success, LogMean(index), LogComplement(index));

    /// <summary>The log probability of some successes and failures in a given order. Neither need be an integer.</summary>
    internal Expr LogKernel(Expr successes, Expr failures, Expr index) =>
        If(successes, successes * LogMean(index), 0) + If(failures, failures * LogComplement(index), 0);

    /// <inheritdoc/>
    public override string ToString() =>
        kind != Kind.Power ? $"{kind}".ToLowerInvariant()
        : power == 1 ? "identity"
        : Invariant($"power({power})");

    // Past this the complementary log-log mean is one to a hundred digits, and its second derivative would overflow.
    private const double LargestExponent = 5.5;
}
