namespace PureEcon;

/// <summary>The law of a normal variable with a mean, over the root of an independent chi-squared per degree of freedom.</summary>
internal static class NoncentralT
{
    private const int StepsInDeviation = 16;
    private const double Negligible = 1e-18;

    /// <summary>
    /// The probability of exceeding a value, as a mean of normal tails over the log of the denominator. Every term is
    /// positive, so a far tail keeps its digits, and the integrand is smooth enough for equal steps to converge geometrically.
    /// </summary>
    public static double Above(double df, double noncentrality, double value)
    {
        var step = Math.Min(1 / Math.Sqrt(2 * df), 2 / (1 + Math.Abs(noncentrality))) / StepsInDeviation;
        var (total, mass) = (0.0, 0.0);
        foreach (var direction in new[] { 1, -1 })
            for (var k = direction > 0 ? 0 : 1; ; k++)
            {
                var log = direction * k * step;
                var density = Math.Exp(df * (log - Special.Expm1(2 * log) / 2));
                (total, mass) = (
                    total + density * Special.NormalCdf(noncentrality - value * Math.Exp(log)),
                    mass + density
                );
                if (density <= Negligible * total || density == 0)
                    break;
            }
        return total / mass;
    }
}
