namespace PureEcon.Treatment;

/// <summary>Where the edges of a discontinuity's bins lie.</summary>
public enum BinSpacing
{
    /// <summary>At equal distances.</summary>
    Even,

    /// <summary>At quantiles, so that the bins of a side hold equally many rows.</summary>
    Quantile,
}

/// <summary>What the number of a discontinuity's bins is chosen for.</summary>
public enum BinRule
{
    /// <summary>Means that scatter about as much as the raw data.</summary>
    MimicVariance,

    /// <summary>Means that trace the regression with the least integrated squared error.</summary>
    IntegratedError,
}

/// <summary>The outcome's means in bins, and a polynomial, on each side of a cutoff (Calonico, Cattaneo and Titiunik 2015): <c>rdplot</c>.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Running">The running variable.</param>
public sealed record DiscontinuityBins(string Outcome, string Running) : IStep<Dataset, CutoffBins>
{
    /// <inheritdoc cref="RegressionDiscontinuity.Cutoff"/>
    public double Cutoff { get; init; }

    /// <inheritdoc cref="BinSpacing"/>
    public BinSpacing Spacing { get; init; }

    /// <inheritdoc cref="BinRule"/>
    public BinRule Rule { get; init; }

    /// <summary>Has the rule take the outcome's variance from polynomials and not from neighbouring rows, which suits a discrete outcome.</summary>
    public bool PolynomialVariance { get; init; }

    /// <summary>The number of bins on each side; by default that of the <see cref="Rule"/>.</summary>
    public Sides? Bins { get; init; }

    /// <summary>The order of the polynomials.</summary>
    public int Degree { get; init; } = 4;

    /// <summary>How far from the cutoff the polynomials reach; by default over all the data.</summary>
    public Sides? Bandwidth { get; init; }

    /// <summary>The kernel of the polynomials.</summary>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.Uniform;

    /// <inheritdoc cref="Model.Where"/>
    public Expr? Where { get; init; }

    /// <summary>The coverage of the intervals of the bins' means.</summary>
    public double ConfidenceLevel { get; init; } = 0.95;

    /// <inheritdoc/>
    public Fin<CutoffBins> Run(Dataset input, Execution? execution = null) =>
        from _ in LocalChecks.All(
            LocalChecks.Between(nameof(Degree), Degree, 0, RegressionDiscontinuity.MaxOrder),
            LocalChecks.Defined<BinSpacing>(nameof(Spacing), Spacing),
            LocalChecks.Defined<BinRule>(nameof(Rule), Rule),
            LocalChecks.CutoffKernel(nameof(Kernel), Kernel),
            Sides.CheckPositive(nameof(Bandwidth), Bandwidth),
            Estimates.CheckLevel(ConfidenceLevel),
            Check.That(
                Bins is null
                    || new[] { Bins.Left, Bins.Right }.All(count =>
                        double.IsInteger(count) && count is >= 1 and <= BinCounts.Most
                    ),
                () =>
                    new InvalidOption(
                        nameof(Bins),
                        "The number of bins is out of range.",
                        Invariant($"Give whole numbers from 1 to {BinCounts.Most:N0}.")
                    )
            )
        )
        from data in CutoffSample.Of(input, Running, Cutoff, [Outcome], Where, null, execution ?? Execution.Default)
        from sides in Enumerable.Range(0, 2).Each(side => Describe(data.Split, side))
        select new CutoffBins(this, sides[0], sides[1], new TermLabels(input))
        {
            Notes = [.. data.Sample.Notes, .. data.Split.TiesNote],
        };

    private Fin<BinnedSide> Describe(CutoffSample sample, int index)
    {
        var side = sample.Both[index];
        var reach = Bandwidth?[index] ?? side.Range;
        return from fit in side.Fit(Kernel, reach, Degree, side.Within(Kernel, reach))
            let counts = BinCounts.Of(this, side, sample.Sorted.Length)
            let count = (int)(
                Bins?[index] ?? (Rule == BinRule.MimicVariance ? counts.Mimicking : counts.LeastError)
            )
            select new BinnedSide(
                side.Count,
                count,
                counts.LeastError,
                counts.Mimicking,
                side.Range / count,
                [.. Fill(side, count)],
                new(fit.Coefficients(side.Responses[0])),
                Math.Min(reach, side.Range)
            );
    }

    /// <summary>A bin holds its lower edge, and the last one its upper edge too.</summary>
    private IEnumerable<CutoffBin> Fill(CutoffSide side, int count)
    {
        var isLeft = side.X[0] < 0;
        double[] Ascending(double[] values) => isLeft ? [.. Enumerable.Reverse(values)] : values;
        var (x, y) = (Ascending(side.X), Ascending(side.Responses[0]));
        double Edge(int k)
        {
            if (Spacing == BinSpacing.Even)
                return side.Range * (isLeft ? k - count : k) / count;
            var (whole, part) = Math.DivRem((long)k * (x.Length - 1), count);
            return part == 0 ? x[whole] : x[whole] + (x[whole + 1] - x[whole]) * part / count;
        }
        for (int k = 0, start = 0, end; k < count; k++, start = end)
        {
            var upper = Edge(k + 1);
            end = k == count - 1 ? x.Length : SortedValues.CountWhile(x, value => value < upper);
            if (end == start)
                continue;
            var (rows, mean) = (end - start, Moments.Mean(y.AsSpan(start..end)));
            var reach =
                rows < 2
                    ? Missing.Value
                    : Tails.Critical(rows - 1, 1 - ConfidenceLevel)
                        * Moments.StandardDeviation(y.AsSpan(start..end))
                        / Math.Sqrt(rows);
            yield return new(
                Cutoff + Edge(k),
                Cutoff + upper,
                rows,
                Cutoff + Moments.Mean(x.AsSpan(start..end)),
                mean,
                mean - reach,
                mean + reach
            );
        }
    }
}
