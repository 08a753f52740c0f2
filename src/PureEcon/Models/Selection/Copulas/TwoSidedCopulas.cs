using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>C = uv.</summary>
internal sealed record ProductCopula : Copula
{
    internal override string Name => "product";

    internal override DependenceScale Scale => DependenceScale.Real;

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index) => u.LogSide(above);

    internal override Expr LogCdf(Position u, Position v, Expr index) => u.LogBelow + v.LogBelow;

    private protected override Expr Tau(Expr index, Expr s, Expr t) => 0;
}

/// <summary>C is the bivariate normal distribution function at the two scores.</summary>
internal sealed record GaussianCopula : Copula
{
    internal override string Name => "Gaussian";

    internal override DependenceScale Scale => DependenceScale.Correlation;

    // (u - rho v) / sqrt(1 - rho²), in a form in which nothing cancels as rho nears one.
    internal override Expr LogConditional(Position u, bool above, Position v, Expr index) =>
        Position.Normal(u.Score * Function("cosh", index) - v.Score * Function("sinh", index)).LogSide(above);

    internal override Expr LogQuadrant(Position u, bool uAbove, Position v, Expr vAbove, Expr index)
    {
        var (first, second) = (uAbove ? -1.0 : 1.0, If(vAbove, -1, 1));
        return LogBivariateNormalCdf(first * u.Score, second * v.Score, first * second * Tanh(index));
    }

    internal override Expr LogCdf(Position u, Position v, Expr index) => LogQuadrant(u, false, v, 0, index);

    private protected override Expr Tau(Expr index, Expr s, Expr t) =>
        2 / Math.PI * Function("atan", Function("sinh", index));
}

/// <summary>C = uv (1 + θ (1 - u)(1 - v)).</summary>
internal sealed record FgmCopula : Copula
{
    internal override string Name => "Farlie-Gumbel-Morgenstern";

    internal override DependenceScale Scale => DependenceScale.Correlation;

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index) =>
        u.LogSide(above) + Log1p(Tanh(index) * (above ? -u.Below : u.Above) * (v.Above - v.Below));

    internal override Expr LogCdf(Position u, Position v, Expr index) =>
        u.LogBelow + v.LogBelow + Log1p(Tanh(index) * u.Above * v.Above);

    private protected override Expr Tau(Expr index, Expr s, Expr t) => 2.0 / 9 * Tanh(index);
}

/// <summary>C = uv / (1 - θ (1 - u)(1 - v)).</summary>
internal sealed record AmhCopula : Copula
{
    internal override string Name => "Ali-Mikhail-Haq";

    internal override DependenceScale Scale => DependenceScale.Correlation;

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index)
    {
        var theta = Tanh(index);
        var excess = above ? theta * (u.Below + v.Above * (theta * u.Above * v.Above - 2)) : -theta * u.Above;
        return u.LogSide(above) + Log1p(excess) - 2 * Log1p(-theta * u.Above * v.Above);
    }

    internal override Expr LogCdf(Position u, Position v, Expr index) =>
        u.LogBelow + v.LogBelow - Log1p(-Tanh(index) * u.Above * v.Above);

    private protected override Expr Tau(Expr index, Expr s, Expr t)
    {
        var (theta, logGap) = (Tanh(index), Math.Log(2) - Softplus(2 * index));
        double[] series = [0, .. Enumerable.Range(1, 12).Select(k => 4.0 / (3 * k * (k + 1) * (k + 2)))];
        return If(
            Abs(theta) < 0.1,
            Series(theta, series),
            1 - 2 * (theta + Exp(2 * logGap) * logGap) / (3 * theta * theta)
        );
    }
}

/// <summary>C is the root of θ = C (1 - u - v + C) / ((u - C)(v - C)).</summary>
internal sealed record PlackettCopula : Copula
{
    internal override string Name => "Plackett";

    internal override DependenceScale Scale => DependenceScale.OddsRatio;

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index)
    {
        var lean = u.Above - v.Below + Exp(index) * (v.Below - u.Below);
        return FromOdds(2 * Function("asinh", lean * Exp(-(index + u.LogBelow + u.LogAbove) / 2) / 2), above);
    }

    internal override Expr LogCdf(Position u, Position v, Expr index) => Log(Cdf(u.Below, v.Below, Exp(index)));

    /// <summary>4 E(C) - 1, with u at the quantile s of its distribution given v = t (Johnson 1987), which keeps the integrand smooth.</summary>
    private protected override Expr Tau(Expr index, Expr s, Expr t)
    {
        var (theta, spread) = (Exp(index), s * (1 - s));
        var square = (theta - 1) * (theta - 1);
        var centre = 2 * spread * (t * theta * theta + 1 - t) + theta * (1 - 2 * spread);
        var root = Sqrt(theta * (theta + 4 * spread * t * (1 - t) * square));
        return 4 * Cdf((centre - (1 - 2 * s) * root) / (2 * (theta + spread * square)), t, theta) - 1;
    }

    /// <summary>The root is written so that independence is not zero over zero.</summary>
    private static Expr Cdf(Expr u, Expr v, Expr theta)
    {
        var sum = 1 + (theta - 1) * (u + v);
        return 2 * theta * u * v / (sum + Sqrt(sum * sum - 4 * theta * (theta - 1) * u * v));
    }
}

/// <summary>C = -log(1 + E(u) E(v) / E(1)) / θ, where E(x) = exp(-θx) - 1.</summary>
internal sealed record FrankCopula : Copula
{
    internal override string Name => "Frank";

    internal override DependenceScale Scale => DependenceScale.Real;

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index) =>
        FromOdds(
            index * (v.Below - u.Below)
                + u.LogAbove
                - u.LogBelow
                + LogGrowth(-index * u.Above)
                - LogGrowth(-index * u.Below),
            above
        );

    internal override Expr LogCdf(Position u, Position v, Expr index)
    {
        var leading =
            u.LogBelow + v.LogBelow + LogGrowth(-index * u.Below) + LogGrowth(-index * v.Below) - LogGrowth(-index);
        var x = -index * Exp(leading);
        double[] series = [.. Enumerable.Range(0, 8).Select(k => 1.0 / (k + 1))];
        return leading + Log(If(Abs(x) < 0.01, Series(-x, series), Log1p(x) / x));
    }

    /// <summary>1 - 4 (1 - D(θ)) / θ, where Debye's function D is the mean of θs / (exp(θs) - 1).</summary>
    private protected override Expr Tau(Expr index, Expr s, Expr t) =>
        If(
            Abs(index) < 0.05,
            index * Series(index * index, 1.0 / 9, -1.0 / 900, 1.0 / 52920),
            1 + 4 * Expm1(-LogGrowth(index * s)) / index
        );

    /// <summary>log((exp(x) - 1) / x), which is smooth through zero.</summary>
    private static Expr LogGrowth(Expr x) =>
        x / 2
        + If(
            Abs(x) < 0.2,
            Series(x * x, 0, 1.0 / 24, -1.0 / 2880, 1.0 / 181440, -1.0 / 9676800),
            Abs(x) / 2 + Log1MinusExp(-Abs(x)) - Log(Abs(x))
        );
}
