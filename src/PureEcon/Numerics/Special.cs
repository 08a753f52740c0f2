using MathNet.Numerics;

namespace PureEcon;

/// <summary>Special functions that MathNet lacks, or computes with too few digits in the tails.</summary>
internal static class Special
{
    public const double LogSqrtTwoPi = 0.91893853320467274178;

    // Below this, the normal tail comes from a continued fraction, which cannot underflow.
    private const double FarLeftTail = -8;

    // From here on, the asymptotic series of the gamma function's family reach full precision.
    private const double AsymptoticFrom = 15;

    private static readonly double[] Bernoulli =
    [
        1.0 / 6,
        -1.0 / 30,
        1.0 / 42,
        -1.0 / 30,
        5.0 / 66,
        -691.0 / 2730,
        7.0 / 6,
    ];

    public static double NormalDensity(double z) => Math.Exp(-z * z / 2 - LogSqrtTwoPi);

    public static double NormalCdf(double z) =>
        double.IsNaN(z) ? z : SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    public static double NormalQuantile(double p) =>
        p is > 0 and < 1 ? -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p) : double.NaN;

    public static double LogNormalCdf(double z) =>
        z < FarLeftTail ? -z * z / 2 - LogSqrtTwoPi - Math.Log(InverseMills(z))
        : z < 0 ? Math.Log(NormalCdf(z))
        : SpecialFunctions.Log1p(-NormalCdf(-z));

    /// <summary>The normal density over its distribution function.</summary>
    public static double InverseMills(double z)
    {
        if (!(z < FarLeftTail))
            return NormalDensity(z) / NormalCdf(z);
        var fraction = -z;
        for (var term = 24; term > 0; term--)
            fraction = -z + term / fraction;
        return fraction;
    }

    public static double Softplus(double x) => Math.Max(x, 0) + SpecialFunctions.Log1p(Math.Exp(-Math.Abs(x)));

    public static double Logistic(double x) => x >= 0 ? 1 / (1 + Math.Exp(-x)) : Math.Exp(x) / (1 + Math.Exp(x));

    public static double LogSumExp(double a, double b) =>
        a == b ? a + Constants.Ln2 : Math.Max(a, b) + SpecialFunctions.Log1p(Math.Exp(-Math.Abs(a - b)));

    public static double LogGamma(double x) =>
        x is 1 or 2 ? 0
        : x > 0 ? SpecialFunctions.GammaLn(x)
        : double.NaN;

    /// <summary>The derivative of order <c>order + 1</c> of the log gamma function, for positive x.</summary>
    public static double Polygamma(int order, double x)
    {
        if (!(x > 0) || order is < 0 or > 20)
            return double.NaN;
        var sum = 0.0;
        for (; x < AsymptoticFrom + 2 * order; x++)
            sum += Math.Pow(x, -order - 1);
        sum += (order == 0 ? -Math.Log(x) : Math.Pow(x, -order) / order) + Math.Pow(x, -order - 1) / 2;
        for (var k = 1; k <= Bernoulli.Length; k++)
        {
            var count = SpecialFunctions.Binomial(2 * k + order, order) / (2 * k + order);
            sum += Bernoulli[k - 1] * count * Math.Pow(x, -2 * k - order);
        }
        return (order % 2 == 0 ? -1 : 1) * SpecialFunctions.Factorial(order) * sum;
    }

    /// <summary>log(1 - exp(x)) for negative x, accurate at both ends (Mächler 2012).</summary>
    public static double Log1MinusExp(double x) =>
        x > -Constants.Ln2 ? Math.Log(-SpecialFunctions.Expm1(x)) : SpecialFunctions.Log1p(-Math.Exp(x));

    /// <summary>
    /// A derivative in x, of some order from zero up, of log Γ(x + count) - log Γ(x). For a large x the two terms
    /// agree in most of their digits, so the difference is never taken.
    /// </summary>
    public static double LogRising(int order, double x, double count)
    {
        const double LongestSum = 64;
        if (!(x > 0 && x + count > 0) || order is < 0 or > 20)
            return double.NaN;
        if (count is >= 0 and <= LongestSum && double.IsInteger(count))
        {
            var sum = 0.0;
            for (var j = 0; j < count; j++)
                sum += order == 0 ? Math.Log(x + j) : Math.Pow(x + j, -order);
            return order == 0 ? sum : (order % 2 == 0 ? -1 : 1) * SpecialFunctions.Factorial(order - 1) * sum;
        }
        if (Math.Min(x, x + count) < 1e4 || order > 2)
            return order == 0
                ? LogGamma(x + count) - LogGamma(x)
                : Polygamma(order - 1, x + count) - Polygamma(order - 1, x);
        var (end, growth) = (x + count, SpecialFunctions.Log1p(count / x));
        double Fall(int power) => -SpecialFunctions.Expm1(-power * growth) / Math.Pow(x, power);
        return order switch
        {
            0 => (x - 0.5) * growth + count * (Math.Log(end) - 1) - Fall(1) / 12,
            1 => growth + Fall(1) / 2 + Fall(2) / 12,
            _ => -Fall(1) - Fall(2) / 2 - Fall(3) / 6,
        };
    }

    /// <summary>
    /// The regularized incomplete beta function at x, with y = 1 - x given apart so that neither loses digits.
    /// The continued fraction is that of DiDonato and Morris (1992).
    /// </summary>
    public static double IncompleteBeta(double a, double b, double x, double y)
    {
        if (x <= 0 || y <= 0)
            return x <= 0 ? 0 : 1;
        var swap = x * (b + 1) > y * (a + 1);
        if (swap)
            (a, b, x, y) = (b, a, y, x);

        // Lentz's forward evaluation.
        var offset = a * y - b * x + 1;
        var fraction = a * offset / (a + 1);
        var (upper, lower) = (fraction, 0.0);
        for (var m = 1.0; m < 1e6; m++)
        {
            var middle = a + 2 * m - 1;
            var numerator = (a + m - 1) * (a + b + m - 1) * m * (b - m) * x * x / (middle * middle);
            var denominator = m + m * (b - m) * x / middle + (a + m) * (offset + m * (1 + y)) / (middle + 2);
            lower = 1 / (denominator + numerator * lower);
            upper = denominator + numerator / upper;
            fraction *= upper * lower;
            if (!(Math.Abs(upper * lower - 1) > 3e-16))
                break;
        }
        var (logX, logY) =
            x < y ? (Math.Log(x), SpecialFunctions.Log1p(-x)) : (SpecialFunctions.Log1p(-y), Math.Log(y));
        var value = Math.Exp(a * logX + b * logY - LogBeta(a, b)) / fraction;
        return swap ? 1 - value : value;
    }

    private static double LogBeta(double a, double b)
    {
        var (small, large) = (Math.Min(a, b), Math.Max(a, b));
        if (large < AsymptoticFrom)
            return LogGamma(a) + LogGamma(b) - LogGamma(a + b);
        // Stirling's formula, with the large terms cancelled by hand.
        return LogGamma(small)
            + small
            - small * Math.Log(small + large)
            - (large - 0.5) * SpecialFunctions.Log1p(small / large)
            + StirlingRemainder(large)
            - StirlingRemainder(small + large);
    }

    private static double StirlingRemainder(double x) =>
        Bernoulli.Select((number, k) => number / ((2 * k + 2) * (2 * k + 1) * Math.Pow(x, 2 * k + 1))).Sum();
}
