using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>
/// A joint distribution C(u, v) of two uniform variables, which ties two errors together whatever their own
/// distributions. Its parameter theta is estimated on an unbounded scale.
/// </summary>
public abstract record Copula
{
    private const int TauPoints = 48;

    private static readonly Expr First = Parameter("u");
    private static readonly Expr Second = Parameter("v");
    private static readonly Expr Free = Parameter("index");

    private protected Copula() { }

    /// <summary>Independence, which has no parameter.</summary>
    public static Copula Product { get; } = new ProductCopula();

    /// <summary>That of two normal variables with correlation theta = tanh(index).</summary>
    public static Copula Gaussian { get; } = new GaussianCopula();

    /// <summary>Weak dependence of either sign: theta = tanh(index), and tau is at most 2/9 in size.</summary>
    public static Copula FarlieGumbelMorgenstern { get; } = new FgmCopula();

    /// <summary>A constant odds ratio theta = exp(index).</summary>
    public static Copula Plackett { get; } = new PlackettCopula();

    /// <summary>Weak dependence: theta = tanh(index), and tau is from -0.18 to 1/3.</summary>
    public static Copula AliMikhailHaq { get; } = new AmhCopula();

    /// <summary>Positive dependence, strongest in the lower tail: theta = exp(index).</summary>
    public static Copula Clayton { get; } = new ClaytonCopula();

    /// <summary>Dependence of either sign, weak in the tails: theta is the index.</summary>
    public static Copula Frank { get; } = new FrankCopula();

    /// <summary>Positive dependence, strongest in the upper tail: theta = 1 + exp(index).</summary>
    public static Copula Gumbel { get; } = new GumbelCopula();

    /// <summary>Positive dependence, almost all in the upper tail: theta = 1 + exp(index).</summary>
    public static Copula Joe { get; } = new JoeCopula();

    internal abstract string Name { get; }

    internal abstract DependenceScale Scale { get; }

    /// <summary>Kendall's rank correlation at a value of theta.</summary>
    public Fin<double> KendallTau(double theta) => IndexOf(theta).Map(index => TauAt(index).Value);

    /// <summary>A pair of uniform draws: v, and then u from its distribution given v.</summary>
    public Fin<(double U, double V)> Draw(double theta, Draws draws) =>
        IndexOf(theta)
            .Map(index =>
            {
                const double Reach = 9;
                var (v, share) = (draws.Normal(), draws.Uniform());
                var tape = CompiledFormulas.Of(
                    this,
                    () => [LogConditional(Position.Normal(First), above: false, Position.Normal(Second), Free)]
                );
                double Gap(double u) => Math.Exp(Evaluate(tape, u, v, index)[0]) - share;
                return (Special.NormalCdf(Roots.Between(Gap, -Reach, Reach)), Special.NormalCdf(v));
            });

    /// <inheritdoc/>
    public sealed override string ToString() => Name;

    /// <summary>The log probability that U is above, or at most, its position, given that V is at its own.</summary>
    internal abstract Expr LogConditional(Position u, bool above, Position v, Expr index);

    /// <summary>The log probability that each variable is on one side of its position: above where the formula is not zero.</summary>
    internal virtual Expr LogQuadrant(Position u, bool uAbove, Position v, Expr vAbove, Expr index)
    {
        var both = LogCdf(u, v, index);
        static Expr Less(Expr whole, Expr part) => whole + Log1MinusExp(part - whole);
        return uAbove
            ? If(vAbove, Less(u.LogAbove, Less(v.LogBelow, both)), Less(v.LogBelow, both))
            : If(vAbove, Less(u.LogBelow, both), both);
    }

    /// <summary>The log of C(u, v).</summary>
    internal abstract Expr LogCdf(Position u, Position v, Expr index);

    /// <summary>Kendall's tau, and its derivative in the index.</summary>
    internal (double Value, double Slope) TauAt(double index)
    {
        var integrand = Tau(Free, First, Second);
        var tape = Tape.Compile([integrand, integrand.Derivative(Free)], Arithmetic.Model);
        GaussRule RuleFor(Expr leaf) => GaussRule.Legendre(integrand.Leaves().Contains(leaf) ? TauPoints : 1);
        var (across, down, value, slope) = (RuleFor(First), RuleFor(Second), 0.0, 0.0);
        foreach (var (u, weightOfU) in across.Nodes.Zip(across.Weights))
        foreach (var (v, weightOfV) in down.Nodes.Zip(down.Weights))
        {
            var at = Evaluate(tape, (1 + u) / 2, (1 + v) / 2, index);
            (value, slope) = (value + weightOfU * weightOfV * at[0], slope + weightOfU * weightOfV * at[1]);
        }
        return (value, slope);
    }

    /// <summary>A formula whose mean, for s and t uniform on the unit interval, is Kendall's tau. A closed form reads neither.</summary>
    private protected abstract Expr Tau(Expr index, Expr s, Expr t);

    /// <summary>The log probability of one side, from the log odds of the upper one.</summary>
    private protected static Expr FromOdds(Expr logOdds, bool above) => -Softplus(above ? -logOdds : logOdds);

    /// <summary>The log probability of one side, from that of the lower one.</summary>
    private protected static Expr FromBelow(Expr logBelow, bool above) => above ? Log1MinusExp(logBelow) : logBelow;

    /// <summary>A power series, for where a formula would be zero over zero.</summary>
    private protected static Expr Series(Expr x, params double[] coefficients) =>
        coefficients[..^1].Reverse().Aggregate((Expr)coefficients[^1], (higher, next) => next + x * higher);

    private static double[] Evaluate(Tape tape, double u, double v, double index) =>
        tape.Evaluate(name =>
            name switch
            {
                "u" => u,
                "v" => v,
                _ => index,
            }
        );

    private Fin<double> IndexOf(double theta) =>
        Scale.Index(theta) is var index && double.IsFinite(index)
            ? index
            : new InvalidOption(
                nameof(theta),
                Invariant($"The {Name} copula has no theta of {theta}."),
                $"Give a number {Scale.Range}."
            );
}
