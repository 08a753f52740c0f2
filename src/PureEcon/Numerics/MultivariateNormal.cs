namespace PureEcon;

/// <summary>
/// The distribution function of a few standard normal variables. Its arguments are the upper limits and then the
/// correlations below the diagonal, row by row. Each variable beyond two costs one more level of quadrature.
/// </summary>
internal static class MultivariateNormal
{
    // Where the two rules agree to this share, the finer one has about all its digits.
    private const double Agreement = 1e-9;
    private const int MostHalvings = 24;

    // A piece whose rules differ by this share of the whole needs no digits of its own.
    private const double Rounding = 1e-15;

    // Plackett's sum is kept unless it cancels to less than this share of its first term, or nears underflow.
    private const double Uncancelled = 0.05;
    private const double Tiny = 1e-250;

    private const double NegligibleLog = -38;
    private const int MostPanels = 64;

    private static readonly GaussRule Coarse = GaussRule.Legendre(6);
    private static readonly GaussRule Fine = GaussRule.Legendre(10);

    private interface IIntegrand
    {
        double At(double x);
    }

    /// <summary>The number of arguments for some number of variables.</summary>
    public static int Arguments(int count) => count * (count + 1) / 2;

    /// <summary>Where the correlation of two different variables is among the arguments.</summary>
    public static int PositionOf(int count, int i, int j) =>
        i < j ? PositionOf(count, j, i) : count + i * (i - 1) / 2 + j;

    /// <summary>The log probability that each variable is at most its limit; NaN unless the correlations are positive definite.</summary>
    public static double LogCdf(int count, ReadOnlySpan<double> at)
    {
        if (count < 3)
            return LogCdfOfFew(count, at);
        if (!IsDefinite(count, at))
            return double.NaN;
        var alone = Weakest(count, at);
        Span<double> rest = stackalloc double[Arguments(count - 1)];
        Condition(count, at, alone, 0, 0, rest);
        var independent = Special.NormalCdf(at[alone]) * Math.Exp(LogCdf(count - 1, rest));
        if (!(independent > Tiny))
            return LogTail(count, at);
        var probability = independent + Integral(new Path(count, at, alone), 0, 1, independent);
        return probability > Uncancelled * independent ? Math.Min(0, Math.Log(probability)) : LogTail(count, at);
    }

    private static double LogCdfOfFew(int count, ReadOnlySpan<double> at)
    {
        if (count == 1)
            return Special.LogNormalCdf(at[0]);
        Span<double> result = stackalloc double[1];
        BivariateNormal.LogCdf(at[..1], at[1..2], at[2..], result);
        return result[0];
    }

    /// <summary>The other variables' standardized limits and correlations, given a value of one whose correlations are shrunk to a share.</summary>
    private static void Condition(
        int count,
        ReadOnlySpan<double> at,
        int given,
        double value,
        double share,
        Span<double> rest
    )
    {
        Span<double> slopes = stackalloc double[count - 1];
        Span<double> spreads = stackalloc double[count - 1];
        for (var i = 0; i < count - 1; i++)
        {
            var own = i < given ? i : i + 1;
            slopes[i] = share * at[PositionOf(count, own, given)];
            spreads[i] = Math.Sqrt((1 - slopes[i]) * (1 + slopes[i]));
            rest[i] = (at[own] - slopes[i] * value) / spreads[i];
            for (var j = 0; j < i; j++)
                rest[PositionOf(count - 1, i, j)] =
                    (at[PositionOf(count, own, j < given ? j : j + 1)] - slopes[i] * slopes[j])
                    / (spreads[i] * spreads[j]);
        }
    }

    private static bool IsDefinite(int count, ReadOnlySpan<double> at)
    {
        if (count == 2)
            return Math.Abs(at[2]) < 1;
        Span<double> rest = stackalloc double[Arguments(count - 1)];
        Condition(count, at, 0, 0, 1, rest);
        return IsDefinite(count - 1, rest);
    }

    /// <summary>The variable that is least correlated with the others, whose path is the smoothest.</summary>
    private static int Weakest(int count, ReadOnlySpan<double> at)
    {
        var (weakest, least) = (0, double.PositiveInfinity);
        for (var i = 0; i < count; i++)
        {
            var squares = 0.0;
            for (var j = 0; j < count; j++)
                squares += i == j ? 0 : at[PositionOf(count, i, j)] * at[PositionOf(count, i, j)];
            if (squares < least)
                (weakest, least) = (i, squares);
        }
        return weakest;
    }

    /// <summary>The integral over the variable with the lowest limit, in which nothing cancels. It is log-concave, so widening panels soon pass its mass.</summary>
    private static double LogTail(int count, ReadOnlySpan<double> at)
    {
        var lowest = 0;
        for (var i = 1; i < count; i++)
            lowest = at[i] < at[lowest] ? i : lowest;
        var slice = new Slice(count, at, lowest, 0);
        var (upper, total) = (at[lowest], double.NegativeInfinity);
        var height = slice.LogAt(upper);
        var width = 8 / (4 + Math.Abs(height));
        for (
            var panel = 0;
            panel < MostPanels && double.IsFinite(height) && height - total > NegligibleLog;
            panel++
        )
        {
            var next = slice.LogAt(upper - width);
            var level = Math.Max(height, next);
            var area = Integral(new Slice(count, at, lowest, level), upper - width, upper, Math.Exp(total - level));
            (total, upper, height, width) = (
                Special.LogSumExp(total, level + Math.Log(area)),
                upper - width,
                next,
                2 * width
            );
        }
        return total;
    }

    /// <summary>Halves an interval until two rules agree, relative to the integral or to a size that it will be added to.</summary>
    private static double Integral<T>(T integrand, double from, double to, double size, int halvings = 0)
        where T : IIntegrand, allows ref struct
    {
        var (rough, area) = (Area(integrand, Coarse, from, to), Area(integrand, Fine, from, to));
        size = Math.Max(size, Math.Abs(area));
        if (!(Math.Abs(area - rough) > Agreement * Math.Abs(area) + Rounding * size) || halvings == MostHalvings)
            return area;
        var middle = (from + to) / 2;
        return Integral(integrand, from, middle, size, halvings + 1)
            + Integral(integrand, middle, to, size, halvings + 1);
    }

    private static double Area<T>(T integrand, GaussRule rule, double from, double to)
        where T : IIntegrand, allows ref struct
    {
        var sum = 0.0;
        for (var j = 0; j < rule.Count; j++)
            sum += rule.Weights[j] * integrand.At((from + to + (to - from) * rule.Nodes[j]) / 2);
        return sum * (to - from);
    }

    /// <summary>The slope of the probability as one variable's correlations grow from zero to their values (Plackett 1954).</summary>
    private readonly ref struct Path(int count, ReadOnlySpan<double> at, int alone) : IIntegrand
    {
        private readonly ReadOnlySpan<double> at = at;

        public double At(double x)
        {
            Span<double> rest = stackalloc double[Arguments(count - 1)];
            Span<double> last = stackalloc double[Arguments(count - 2)];
            Condition(count, at, alone, at[alone], x, rest);
            var sum = 0.0;
            for (var j = 0; j < count - 1; j++)
            {
                var rho = at[PositionOf(count, alone, j < alone ? j : j + 1)];
                Condition(count - 1, rest, j, rest[j], 1, last);
                var others = count == 3 ? Special.NormalCdf(last[0]) : Math.Exp(LogCdf(count - 2, last));
                sum += rho * Special.NormalDensity(rest[j]) * others / Math.Sqrt((1 - x * rho) * (1 + x * rho));
            }
            return Special.NormalDensity(at[alone]) * sum;
        }
    }

    /// <summary>One variable's density times the others' conditional probability, over the exponential of a level.</summary>
    private readonly ref struct Slice(int count, ReadOnlySpan<double> at, int given, double level) : IIntegrand
    {
        private readonly ReadOnlySpan<double> at = at;

        public double At(double x) => Math.Exp(LogAt(x) - level);

        public double LogAt(double x)
        {
            Span<double> rest = stackalloc double[Arguments(count - 1)];
            Condition(count, at, given, x, 1, rest);
            return LogCdf(count - 1, rest) - x * x / 2 - Special.LogSqrtTwoPi;
        }
    }
}
