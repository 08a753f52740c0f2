namespace PureEcon;

/// <summary>Roots of continuous functions of one variable.</summary>
internal static class Roots
{
    /// <summary>A root between two points where the function has opposite signs, to nearly full precision.</summary>
    public static double Between(Func<double, double> function, double low, double high)
    {
        var (atLow, atHigh) = (function(low), function(high));
        var lastMoved = 0;
        for (var step = 0; step < 400 && high - low > 1e-15 * Math.Max(Math.Abs(low), Math.Abs(high)); step++)
        {
            // The Illinois secant rule, with a bisection every fourth step so that the bracket always shrinks.
            var next = (low * atHigh - high * atLow) / (atHigh - atLow);
            if (step % 4 == 3 || !(next > low && next < high))
                next = low + (high - low) / 2;
            var value = function(next);
            if (value == 0)
                return next;
            if (value > 0 == atLow > 0)
                (low, atLow, atHigh, lastMoved) = (next, value, lastMoved < 0 ? atHigh / 2 : atHigh, -1);
            else
                (high, atHigh, atLow, lastMoved) = (next, value, lastMoved > 0 ? atLow / 2 : atLow, 1);
        }
        return low + (high - low) / 2;
    }
}
