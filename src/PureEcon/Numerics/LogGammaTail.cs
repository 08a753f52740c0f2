using MathNet.Numerics.Integration;

namespace PureEcon;

/// <summary>
/// The log of the integral from w up of exp(-g), with g = (exp(κv) - 1 - κv) / κ², and its derivatives in κ. Those are
/// cumulants of g's own derivatives, so one quadrature gives any of them, for either sign of κ and for zero.
/// </summary>
internal static class LogGammaTail
{
    public const int HighestOrder = 3;

    // The integral stops where the integrand has fallen by this many powers of e.
    private const double Negligible = 42;
    private const int MaxPanels = 200;

    private static readonly GaussLegendreRule Rule = new(0, 1, 12);
    private static readonly double[] Nodes = Rule.Abscissas;
    private static readonly double[] NodeWeights = Rule.Weights;

    public static double Of(double shape, double w, int order)
    {
        var least = Exponent(shape, w, 0).G;
        if (!double.IsFinite(least))
            return Missing.Value;
        var centre = Exponent(shape, w, order).First;
        var (mass, first, second, third) = (0.0, 0.0, 0.0, 0.0);
        var left = 0.0;
        for (var panel = 0; panel < MaxPanels && Exponent(shape, w + left, 0).G - least < Negligible; panel++)
        {
            var width = PanelWidth(shape, w + left);
            for (var i = 0; i < Nodes.Length; i++)
            {
                var (g, g1, g2, g3) = Exponent(shape, w + left + width * Nodes[i], order);
                var (weight, h) = (width * NodeWeights[i] * Math.Exp(least - g), g1 - centre);
                mass += weight;
                first -= weight * h;
                second += weight * (h * h - g2);
                third += weight * (3 * h * g2 - h * h * h - g3);
            }
            left += width;
        }
        (first, second, third) = (first / mass, second / mass, third / mass);
        return order switch
        {
            0 => Math.Log(mass) - least,
            1 => first - centre,
            2 => second - first * first,
            _ => third - 3 * first * second + 2 * first * first * first,
        };
    }

    /// <summary>The w at which minus the log of the upper tail's probability has a given value.</summary>
    public static double Quantile(double shape, double cumulativeHazard)
    {
        if (!(cumulativeHazard is > 0 and < double.PositiveInfinity) || !double.IsFinite(shape))
            return Missing.Value;
        var total = Special.LogSumExp(Of(shape, 0, 0), Of(-shape, 0, 0));
        var (side, wanted) =
            Of(shape, 0, 0) - total >= -cumulativeHazard
                ? (1, -cumulativeHazard)
                : (-1, Special.Log1MinusExp(-cumulativeHazard));
        double Excess(double w) => Of(side * shape, w, 0) - total - wanted;
        var high = 1 / (1 + Math.Abs(shape));
        while (Excess(high) > 0)
            high *= 2;
        return Excess(0) <= 0 ? 0 : side * Roots.Between(Excess, 0, high);
    }

    /// <summary>A stretch over which g is close to a low polynomial and rises by a few units.</summary>
    private static double PanelWidth(double shape, double v)
    {
        var growth = Math.Exp(shape * v);
        var slope = shape == 0 ? v : Special.Expm1(shape * v) / shape;
        var width = 1 / (Math.Abs(slope) / 8 + Math.Sqrt(growth) / 2.5);
        return shape * v < -Negligible
            ? width
            : Math.Min(width, (shape > 0 ? 1.5 : 2 - shape * v / 2) / Math.Abs(shape));
    }

    /// <summary>g and its derivatives in κ, of which those beyond the order may be left at zero.</summary>
    private static (double G, double First, double Second, double Third) Exponent(double shape, double v, int order)
    {
        var (x, square) = (shape * v, v * v);
        if (Math.Abs(x) < 0.25)
        {
            // The m-th derivative of (exp(x) - 1 - x) / x² is the sum of x^j / (j! (j + m + 1)(j + m + 2)).
            var (e0, e1, e2, e3, term) = (0.0, 0.0, 0.0, 0.0, 1.0);
            for (var j = 1.0; Math.Abs(term) > 1e-16; term *= x / j++)
            {
                e0 += term / (j * (j + 1));
                if (order > 0)
                    (e1, e2, e3) = (
                        e1 + term / ((j + 1) * (j + 2)),
                        e2 + term / ((j + 2) * (j + 3)),
                        e3 + term / ((j + 3) * (j + 4))
                    );
            }
            return (square * e0, square * v * e1, square * square * e2, square * square * v * e3);
        }
        var (growth, inverse) = (Math.Exp(x), 1 / (shape * shape));
        var g = (growth - 1 - x) * inverse;
        var g1 = (v * (growth - 1) - 2 * shape * g) * inverse;
        var g2 = (square * growth - 4 * shape * g1 - 2 * g) * inverse;
        return (g, g1, g2, (square * v * growth - 6 * shape * g2 - 6 * g1) * inverse);
    }
}
