namespace PureEcon.Durations;

/// <summary>The closed forms that integrate a frailty out of a group's likelihood.</summary>
internal static class FrailtyMoments
{
    /// <summary>The log of E[α^failures exp(-α hazard)], for a frailty α of variance exp(logVariance).</summary>
    public static Jet LogMoment(FrailtyLaw law, int failures, Jet hazard, Jet logVariance)
    {
        var theta = Math.Exp(logVariance.Value);
        var variance = logVariance.Map(theta, theta, theta);
        var spread = variance * hazard;
        if (law == FrailtyLaw.Gamma)
            return GammaSum(failures, logVariance) - (variance.Reciprocal() + failures) * Log1p(spread);
        var root = (2 * spread + 1).Sqrt();
        var logRoot = 0.5 * Log1p(2 * spread);
        return BesselSum(failures, logVariance - logRoot + Math.Log(0.5))
            - failures * logRoot
            - 2 * hazard / (root + 1);
    }

    private static Jet Log1p(Jet x) =>
        x.Map(Special.Log1p(x.Value), 1 / (1 + x.Value), -1 / ((1 + x.Value) * (1 + x.Value)));

    /// <summary>The sum of log(1 + jθ) over j below a count.</summary>
    private static Jet GammaSum(int count, Jet logVariance)
    {
        var (theta, value, slope, curvature) = (Math.Exp(logVariance.Value), 0.0, 0.0, 0.0);
        for (var j = 1; j < count; j++)
        {
            var share = j * theta / (1 + j * theta);
            (value, slope, curvature) = (
                value + Special.Log1p(j * theta),
                slope + share,
                curvature + share * (1 - share)
            );
        }
        return logVariance.Map(value, slope, curvature);
    }

    /// <summary>
    /// The log of the polynomial in a Bessel function of order count - 1/2, at exp(u). Its derivatives are the mean and
    /// variance of the power, with the terms as probabilities.
    /// </summary>
    private static Jet BesselSum(int count, Jet u)
    {
        var (logTerm, logSum, mean, variance) = (0.0, 0.0, 0.0, 0.0);
        for (var k = 1; k < count; k++)
        {
            logTerm += Math.Log((count - 1.0 + k) * (count - k) / k) + u.Value;
            logSum = Special.LogSumExp(logSum, logTerm);
            var (share, gap) = (Math.Exp(logTerm - logSum), k - mean);
            (mean, variance) = (mean + share * gap, (1 - share) * (variance + share * gap * gap));
        }
        return u.Map(logSum, mean, variance);
    }
}
