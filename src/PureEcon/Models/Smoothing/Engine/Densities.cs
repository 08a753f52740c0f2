namespace PureEcon.Smoothing;

/// <summary>The numbers of a kernel density, for its estimate, its figure and trimming.</summary>
internal static class Densities
{
    /// <summary>Silverman's rule. <paramref name="group"/> says which rows these are, for the error.</summary>
    public static Fin<double> RuleOfThumb(Observed observed, string variable, string group = "")
    {
        var spread = Spread(observed);
        return spread > 0
            ? 0.9 * spread / Math.Pow(observed.Count, 0.2)
            : new InsufficientData(
                $"'{variable}' does not vary{(group == "" ? "" : $" where {group}")}, so no bandwidth follows from it.",
                "Give one, or draw a histogram."
            );
    }

    /// <summary>The standard deviation, or what the quartiles imply for it where outliers make that less.</summary>
    public static double Spread(Observed observed)
    {
        var (quartiles, deviation) = (observed.Percentiles([25, 75]), Math.Sqrt(observed.Variance));
        return quartiles[1] > quartiles[0] ? Math.Min(deviation, (quartiles[1] - quartiles[0]) / 1.349) : deviation;
    }

    public static double[] Grid(Observed observed, double bandwidth, int points)
    {
        var (first, last) = (observed.Values.Min() - bandwidth, observed.Values.Max() + bandwidth);
        return [.. Enumerable.Range(0, points).Select(i => first + (last - first) * i / (points - 1))];
    }

    public static double[] At(
        Observed observed,
        double[] places,
        SmoothingKernel kernel,
        double bandwidth,
        Execution execution
    )
    {
        var (values, targets, scale) = (
            Patterns.Of([observed.Values]),
            Patterns.Of([places]),
            observed.TotalWeight * bandwidth
        );
        var weights = values.Groups.Totals(observed.Kind is null ? null : observed.Weights);
        var sums = new KernelSums(values.Columns[0], [weights], kernel, bandwidth, 1).At(
            targets.Columns[0],
            execution
        );
        return targets.Spread(Array.ConvertAll(sums[0][0], sum => sum / scale));
    }
}
