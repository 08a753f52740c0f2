namespace PureEcon;

/// <summary>
/// The regularized incomplete beta and gamma functions. Their leading factors are in Loader's (2000) form, in which
/// nothing large cancels however many degrees of freedom there are.
/// </summary>
internal static class Incomplete
{
    /// <summary>
    /// The regularized incomplete beta function at x, with y = 1 - x given apart so that neither loses digits.
    /// The continued fraction is that of DiDonato and Morris (1992).
    /// </summary>
    public static double Beta(double a, double b, double x, double y) => Beta(a, b, x, y, StirlingRemainders(a, b));

    /// <summary>The part of the beta function's leading factor that is the same at every x.</summary>
    public static double StirlingRemainders(double a, double b) =>
        Special.StirlingRemainder(a + b) - Special.StirlingRemainder(a) - Special.StirlingRemainder(b);

    /// <summary>The same for a caller that keeps <see cref="StirlingRemainders"/> across many values of x.</summary>
    public static double Beta(double a, double b, double x, double y, double remainders)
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
        var total = a + b;
        var exponent = remainders - Deviance(a, total * x) - Deviance(b, total * y);
        var value = Math.Sqrt(a * b / total) * Math.Exp(exponent - Special.LogSqrtTwoPi) / fraction;
        return swap ? 1 - value : value;
    }

    /// <summary>The upper tail of the gamma distribution with shape a, at x.</summary>
    public static double UpperGamma(double a, double x)
    {
        var lead = Math.Sqrt(a) * Math.Exp(-Deviance(a, x) - Special.StirlingRemainder(a) - Special.LogSqrtTwoPi);
        if (x < a + 1)
        {
            var (sum, term) = (1 / a, 1 / a);
            for (var n = 1.0; term > 1e-17 * sum; n++)
                sum += term *= x / (a + n);
            return 1 - lead * sum;
        }
        // Legendre's continued fraction, by Lentz's method.
        var fraction = x + 1 - a;
        var (upper, lower) = (fraction, 0.0);
        for (var n = 1.0; Math.Abs(upper * lower - 1) > 3e-16 && n < 1e6; n++)
        {
            var (numerator, denominator) = (n * (a - n), x + 2 * n + 1 - a);
            lower = 1 / (denominator + numerator * lower);
            upper = denominator + numerator / upper;
            fraction *= upper * lower;
        }
        return lead / fraction;
    }

    /// <summary>count log(count / mean) + mean - count, by a series where the two are close.</summary>
    private static double Deviance(double count, double mean)
    {
        var gap = (count - mean) / (count + mean);
        if (!(Math.Abs(gap) < 0.3))
            return count * Math.Log(count / mean) + mean - count;
        var (sum, power) = ((count - mean) * gap, 2 * count * gap);
        for (var odd = 3; odd < 40; odd += 2)
            sum += (power *= gap * gap) / odd;
        return sum;
    }
}
