using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>Means, spreads and percentiles of complete values. Empty weights mean a weight of one.</summary>
internal static class Moments
{
    public static double Mean(ReadOnlySpan<double> values, ReadOnlySpan<double> weights = default)
    {
        var total = weights.IsEmpty ? values.Length : Sums.Of(weights);
        var rough = (weights.IsEmpty ? Sums.Of(values) : Sums.Dot(values, weights)) / total;
        // A second pass removes the first one's rounding, so that the mean of a constant is that constant.
        var excess = 0.0;
        for (var i = 0; i < values.Length; i++)
            excess += (values[i] - rough) * (weights.IsEmpty ? 1 : weights[i]);
        return double.IsFinite(excess) ? rough + excess / total : rough;
    }

    /// <summary>The sums of squares and of products of two variables about their means.</summary>
    public static (double XX, double XY, double YY) Products(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        ReadOnlySpan<double> weights = default
    )
    {
        var (meanX, meanY) = (Mean(x, weights), Mean(y, weights));
        var (xx, xy, yy) = (0.0, 0.0, 0.0);
        for (var i = 0; i < x.Length; i++)
        {
            var (dx, dy, weight) = (x[i] - meanX, y[i] - meanY, weights.IsEmpty ? 1 : weights[i]);
            (xx, xy, yy) = (xx + weight * dx * dx, xy + weight * dx * dy, yy + weight * dy * dy);
        }
        return (xx, xy, yy);
    }

    public static double SumOfSquares(ReadOnlySpan<double> values, ReadOnlySpan<double> weights = default) =>
        Products(values, values, weights).XX;

    public static double StandardDeviation(ReadOnlySpan<double> values) =>
        values.Length < 2 ? double.NaN : Math.Sqrt(SumOfSquares(values) / (values.Length - 1));

    public static double Correlation(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        ReadOnlySpan<double> weights = default
    )
    {
        var (xx, xy, yy) = Products(x, y, weights);
        return Math.Clamp(xy / (Math.Sqrt(xx) * Math.Sqrt(yy)), -1, 1);
    }

    /// <summary>Stata's rule: the first value past the share, or the mean of two when it falls between them.</summary>
    public static double Percentile(
        ReadOnlySpan<double> sorted,
        double percent,
        ReadOnlySpan<double> weights = default
    )
    {
        var target = (weights.IsEmpty ? sorted.Length : Sums.Of(weights)) * percent / 100;
        var below = 0.0;
        for (var i = 0; i < sorted.Length - 1; i++)
        {
            below += weights.IsEmpty ? 1 : weights[i];
            if (Math.Abs(below - target) <= 1e-13 * target)
                return (sorted[i] + sorted[i + 1]) / 2;
            if (below > target)
                return sorted[i];
        }
        return sorted.IsEmpty ? double.NaN : sorted[^1];
    }

    /// <summary>A series' autocorrelations, from lag zero.</summary>
    public static double[] Autocorrelations(ReadOnlySpan<double> series, int lags)
    {
        var centred = new double[series.Length];
        TensorPrimitives.Subtract(series, Mean(series), centred);
        var total = Sums.Dot(centred, centred);
        return
        [
            .. Enumerable
                .Range(0, Math.Min(lags + 1, centred.Length))
                .Select(lag => Sums.Dot(centred.AsSpan(lag), centred) / total),
        ];
    }
}
