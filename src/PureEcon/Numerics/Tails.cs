namespace PureEcon;

/// <summary>Upper tail probabilities and critical values, never computed as one minus a distribution function.</summary>
internal static class Tails
{
    public static double ChiSquared(double df, double x) =>
        double.IsNaN(x) || !(df > 0) ? double.NaN
        : x <= 0 ? 1
        : double.IsInfinity(x) ? 0
        : Incomplete.UpperGamma(df / 2, x / 2);

    public static double F(double numeratorDf, double denominatorDf, double x)
    {
        if (double.IsNaN(x) || !(numeratorDf > 0 && denominatorDf > 0))
            return double.NaN;
        if (double.IsInfinity(denominatorDf))
            return ChiSquared(numeratorDf, numeratorDf * x);
        var ratio = numeratorDf * Math.Max(x, 0) / denominatorDf;
        return Incomplete.Beta(denominatorDf / 2, numeratorDf / 2, 1 / (1 + ratio), ratio / (1 + ratio));
    }

    /// <summary>Both tails of Student's t; of the normal when <paramref name="df"/> is infinite.</summary>
    public static double TwoSided(double df, double t) =>
        double.IsInfinity(df) ? 2 * Special.NormalCdf(-Math.Abs(t)) : F(1, df, t * t);

    /// <summary>The t, or z, whose two tails hold <paramref name="alpha"/>.</summary>
    public static double Critical(double df, double alpha) =>
        double.IsInfinity(df) ? -Special.NormalQuantile(alpha / 2) : Invert(t => TwoSided(df, t), alpha);

    /// <summary>The point on the positive half line at which a falling tail reaches a probability.</summary>
    public static double Invert(Func<double, double> tail, double probability)
    {
        if (probability is not (> 0 and < 1) || double.IsNaN(tail(1)))
            return double.NaN;
        var high = 1.0;
        while (tail(high) > probability && high < 1e300)
            high *= 2;
        return Roots.Between(x => Math.Log(tail(x) / probability), high == 1 ? 0 : high / 2, high);
    }
}
