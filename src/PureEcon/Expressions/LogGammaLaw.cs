using static PureEcon.Expr;

namespace PureEcon;

/// <summary>
/// The standardized log of a gamma variable (Prentice 1974), whose density is proportional to exp(-g) with
/// g = (exp(κw) - 1 - κw) / κ². It is the normal at κ = 0, and all formulas here are smooth through that point.
/// </summary>
internal static class LogGammaLaw
{
    private static readonly Expr Shape = Parameter("(shape)");
    private static readonly Expr Point = Parameter("(point)");

    /// <summary>The log of the integral of exp(-g) from w up, differentiated some times in κ. It is for w from zero up.</summary>
    public static readonly Operation Tail = new("loggammatail", 3)
    {
        Kernel = (shape, point, order, result) =>
        {
            for (var i = 0; i < result.Length; i++)
                result[i] = LogGammaTail.Of(shape[i], point[i], (int)order[i]);
        },
        Partial = TailPartial,
    };

    /// <summary>The w at which minus the log of the upper tail has a given value.</summary>
    public static readonly Operation Quantile = new("loggammaquantile", 2)
    {
        Kernel = FastKernels.Remembering((shape, hazard, _) => LogGammaTail.Quantile(shape, hazard)),
        Partial = (call, argument) =>
        {
            var slopes = Calculus.Gradient(-LogSurvival(Shape, Point), [Shape, Point]);
            return At((argument == 0 ? -slopes[0] : 1) / slopes[1], call[0], call);
        },
    };

    public static Expr LogDensity(Expr shape, Expr w) => LogConstant(shape) - Exponent(shape, w);

    /// <summary>The tail away from the mode is integrated. A lower tail is the upper one of the mirrored law.</summary>
    public static Expr LogSurvival(Expr shape, Expr w)
    {
        var side = If(w >= 0, 1, -1);
        var tail = LogConstant(shape) + Tail.Of(side * shape, side * w, 0);
        return If(w >= 0, tail, Log1MinusExp(tail));
    }

    public static Expr Mean(Expr shape)
    {
        var r = shape * shape;
        var series = PowerSeries.Polynomial(r, -1 / 2.0, -1 / 12.0, 0, 1 / 120.0, 0, -1 / 252.0, 0, 1 / 240.0);
        return If(r < 0.04, shape * series, (Function("digamma", 1 / r) + Log(r)) / shape);
    }

    /// <summary>The log of the expectation of exp(scale · w); missing where that is infinite.</summary>
    public static Expr LogMoment(Expr shape, Expr scale)
    {
        var (x, r) = (scale * shape, shape * shape);
        return scale * scale * PowerSeries.Log1pRemainder(x) - Log1p(x) / 2 + Stirling(r / (1 + x)) - Stirling(r);
    }

    private static Expr Exponent(Expr shape, Expr w) => w * w * PowerSeries.Expm1Remainder(shape * w);

    private static Expr LogConstant(Expr shape) => -Special.LogSqrtTwoPi - Stirling(shape * shape);

    /// <summary>What Stirling's formula leaves of log Γ(1 / r).</summary>
    private static Expr Stirling(Expr r) =>
        If(
            r < 0.07,
            r * PowerSeries.Polynomial(r * r, 1 / 12.0, -1 / 360.0, 1 / 1260.0, -1 / 1680.0, 1 / 1188.0),
            LogGamma(1 / r) + (1 / r - 0.5) * Log(r) + 1 / r - Special.LogSqrtTwoPi
        );

    private static Expr TailPartial(CallNode call, int argument)
    {
        var order = (int)call[2].Evaluate().IfFail(0);
        if (argument == 0)
            return order < LogGammaTail.HighestOrder
                ? Tail.Of(call[0], call[1], order + 1)
                : new MalformedNode(
                    new LimitExceeded(
                        "The order of a derivative in the generalized gamma's shape",
                        LogGammaTail.HighestOrder,
                        "Use another family."
                    )
                );
        var slope = -Exp(-Exponent(Shape, Point) - Tail.Of(Shape, Point, 0));
        for (var taken = 0; taken < order; taken++)
            slope = slope.Derivative(Shape);
        return At(slope, call[0], call[1]);
    }

    private static Expr At(Expr formula, Expr shape, Expr w) =>
        formula.Substitute(new Dictionary<Expr, Expr> { [Shape] = shape, [Point] = w });
}
