using static PureEcon.Expr;

namespace PureEcon;

/// <summary>The event that each of a few standard normal variables is at most a limit, as formulas with exact derivatives.</summary>
/// <param name="Limits">The upper limits.</param>
/// <param name="Correlation">That of a later variable and an earlier one.</param>
internal sealed record NormalOrthant(Expr[] Limits, Func<int, int, Expr> Correlation)
{
    public const int MaxVariables = 4;

    /// <summary>The log distribution functions of three variables and more.</summary>
    public static Operation[] Operations { get; } =
    [
        .. Enumerable
            .Range(3, MaxVariables - 2)
            .Select(count => new Operation("lnmvnormal", MultivariateNormal.Arguments(count))
            {
                RowFunction = arguments => MultivariateNormal.LogCdf(count, arguments),
                Partial = (call, argument) => Exp(LogSlope(count, call, argument) - call),
            }),
    ];

    public Expr LogProbability =>
        Limits.Length switch
        {
            0 => 0,
            1 => LogNormalCdf(Limits[0]),
            2 => LogBivariateNormalCdf(Limits[0], Limits[1], Correlation(1, 0)),
            var count => Operations[count - 3]
                .Of([.. Limits, .. Pairs(count).Select(pair => Correlation(pair.Later, pair.Earlier))]),
        };

    public static IEnumerable<(int Later, int Earlier)> Pairs(int count) =>
        from later in Enumerable.Range(0, count)
        from earlier in Enumerable.Range(0, later)
        select (later, earlier);

    /// <summary>In a limit, the slope is that variable's density times the others' conditional probability. In a correlation it is the same for the pair.</summary>
    private static Expr LogSlope(int count, CallNode call, int argument)
    {
        var whole = new NormalOrthant(
            [.. call.Arguments.Take(count)],
            (i, j) => call[MultivariateNormal.PositionOf(count, i, j)]
        );
        if (argument < count)
            return whole.LogDensityOf(argument) + whole.Given(argument).LogProbability;
        var (later, earlier) = Pairs(count).ElementAt(argument - count);
        var rest = whole.Given(later);
        return whole.LogDensityOf(later)
            + rest.LogDensityOf(earlier)
            - Log(SpreadAt(call[argument]))
            + rest.Given(earlier).LogProbability;
    }

    private static Expr SpreadAt(Expr rho) => Sqrt((1 - rho) * (1 + rho));

    private Expr LogDensityOf(int variable) => Function("lnnormalden", Limits[variable]);

    /// <summary>The same event for the other variables, given that one is at its limit.</summary>
    private NormalOrthant Given(int variable)
    {
        int[] others = [.. Enumerable.Range(0, Limits.Length).Where(i => i != variable)];
        var slopes = Array.ConvertAll(others, i => Correlation(Math.Max(i, variable), Math.Min(i, variable)));
        var spreads = Array.ConvertAll(slopes, SpreadAt);
        return new(
            [.. others.Select((own, i) => (Limits[own] - slopes[i] * Limits[variable]) / spreads[i])],
            (i, j) => (Correlation(others[i], others[j]) - slopes[i] * slopes[j]) / (spreads[i] * spreads[j])
        );
    }
}
