using static PureEcon.Expr;

namespace PureEcon;

/// <summary>Quotients that are 0/0 at zero. Near it each is its series, so that derivatives keep their digits too.</summary>
internal static class PowerSeries
{
    private const double Radius = 0.05;
    private const int Length = 14;

    /// <summary>(exp(x) - 1) / x.</summary>
    public static Expr Expm1Ratio(Expr x) => Near(x, j => 1 / Factorial(j + 1), Expm1(x) / x);

    /// <summary>(exp(x) - 1 - x) / x².</summary>
    public static Expr Expm1Remainder(Expr x) => Near(x, j => 1 / Factorial(j + 2), (Expm1(x) - x) / (x * x));

    /// <summary>log(1 + x) / x.</summary>
    public static Expr Log1pRatio(Expr x) => Near(x, j => Sign(j) / (j + 1), Log1p(x) / x);

    /// <summary>((1 + x) log(1 + x) - x) / x².</summary>
    public static Expr Log1pRemainder(Expr x) =>
        Near(x, j => Sign(j) / ((j + 1) * (j + 2)), ((1 + x) * Log1p(x) - x) / (x * x));

    /// <summary>The polynomial with these coefficients, the constant first.</summary>
    public static Expr Polynomial(Expr x, params double[] coefficients) =>
        Enumerable.Reverse(coefficients).Skip(1).Aggregate((Expr)coefficients[^1], (sum, next) => next + x * sum);

    private static Expr Near(Expr x, Func<int, double> coefficient, Expr elsewhere) =>
        If(Abs(x) < Radius, Polynomial(x, [.. Enumerable.Range(0, Length).Select(coefficient)]), elsewhere);

    private static double Sign(int power) => power % 2 == 0 ? 1 : -1;

    private static double Factorial(int count) => count < 2 ? 1 : count * Factorial(count - 1);
}
