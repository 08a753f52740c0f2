namespace PureEcon.Selection;

/// <summary>How a copula's theta follows from an unbounded index.</summary>
/// <param name="Theta">Theta at an index.</param>
/// <param name="Index">The index at a theta; not finite outside its range.</param>
/// <param name="Range">Completes the phrase "a number".</param>
/// <param name="Interval">The scale of theta's confidence interval.</param>
/// <param name="Independent">The theta of independence.</param>
/// <param name="Far">The size of index past which theta is at an end of its range, for any practical purpose.</param>
internal sealed record DependenceScale(
    Func<Expr, Expr> Theta,
    Func<double, double> Index,
    string Range,
    IntervalScale Interval,
    double Independent,
    double Far
)
{
    public static DependenceScale Correlation { get; } =
        new(Expr.Tanh, Math.Atanh, "between -1 and 1", IntervalScale.Atanh, 0, 4);

    public static DependenceScale Real { get; } =
        new(index => index, theta => theta, "that is finite", IntervalScale.Linear, 0, 200);

    public static DependenceScale OddsRatio { get; } = Above(0) with { Independent = 1 };

    /// <summary>Whether independence is an end of the range, so that dependence has one sign.</summary>
    public bool OneSided => !double.IsFinite(Index(Independent));

    /// <summary>The index at which to start: independence, or weak dependence where that is out of reach.</summary>
    public double Start => Index(OneSided ? Independent + 0.2 : Independent);

    public static DependenceScale Above(double least) =>
        new(
            index => least + Expr.Exp(index),
            theta => Math.Log(theta - least),
            Invariant($"above {least}"),
            IntervalScale.Log,
            least,
            8
        );

    /// <summary>The end of theta's range towards which an index lies.</summary>
    public string EndAt(double index) =>
        Theta(Math.CopySign(double.MaxValue, index)).Evaluate().IfFail(Missing.Value) is >= -1 and <= 1 and var end
            ? Invariant($"{end}")
        : index < 0 ? "minus infinity"
        : "infinity";
}
