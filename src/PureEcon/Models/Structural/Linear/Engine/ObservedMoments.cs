namespace PureEcon.Structural;

/// <summary>The rows that have the same variables, as their total weight and mean products. Those of the other variables are zero.</summary>
internal sealed record MissingPattern(int[] Present, double Weight, Matrix Products)
{
    /// <summary>The inverse of some moments of the present variables, among zeros, and their log determinant.</summary>
    public (Matrix Inverse, double LogDeterminant)? Invert(Matrix moments)
    {
        var triangle = Triangle.OfGram(moments, Present, j => 1e-13 * Math.Abs(moments[j, j]));
        if (triangle.Rank < Present.Length)
            return null;
        var spread = Matrix.Create(moments.Rows, Present.Length, (i, j) => i == Present[j] ? 1 : 0);
        return (spread.Around(triangle.Inverse()), Present.Select((_, j) => Math.Log(triangle.Pivot(j))).Sum());
    }
}

/// <summary>The data as the normal likelihood sees them: mean products of the constant and the centred variables.</summary>
internal sealed class ObservedMoments
{
    private const double LargestVariance = 1e60;
    private const int MaxSteps = 5000;

    private ObservedMoments(Frame frame, bool hasGaps)
    {
        (Sample, Means) = (frame.Sample, MeansOf(frame));
        Codes = hasGaps ? PatternsOfRows(frame) : null;
        Rows = Centred(frame, Sample.Rows, Sample.Blocks);
        Patterns = Codes is null ? [PatternOf(Rows.Weigh(Sample.Weights), _ => true)] : SplitPatterns(frame, Codes);
        Weight = Patterns.Sum(pattern => pattern.Weight);
        Products = Patterns.Length == 1 ? Patterns[0].Products : Variances();
    }

    public Sample Sample { get; }

    /// <summary>Of the values that are present; zero for the constant.</summary>
    public double[] Means { get; }

    public int Width => Means.Length;

    /// <summary>The centred rows, with zeros for missing values.</summary>
    public RowStream Rows { get; }

    /// <summary>Each row's pattern; null if all are complete.</summary>
    public Grouping? Codes { get; }

    public MissingPattern[] Patterns { get; }

    public double Weight { get; }

    /// <summary>The estimates of the saturated model.</summary>
    public Matrix Products { get; private set; }

    /// <summary>Absent if missing values leave the saturated model without a maximum.</summary>
    public Option<double> SaturatedLogLikelihood { get; private set; }

    /// <summary>The means, as pairs with the constant, and the covariances that some row says something about.</summary>
    public (int Row, int Column)[] Entries =>
        field ??= [
            .. from i in Enumerable.Range(1, Width - 1)
            from j in Enumerable.Range(0, i + 1)
            where Patterns.Any(pattern => pattern.Present.Contains(i) && pattern.Present.Contains(j))
            select (i, j),
        ];

    public int Count => Entries.Length;

    public double Covariance(int i, int j) => Products[i, j] - Products[0, i] * Products[0, j];

    public static Fin<ObservedMoments> Of(Frame frame, bool hasGaps)
    {
        var moments = new ObservedMoments(frame, hasGaps);
        int[] variables = [.. Enumerable.Range(1, moments.Width - 1)];
        bool Varies(int j) =>
            moments.Products[j, j] is > 1 / LargestVariance and < LargestVariance
            && moments.Products[j, j] > Math.Pow(1e-13 * moments.Means[j], 2);
        if (variables.Where(j => !Varies(j)).Select(frame.NameOf).FirstOrDefault() is { } flat)
            return new InvalidVariable(
                flat,
                $"'{flat}' does not vary in the sample, or has values too large or too small to compute variances with.",
                "Leave it out, or rescale it."
            );
        var kept = Triangle.OfGram(moments.Products, CrossProducts.CollinearShare).Kept;
        if (variables.Except(kept).Select(frame.NameOf).FirstOrDefault() is { } spanned)
            return new InvalidVariable(
                spanned,
                $"'{spanned}' is collinear with the model's other variables, so their covariance is singular.",
                "Leave one of them out, or use more rows."
            );
        moments.Saturate();
        return moments;
    }

    /// <summary>
    /// The normal log likelihood of some second moments, and its derivative in them; null unless they are positive definite.
    /// <paramref name="visit"/> sees each pattern's weight, inverse W, and W M W for its products M.
    /// </summary>
    public (double Value, Matrix Derivative)? LogLikelihood(
        Matrix implied,
        Action<double, Matrix, Matrix>? visit = null
    )
    {
        var (value, derivative) = (0.0, Matrix.Zero(Width, Width));
        foreach (var pattern in Patterns)
        {
            if (pattern.Invert(implied) is not var (inverse, logDeterminant))
                return null;
            // The constant adds one to the trace, and nothing to the determinant.
            var distance = inverse.Times(pattern.Products).Diagonal().Sum() - 1;
            var seen = inverse.Around(pattern.Products);
            value -=
                pattern.Weight
                / 2
                * ((pattern.Present.Length - 1) * Math.Log(Math.Tau) + logDeterminant + distance);
            derivative = derivative.Plus(seen.Plus(inverse, -1), pattern.Weight / 2);
            visit?.Invoke(pattern.Weight, inverse, seen);
        }
        return (value, derivative);
    }

    /// <summary>The EM algorithm, whose step is the likelihood's derivative between two copies of the moments.</summary>
    private void Saturate()
    {
        var trial = Products;
        for (var step = 0; step < MaxSteps && !Sample.Execution.IsCancelled; step++)
        {
            if (LogLikelihood(trial) is not var (value, derivative))
                return;
            Products = trial;
            var change = trial.Around(derivative).Times(2 / Weight);
            if (Patterns.Length == 1 || derivative.Times(change).Diagonal().Sum() < 1e-16 * Weight)
            {
                SaturatedLogLikelihood = value;
                return;
            }
            trial = trial.Plus(change);
        }
    }

    private Matrix Variances()
    {
        double Variance(int j) =>
            Patterns.Sum(pattern => pattern.Weight * pattern.Products[j, j])
            / Patterns.Where(pattern => pattern.Present.Contains(j)).Sum(pattern => pattern.Weight);
        return Matrix.Create(Width, Width, (i, j) => i == j ? Variance(j) : 0);
    }

    private static double[] MeansOf(Frame frame)
    {
        var (width, weights) = (frame.Width, frame.Sample.Weights);
        var sums = frame.Rows.Accumulate(
            2 * width,
            (totals, rows, block) =>
            {
                for (var row = 0; row < block.Count; row++)
                for (var j = 1; j < width; j++)
                    if (!double.IsNaN(rows[row, j]))
                    {
                        var weight = weights?[block.Start + row] ?? 1;
                        totals[j] += weight * rows[row, j];
                        totals[width + j] += weight;
                    }
            }
        );
        return [0, .. Enumerable.Range(1, width - 1).Select(j => sums[j] / sums[width + j])];
    }

    private static Grouping PatternsOfRows(Frame frame) =>
        frame
            .Columns.Evaluate(frame.Sample.Rows, frame.Execution)
            .Select(column => Grouping.Of(Array.ConvertAll(column, value => double.IsNaN(value) ? 1.0 : 0)))
            .Aggregate((patterns, next) => patterns.Cross(next));

    private MissingPattern[] SplitPatterns(Frame frame, Grouping codes)
    {
        var (positions, starts) = codes.Members();
        var examples = frame.Columns.Evaluate(Sample.Rows.At(codes.Firsts()), frame.Execution);
        MissingPattern Pattern(int code)
        {
            var own = positions[starts[code]..starts[code + 1]];
            var rows = Centred(frame, Sample.Rows.At(own), Partition.OfRows(own.Length));
            var weights = Sample.Weights is null ? null : RowSet.Of(own).Gather(Sample.Weights);
            return PatternOf(rows.Weigh(weights), j => !double.IsNaN(examples[j][code]));
        }
        return [.. Enumerable.Range(0, codes.Count).Select(Pattern)];
    }

    private MissingPattern PatternOf(RowStream rows, Func<int, bool> isPresent)
    {
        var gram = rows.Gram();
        return new([.. Enumerable.Range(0, Width).Where(isPresent)], gram[0, 0], gram.Times(1 / gram[0, 0]));
    }

    private RowStream Centred(Frame frame, RowSet rows, Partition blocks)
    {
        var stream = frame.Columns.Stream(rows, blocks, frame.Execution, Means);
        return Codes is null
            ? stream
            : stream.Modify(
                (table, block) =>
                {
                    foreach (ref var value in table.Range(0, block.Count))
                        value = double.IsNaN(value) ? 0 : value;
                }
            );
    }
}
