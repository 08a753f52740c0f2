namespace PureEcon;

/// <summary>
/// The distribution function of two standard normal variables. It is the integral of their density over the
/// correlation (Plackett 1954), taken from zero where that keeps the digits, and otherwise from minus one.
/// </summary>
internal static class BivariateNormal
{
    // The integral from zero has an absolute error near 1e-16, up to this correlation (Genz 2004).
    private const double StrongCorrelation = 0.925;
    private const double SmallProbability = 1e-3;

    // The integral from minus one ends where the integrand's log has fallen by this much.
    private const double NegligibleLog = -38;

    // Past this exponent, rounding hides the integrand's shape, and the integral's own size no longer shows in the log.
    private const double HugeExponent = 1e13;

    private static readonly GaussRule Short = GaussRule.Legendre(6);
    private static readonly GaussRule Medium = GaussRule.Legendre(12);
    private static readonly GaussRule Long = GaussRule.Legendre(20);

    /// <summary>The log of P(X ≤ h, Y ≤ k) in each row. Rows whose correlations have one size share their nodes.</summary>
    public static void LogCdf(
        ReadOnlySpan<double> h,
        ReadOnlySpan<double> k,
        ReadOnlySpan<double> rho,
        Span<double> result
    )
    {
        var arc = new Arc(stackalloc double[Long.Count]);
        for (var i = 0; i < result.Length; i++)
        {
            var probability = Math.Abs(rho[i]) < StrongCorrelation ? arc.Cdf(h[i], k[i], rho[i]) : 0;
            result[i] = probability > SmallProbability ? Math.Log(probability) : LogTail(h[i], k[i], rho[i]);
        }
    }

    /// <summary>The probability at a correlation of minus one, plus a positive integral, so that nothing cancels.</summary>
    private static double LogTail(double h, double k, double rho)
    {
        if (double.IsNaN(h) || double.IsNaN(k) || !(Math.Abs(rho) <= 1))
            return double.NaN;
        var (low, high) = (Math.Min(h, k), Math.Max(h, k));
        if (rho == 1 || double.IsInfinity(low) || double.IsInfinity(high))
            return Special.LogNormalCdf(low);
        var opposed = LogBetween(-high, low);
        var integral = rho == -1 ? double.NegativeInfinity : LogIntegral((h + k) / 2, (h - k) / 2, Math.Atanh(rho));
        return Math.Min(0, Special.LogSumExp(opposed, integral));
    }

    /// <summary>The log probability that a normal variable lies between two limits, of which the lower is the further from zero.</summary>
    private static double LogBetween(double lower, double upper)
    {
        var width = upper - lower;
        if (!(width > 0))
            return double.NegativeInfinity;
        if (width * (1 - lower) > 1)
        {
            var upTo = Special.LogNormalCdf(upper);
            return upTo + Special.Log1MinusExp(Special.LogNormalCdf(lower) - upTo);
        }
        var mean = 0.0;
        for (var j = 0; j < Medium.Count; j++)
        {
            var back = width * (1 + Medium.Nodes[j]) / 2;
            mean += Medium.Weights[j] * Math.Exp(back * (upper - back / 2));
        }
        return Math.Log(width * mean) - upper * upper / 2 - Special.LogSqrtTwoPi;
    }

    /// <summary>
    /// With the correlation written as tanh t, the integrand is log-concave in t. Panels no wider than its local scale
    /// are laid outwards from near its peak. <paramref name="mean"/> and <paramref name="gap"/> are (h ± k) / 2.
    /// </summary>
    private static double LogIntegral(double mean, double gap, double end)
    {
        var curve = new Curve(mean * mean, gap * gap);
        var peak = Math.Min(end, curve.NearPeak);
        var (top, exponent) = (curve.LogHeight(peak), curve.Exponent(Math.Exp(2 * peak)));
        var logFactor = top - (mean * mean + gap * gap) / 2 - 2 * Special.LogSqrtTwoPi;
        if (!(exponent < HugeExponent))
            return double.IsFinite(exponent) ? logFactor + Math.Log(curve.Scale(peak)) : double.NegativeInfinity;

        var area = 0.0;
        for (var side = -1; side <= 1; side += 2)
        for (var t = peak; (side < 0 || t < end) && curve.LogHeight(t) - top > NegligibleLog; )
        {
            var next = Math.Min(end, t + side * curve.Scale(t));
            area += curve.Area(t, next, peak);
            t = next;
        }
        return logFactor + Math.Log(area);
    }

    /// <summary>sech t times exp(-(Falling exp(-2t) + Rising exp(2t)) / 2).</summary>
    private readonly record struct Curve(double Falling, double Rising)
    {
        /// <summary>A point at which the log's slope is at most one in size.</summary>
        public double NearPeak =>
            Math.Sign(Falling.CompareTo(Rising))
            * Math.Log(Math.Max(1, Math.Max(Falling, Rising) / (0.5 + Math.Sqrt(0.25 + Falling * Rising))))
            / 2;

        public double Exponent(double square) => (Falling / square + Rising * square) / 2;

        public double LogHeight(double t) => -Math.Log(Math.Cosh(t)) - Exponent(Math.Exp(2 * t));

        /// <summary>A width over which the log's slope and curvature change the height little enough for one panel.</summary>
        public double Scale(double t)
        {
            var square = Math.Exp(2 * t);
            return 1 / (1 + Math.Abs(Falling / square - Rising * square) / 8 + Math.Sqrt(Exponent(square)) / 2);
        }

        /// <summary>The area between two points, in units of the height at a third.</summary>
        public double Area(double from, double to, double unit)
        {
            var (level, sum) = (Exponent(Math.Exp(2 * unit)), 0.0);
            for (var j = 0; j < Medium.Count; j++)
            {
                var power = Math.Exp((from + to + (to - from) * Medium.Nodes[j]) / 2);
                sum += Medium.Weights[j] * Math.Exp(level - Exponent(power * power)) / (power + 1 / power);
            }
            return 2 * Math.Cosh(unit) * sum * Math.Abs(to - from);
        }
    }

    /// <summary>The integral from zero, over the angle whose sine is the correlation. It keeps the last angle's nodes.</summary>
    private ref struct Arc(Span<double> sines)
    {
        private readonly Span<double> sines = sines;
        private GaussRule rule = Short;
        private double size = -1;
        private double angle;

        public double Cdf(double h, double k, double rho)
        {
            if (Math.Abs(rho) != size)
                Prepare(Math.Abs(rho));
            var (product, squares, sum) = (rho < 0 ? -h * k : h * k, (h * h + k * k) / 2, 0.0);
            for (var j = 0; j < rule.Count; j++)
                sum += rule.Weights[j] * Math.Exp((sines[j] * product - squares) / (1 - sines[j] * sines[j]));
            return Special.NormalCdf(h) * Special.NormalCdf(k) + Math.CopySign(angle, rho) * sum / Math.Tau;
        }

        private void Prepare(double correlation)
        {
            (size, angle) = (correlation, Math.Asin(correlation));
            rule =
                size < 0.3 ? Short
                : size < 0.75 ? Medium
                : Long;
            for (var j = 0; j < rule.Count; j++)
                sines[j] = Math.Sin(angle * (1 + rule.Nodes[j]) / 2);
        }
    }
}
