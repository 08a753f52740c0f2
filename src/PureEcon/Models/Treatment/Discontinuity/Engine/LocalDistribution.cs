namespace PureEcon.Treatment;

/// <summary>One side's stretch of the empirical distribution function. The slope of a local polynomial through it is the density.</summary>
/// <param name="Name">"left" or "right".</param>
/// <param name="X">The running variable less the cutoff, ascending.</param>
/// <param name="Shares">The share of the other rows, of both sides, that are at or below each.</param>
/// <param name="Total">The number of rows of both sides.</param>
/// <param name="Kernel">The kernel.</param>
internal sealed record LocalDistribution(
    string Name,
    double[] X,
    double[] Shares,
    int Total,
    SmoothingKernel Kernel
)
{
    public static LocalDistribution[] OfSides(CutoffSample sample, SmoothingKernel kernel)
    {
        var (x, left) = (sample.Sorted, sample.Both[0].Count);
        var shares = new double[x.Length];
        for (var i = x.Length - 1; i >= 0; i--)
            shares[i] = i + 1 < x.Length && x[i] == x[i + 1] ? shares[i + 1] : i / (x.Length - 1.0);
        return
        [
            new("left", x[..left], shares[..left], x.Length, kernel),
            new("right", x[left..], shares[left..], x.Length, kernel),
        ];
    }

    /// <summary>A coefficient of the polynomial around a point, and its jackknife variance.</summary>
    public Fin<(double Value, double Variance)> Coefficient(double centre, double bandwidth, int order, int power)
    {
        var (start, offsets) = SortedValues.Around(X, centre, bandwidth);
        if (PolynomialFit.Of(offsets, Kernel.Weigh(offsets, bandwidth), order) is not { } fit)
            return new InsufficientData(
                Invariant(
                    $"Too few distinct values lie within {bandwidth:G5} to the {Name} of the cutoff to estimate the density with a polynomial of order {order}."
                ),
                "Give a wider bandwidth or a lower order."
            );
        // Leaving a row out lowers the distribution function at every other row at or above it.
        var (influence, above, squares, tied) = (fit.Influence(power), 0.0, 0.0, 0);
        for (var i = offsets.Length - 1; i >= 0; i--)
        {
            tied++;
            if (i == 0 || offsets[i - 1] != offsets[i])
                (squares, tied) = (squares + tied * above * above, 0);
            above += influence[i];
        }
        return (Sums.Dot(influence, Shares.AsSpan(start, offsets.Length)), squares / Math.Pow(Total - 1, 2));
    }
}
