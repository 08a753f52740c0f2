namespace PureEcon.Treatment;

/// <summary>The numbers of bins that the two rules choose for one side, from the constants of a bin mean's variance and bias.</summary>
internal sealed record BinCounts(int LeastError, int Mimicking)
{
    public const int Most = 100_000;

    private const int PilotOrder = 4;

    public static BinCounts Of(DiscontinuityBins bins, CutoffSide side, double total)
    {
        var (x, y, isEven) = (side.X, side.Responses[0], bins.Spacing == BinSpacing.Even);
        var ones = Array.ConvertAll(x, _ => 1.0);
        var pilot = Enumerable
            .Range(0, PilotOrder + 1)
            .Select(less => PolynomialFit.Of(x, ones, PilotOrder - less))
            .First(fit => fit is not null)!;
        var (mean, square) = (
            pilot.Coefficients(y),
            pilot.Coefficients(Array.ConvertAll(y, value => value * value))
        );
        var overall = Math.Pow(Moments.StandardDeviation(y), 2);
        double Slope(double at) => PolynomialFit.Evaluate(mean, at, derivative: 1);
        double Spread(double at) =>
            PolynomialFit.Evaluate(square, at) - Math.Pow(PolynomialFit.Evaluate(mean, at), 2)
                is >= 0
                    and var fitted
                ? fitted
                : overall;
        double OverGaps(Func<double, double, double, double> term) =>
            Enumerable
                .Range(1, x.Length - 1)
                .Sum(i => term(Math.Abs(x[i] - x[i - 1]), (x[i] + x[i - 1]) / 2, y[i] - y[i - 1]));

        var bias = isEven
            ? side.Range * side.Range / (12 * total) * x.Sum(at => Math.Pow(Slope(at), 2))
            : Math.Pow(side.Count, 2)
                / (24 * total)
                * OverGaps((width, middle, _) => Math.Pow(width * Slope(middle), 2));
        var variance = (isEven, bins.PolynomialVariance) switch
        {
            (true, false) => OverGaps((width, _, rise) => width * rise * rise) / (2 * side.Range),
            (true, true) => OverGaps((width, middle, _) => width * Spread(middle)) / side.Range,
            (false, false) => OverGaps((_, _, rise) => rise * rise) / (2 * side.Count),
            (false, true) => x.Average(Spread),
        };
        // An outcome that does not vary needs one bin, and no side needs more bins than rows.
        int Rounded(double count) =>
            overall > 0 && count > 1 ? (int)Math.Min(Math.Ceiling(count), Math.Min(side.Count, Most)) : 1;
        return new(
            Rounded(Math.Cbrt(2 * bias * total / variance)),
            Rounded(overall / variance * total / Math.Pow(Math.Log(total), 2))
        );
    }
}
