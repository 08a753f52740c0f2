namespace PureEcon;

/// <summary>A log density at a point. If it is given a gradient, it adds its own to it. One instance serves one thread.</summary>
internal delegate double LogDensity(double[] point, double[]? gradient);

/// <summary>One quantity to sample.</summary>
/// <param name="Label">Its name.</param>
/// <param name="Start">Where the search for the mode begins.</param>
/// <param name="Step">A change in it that moves the posterior only a little, as a first guess of its scale.</param>
internal sealed record Unknown(Label Label, double Start, double Step)
{
    public double Lower { get; init; } = double.NegativeInfinity;

    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>Whether only priors read it. The joint mode of a hierarchy lies in a funnel, so the search leaves it alone.</summary>
    public bool IsHyperparameter { get; init; }

    /// <summary>For an effect that is sampled in units of its standard deviation, the position of its variance.</summary>
    public int? Variance { get; init; }

    public bool IsBounded => double.IsFinite(Lower) || double.IsFinite(Upper);

    public bool Allows(double value) => value > Lower && value < Upper;

    public double Unbounded(double value) =>
        (double.IsFinite(Lower), double.IsFinite(Upper)) switch
        {
            (true, true) => Math.Log((value - Lower) / (Upper - value)),
            (true, false) => Math.Log(value - Lower),
            (false, true) => Math.Log(Upper - value),
            _ => value,
        };

    /// <summary>The value at an unbounded coordinate, its derivative, and the derivative of that one's log.</summary>
    public (double Value, double Slope, double Bend) Bounded(double free) =>
        (double.IsFinite(Lower), double.IsFinite(Upper)) switch
        {
            (true, true) when Special.Logistic(free) is var share => (
                Lower + (Upper - Lower) * share,
                (Upper - Lower) * share * Special.Logistic(-free),
                1 - 2 * share
            ),
            (true, false) => (Lower + Math.Exp(free), Math.Exp(free), 1),
            (false, true) => (Upper - Math.Exp(free), -Math.Exp(free), 1),
            _ => (free, 1, 0),
        };
}

/// <summary>A posterior to sample.</summary>
/// <param name="Unknowns">The parameters, and then any random effects.</param>
/// <param name="Parameters">How many come before the effects.</param>
/// <param name="OpenLikelihood">Makes the log likelihood for one thread.</param>
/// <param name="OpenPrior">The same for the log prior.</param>
internal sealed record Target(
    Unknown[] Unknowns,
    int Parameters,
    Func<LogDensity> OpenLikelihood,
    Func<LogDensity> OpenPrior
);

/// <summary>A point of a chain.</summary>
/// <param name="Free">The unbounded coordinates in which it moves.</param>
/// <param name="Point">The unknowns themselves.</param>
/// <param name="LogLikelihood">The log likelihood.</param>
/// <param name="LogPrior">The log prior of the unknowns.</param>
/// <param name="Value">The log posterior of the coordinates; minus infinity where it is undefined.</param>
/// <param name="Gradient">Its gradient; empty unless that was asked for.</param>
internal sealed record ChainState(
    double[] Free,
    double[] Point,
    double LogLikelihood,
    double LogPrior,
    double Value,
    double[] Gradient
)
{
    public bool IsDefined => double.IsFinite(Value);
}

/// <summary>One thread's view of a target, in unbounded coordinates.</summary>
internal sealed class Surface(Target target)
{
    private readonly LogDensity likelihood = target.OpenLikelihood();
    private readonly Unknown[] unknowns = target.Unknowns;

    public Target Target => target;

    public LogDensity Prior { get; } = target.OpenPrior();

    public double[] FreeOf(double[] point) =>
        [
            .. unknowns.Select(
                (unknown, j) =>
                    unknown.Variance is { } variance
                        ? point[j] / Math.Sqrt(point[variance])
                        : unknown.Unbounded(point[j])
            ),
        ];

    public ChainState At(double[] free, bool withGradient)
    {
        var (point, slopes, jacobian) = (new double[free.Length], new double[free.Length], 0.0);
        var gradient = withGradient ? new double[free.Length] : null;
        for (var j = 0; j < free.Length; j++)
        {
            if (unknowns[j].Variance is { } variance)
                point[j] = free[j] * (slopes[j] = Math.Sqrt(point[variance]));
            else
                (point[j], slopes[j], _) = unknowns[j].Bounded(free[j]);
            jacobian += slopes[j] == 1 ? 0 : Math.Log(Math.Abs(slopes[j]));
        }
        var prior = Prior(point, gradient);
        var fit = double.IsFinite(prior + jacobian) ? likelihood(point, gradient) : double.NaN;
        // Effects come last, so a variance has their share of its gradient before it is converted.
        for (var j = free.Length - 1; gradient is not null && j >= 0; j--)
        {
            if (unknowns[j].Variance is { } variance)
                gradient[variance] += (gradient[j] * point[j] + 1) / (2 * point[variance]);
            gradient[j] = gradient[j] * slopes[j] + (unknowns[j].IsBounded ? unknowns[j].Bounded(free[j]).Bend : 0);
        }
        var value = fit + prior + jacobian;
        return new(
            free,
            point,
            fit,
            prior,
            double.IsFinite(value + Sums.Of(gradient)) ? value : double.NegativeInfinity,
            gradient ?? []
        );
    }
}
