namespace PureEcon.Learning;

/// <summary>How much each row counts in a penalized fit. A row that is held out counts for nothing.</summary>
/// <param name="Shares">They sum to one.</param>
/// <param name="Copies">How many observations each row stands for.</param>
/// <param name="Spread">What multiplies a row's squared score in the variance of their sum, besides its share.</param>
/// <param name="Clusters">Each row's cluster, if clusters and not rows are the independent units.</param>
internal sealed record RowShares(double[] Shares, double[]? Copies, double[]? Spread, Grouping? Clusters)
{
    /// <summary>The number of independent units.</summary>
    public double Count { get; } =
        Clusters?.Totals(Shares).Count(total => total > 0)
        ?? Enumerable.Range(0, Shares.Length).Sum(i => Shares[i] > 0 ? Copies?[i] ?? 1 : 0);

    /// <summary>With clusters, each counts alike whatever its size, as in Stata.</summary>
    public static RowShares Of(Sample sample, string? cluster)
    {
        var clusters = cluster is null ? null : Ordering.Group(sample.Rows, sample.Data[cluster]);
        var sizes = clusters?.Totals(sample.Frequencies);
        return new(
            Normalized([
                .. Enumerable
                    .Range(0, sample.Count)
                    .Select(i => (sample.Weights?[i] ?? 1) / (sizes?[clusters!.Codes[i]] ?? 1)),
            ]),
            sample.Frequencies,
            sample.Frequencies is null ? sample.Weights : null,
            clusters
        );
    }

    public RowShares Times(Func<int, double> factor) =>
        new(
            Normalized([.. Shares.Select((share, i) => share == 0 ? 0 : share * factor(i))]),
            Copies,
            Spread,
            Clusters
        );

    /// <summary>Each row counts alike again, as in the refits that estimate an effect.</summary>
    public RowShares OfRows() =>
        Clusters?.Totals(Copies) is { } sizes
            ? new(Times(i => sizes[Clusters.Codes[i]]).Shares, Copies, Spread, null)
            : this;

    public RowShares Without(Grouping folds, int fold) => Times(i => folds.Codes[i] == fold ? 0 : 1);

    private static double[] Normalized(double[] weights)
    {
        var total = Sums.Of(weights);
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
