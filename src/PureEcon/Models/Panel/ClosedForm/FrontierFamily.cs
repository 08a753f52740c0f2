using static PureEcon.Expr;

namespace PureEcon.Panel;

/// <summary>
/// y = index + v - sign · h u, with normal noise v, and a panel's inefficiency u that is normal but truncated at zero
/// (Battese and Coelli 1992). A row's share h of it is exp(eta · periods left), or one.
/// </summary>
/// <param name="Sign">One for production, and minus one for cost.</param>
/// <param name="PeriodsLeft">The periods from a row to its panel's last; null if inefficiency does not change.</param>
internal sealed record FrontierFamily(double Sign, Expr? PeriodsLeft) : ClosedFormFamily
{
    public const string Location = "mu";
    public const string LogVariance = "lnsigma2";
    public const string LogitShare = "lgtgamma";
    private const string Decay = "eta";

    // So many deviations from zero, a truncated normal is nearly normal on one side and nearly exponential on the other.
    private const double Far = 3;

    public override string Name => "Frontier";

    public override ValueList<AncillaryIndex> Ancillaries =>
        [new(LogVariance), new(LogitShare), .. HeldAtFirst.Select(name => new AncillaryIndex(name))];

    public override Family Simpler => new NormalFamily();

    /// <summary>The half-normal model has none of the ridges that a free location brings.</summary>
    public override ValueList<string> HeldAtFirst => PeriodsLeft is null ? [Location] : [Location, Decay];

    public override Expr LogPanelDensity(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum)
    {
        var (mu, effect, noise, rows) = (at[Location], EffectVariance(at), NoiseVariance(at), sum(1));
        var (shares, products) = (SumOfSquaredShares(at, sum), sum(Share(at) * Error(y, at)));
        var spread = noise + effect * shares;
        var (before, after) = (mu / Sqrt(effect), LocationGiven(y, at, sum) / DeviationGiven(y, at, sum));
        // Both forms are ln(Φ/φ) after less before. Each keeps its digits on its own side as the effect vanishes.
        var squares = (effect * products * products / noise - 2 * mu * products - mu * mu * shares) / spread;
        var gain = If(
            mu < 0,
            LogMillsRatio(after) - LogMillsRatio(before),
            squares / 2 + LogNormalCdf(after) - LogNormalCdf(before)
        );
        return gain
            - (sum(Error(y, at) * Error(y, at)) / noise + (rows - 1) * Log(noise) + Log(spread)) / 2
            - rows * Special.LogSqrtTwoPi;
    }

    public override Expr Mean(Indexes<Expr> at) =>
        at.Main - Sign * Share(at) * TruncatedMean(at[Location], Sqrt(EffectVariance(at)));

    /// <summary>Given its panel's errors, inefficiency is again normal but truncated at zero, with this location.</summary>
    public Expr LocationGiven(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum) =>
        (at[Location] * NoiseVariance(at) - EffectVariance(at) * sum(Share(at) * Error(y, at)))
        / (NoiseVariance(at) + EffectVariance(at) * SumOfSquaredShares(at, sum));

    public Expr DeviationGiven(Expr _, Indexes<Expr> at, Func<Expr, Expr> sum) =>
        1 / Sqrt(1 / EffectVariance(at) + SumOfSquaredShares(at, sum) / NoiseVariance(at));

    public Expr Share(Indexes<Expr> at) => PeriodsLeft is null ? 1 : Exp(at[Decay] * PeriodsLeft);

    public static Expr TruncatedMean(Expr location, Expr deviation) =>
        location + deviation * InverseMills(location / deviation);

    public static Expr EffectVariance(Indexes<Expr> at) => Exp(at[LogVariance] - Softplus(-at[LogitShare]));

    public static Expr NoiseVariance(Indexes<Expr> at) => Exp(at[LogVariance] - Softplus(at[LogitShare]));

    /// <summary>Half-normal inefficiency whose parent has the variance of the noise, with the pooled errors' mean and variance.</summary>
    public override (double Shift, double[] Ancillaries) StartAfterPooling(double[] pooled)
    {
        var variance = Math.Exp(2 * pooled[0]) / (1 - 1 / Math.PI);
        return (Sign * Math.Sqrt(variance / Math.PI), [Math.Log(variance), 0, .. HeldAtFirst.Select(_ => 0.0)]);
    }

    public override IndexSystem Measured(IndexSystem system, OutcomeMoments outcome) =>
        system with
        {
            Indexes =
            [
                .. system.Indexes.Select(
                    (index, i) => i == 0 || index.Equation.Name == Location ? index.InUnitsOf(outcome) : index
                ),
            ],
        };

    public override Note? LimitNear(Indexes<double> reached) =>
        StandardLocation(reached) < -Far
            ? new(
                NoteKind.Boundary,
                Label.Ancillary + Location,
                "The likelihood keeps rising as '/mu' falls, towards inefficiency that is exponential or absent. '/mu' is held at the value reached, so the variances of inefficiency mean little, but its predictions stand."
            )
            : null;

    /// <summary>Far above zero the truncation cuts off next to nothing, and only the truncation tells mu from the constant.</summary>
    public static IEnumerable<Note> Doubts(Indexes<double> at) =>
        StandardLocation(at) > Far
            ?
            [
                new(
                    NoteKind.Caution,
                    Label.Ancillary + Location,
                    "Inefficiency is nearly normal, so its level and the frontier's constant are barely identified. Check the choice of production or cost."
                ),
            ]
            : [];

    private static double StandardLocation(Indexes<double> at) =>
        at[Location] / Math.Sqrt(Math.Exp(at[LogVariance]) * Special.Logistic(at[LogitShare]));

    public override Error Explained(Error failure)
    {
        const string Remedy =
            "Check the choice of production or cost, or constrain '/mu' to 0 for half-normal inefficiency.";
        return failure switch
        {
            NotConverged stopped => new NotConverged(
                stopped.What,
                stopped.Iterations,
                stopped.LastIterate,
                $"{stopped.Remedy} The likelihood may have none in '/mu'. {Remedy}"
            ),
            NoFiniteMaximum or InsufficientData => new InsufficientData(
                "The data do not place the frontier: the likelihood has no maximum in '/mu', as when the panels have no effects, or effects without the skew of inefficiency.",
                Remedy
            ),
            _ => failure,
        };
    }

    /// <summary>ln(Φ/φ), whose two logs would cancel far below zero.</summary>
    private static Expr LogMillsRatio(Expr z) =>
        If(z < 0, -Log(InverseMills(Min(z, 0))), LogNormalCdf(z) + z * z / 2 + Special.LogSqrtTwoPi);

    private Expr Error(Expr y, Indexes<Expr> at) => Sign * (y - at.Main);

    private Expr SumOfSquaredShares(Indexes<Expr> at, Func<Expr, Expr> sum) =>
        sum(PeriodsLeft is null ? 1 : Share(at) * Share(at));
}
