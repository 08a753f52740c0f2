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

    /// <summary>log(1 + x). The second term gives back what rounding 1 + x lost.</summary>
    public static double Log1p(double x) =>
        1 + x is > 0 and < double.PositiveInfinity and var sum
            ? Math.Log(sum) + (x - (sum - 1)) / sum
            : Math.Log(1 + x);

    /// <summary>exp(x) - 1, by Kahan's device: the rounding of exp(x) cancels between it and its logarithm.</summary>
    public static double Expm1(double x)
    {
        var power = Math.Exp(x);
        return power == 1 ? x
            : Math.Abs(x) < 1 ? (power - 1) * x / Math.Log(power)
            : power - 1;
    }

    /// <summary>What Stirling's formula leaves out of log Γ(x).</summary>
    public static double StirlingRemainder(double x) =>
        x < AsymptoticFrom
            ? LogGamma(x) - ((x - 0.5) * Math.Log(x) - x + LogSqrtTwoPi)
            : Bernoulli.Select((number, k) => number / ((2 * k + 2) * (2 * k + 1) * Math.Pow(x, 2 * k + 1))).Sum();

    public static double NormalDensity(double z) => Math.Exp(-z * z / 2 - LogSqrtTwoPi);

    public static double NormalCdf(double z) =>
        double.IsNaN(z) ? z : SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    public static double NormalQuantile(double p) =>
        p is > 0 and < 1 ? -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p) : double.NaN;

    public static double LogNormalCdf(double z) =>
        z < FarLeftTail ? -z * z / 2 - LogSqrtTwoPi - Math.Log(InverseMills(z))
        : z < 0 ? Math.Log(NormalCdf(z))
        : Log1p(-NormalCdf(-z));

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

    public static double Softplus(double x) => Math.Max(x, 0) + Log1p(Math.Exp(-Math.Abs(x)));

    public static double Logistic(double x) => x >= 0 ? 1 / (1 + Math.Exp(-x)) : Math.Exp(x) / (1 + Math.Exp(x));

    public static double LogSumExp(double a, double b) =>
        a == b ? a + Constants.Ln2 : Math.Max(a, b) + Log1p(Math.Exp(-Math.Abs(a - b)));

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
    public static double Log1MinusExp(double x) => x > -Constants.Ln2 ? Math.Log(-Expm1(x)) : Log1p(-Math.Exp(x));

    /// <summary>
    /// A derivative in x, of some order from zero up, of log Γ(x + count) - log Γ(x). For a large x the two terms
    /// agree in most of their digits, so the difference is never taken.
    /// </summary>
    public static double LogRising(int order, double x, double count)
    {
        if (!(x > 0 && x + count > 0) || order is < 0 or > 20)
            return double.NaN;
        if (count is >= 0 and <= LongestRisingSum && double.IsInteger(count))
        {
            var sum = 0.0;
            for (var j = 0; j < count; j++)
                sum += RisingTerm(order, x + j);
            return sum;
        }
        if (Math.Min(x, x + count) < 1e4 || order > 2)
            return order == 0
                ? LogGamma(x + count) - LogGamma(x)
                : Polygamma(order - 1, x + count) - Polygamma(order - 1, x);
        var (end, growth) = (x + count, Log1p(count / x));
        double Fall(int power) => -Expm1(-power * growth) / Math.Pow(x, power);
        return order switch
        {
            0 => (x - 0.5) * growth + count * (Math.Log(end) - 1) - Fall(1) / 12,
            1 => growth + Fall(1) / 2 + Fall(2) / 12,
            _ => -Fall(1) - Fall(2) / 2 - Fall(3) / 6,
        };
    }

    /// <summary>Up to this count, <see cref="LogRising"/> adds one <see cref="RisingTerm"/> for each factor.</summary>
    public const int LongestRisingSum = 64;

    /// <summary>A derivative of the log.</summary>
    public static double RisingTerm(int order, double x) =>
        order switch
        {
            0 => Math.Log(x),
            1 => 1 / x,
            2 => -1 / (x * x),
            _ => (order % 2 == 0 ? -1 : 1) * SpecialFunctions.Factorial(order - 1) * Math.Pow(x, -order),
        };
}
