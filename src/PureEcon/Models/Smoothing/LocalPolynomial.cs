namespace PureEcon.Smoothing;

/// <summary>The mean of an outcome along one regressor, from a kernel-weighted polynomial around each point: Stata's <c>lpoly</c>.</summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Regressor">The regressor.</param>
public sealed record LocalPolynomial(string Outcome, string Regressor) : IStep<Dataset, SmoothCurve>
{
    private const int MaxDegree = 8;
    private const int MaxPoints = 100_000;

    /// <summary>Zero gives local means, and one local lines.</summary>
    public int Degree { get; init; } = 1;

    /// <inheritdoc cref="SmoothingKernel"/>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.Epanechnikov;

    /// <summary>The kernel's unit of distance; by default Fan and Gijbels' rule of thumb.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>The points at which to estimate; by default <see cref="Points"/> of them, evenly over the regressor's range.</summary>
    public ValueList<double> At { get; init; } = [];

    /// <summary>The number of evenly spaced points, which is at most that of the rows.</summary>
    public int Points { get; init; } = 50;

    /// <inheritdoc cref="Model.Where"/>
    public Expr? Where { get; init; }

    /// <summary>Weights that multiply the kernel's.</summary>
    public Weights? Weights { get; init; }

    /// <inheritdoc cref="Model.ConfidenceLevel"/>
    public double ConfidenceLevel { get; init; } = 0.95;

    /// <inheritdoc/>
    public Fin<SmoothCurve> Run(Dataset input, Execution? execution = null)
    {
        var (binder, run) = (new Binder(input), execution ?? Execution.Default);
        return from _ in LocalChecks.All(
                LocalChecks.Between(nameof(Degree), Degree, 0, MaxDegree),
                LocalChecks.Between(nameof(Points), Points, 2, MaxPoints),
                LocalChecks.Positive(nameof(Bandwidth), Bandwidth),
                LocalChecks.Defined<SmoothingKernel>(nameof(Kernel), Kernel),
                Estimates.CheckLevel(ConfidenceLevel)
            )
            from variables in new[] { Outcome, Regressor }.Each(name => Design.Outcome(name, input))
            from sample in new SampleSelection(variables, Where, Weights, null).Run(binder, run)
            from bound in binder.Bind(variables, Arithmetic.Model)
            let rows = Sorted(sample, bound.Evaluate(sample.Rows, run))
            from bandwidth in Bandwidth ?? RuleOfThumb(rows)
            from points in Smooth(rows, bandwidth)
            select new SmoothCurve(this, sample, bandwidth, points);
    }

    private static Rows Sorted(Sample sample, double[][] columns)
    {
        var order = RowSet.Of(SortedValues.Order(columns[1]));
        var weights = sample.Weights is null
            ? Array.ConvertAll(columns[0], _ => 1.0)
            : order.Gather(sample.Weights);
        return new(sample, order.Gather(columns[1]), order.Gather(columns[0]), weights);
    }

    private Fin<SmoothPoint[]> Smooth(Rows rows, double bandwidth)
    {
        var (x, count) = (rows.X, Math.Clamp(rows.X.Length, 2, Points));
        double[] grid =
            At.Count > 0
                ? [.. At]
                : [.. Enumerable.Range(0, count).Select(i => double.Lerp(x[0], x[^1], i / (count - 1.0)))];
        var (points, execution) = (new SmoothPoint[grid.Length], rows.Sample.Execution);
        var critical = Tails.Critical(double.PositiveInfinity, 1 - ConfidenceLevel);
        execution.ForEach(
            grid.Length,
            i =>
            {
                var (mean, error) = execution.IsCancelled ? default : MeanAt(rows, grid[i], bandwidth);
                points[i] = new(grid[i], mean, error, mean - critical * error, mean + critical * error);
            }
        );
        return execution.IsCancelled ? new Cancelled() : points;
    }

    /// <summary>The local intercept, and its sandwich standard error (HC2).</summary>
    private (double Mean, double Error) MeanAt(Rows rows, double centre, double bandwidth)
    {
        var (start, offsets) = SortedValues.Around(rows.X, centre, bandwidth * Kernel.Reach());
        var own = rows.Weights.AsSpan(start, offsets.Length);
        if (PolynomialFit.Of(offsets, Kernel.Weigh(offsets, bandwidth, own), Degree) is not { } fit)
            return (Missing.Value, Missing.Value);
        var y = rows.Y.AsSpan(start, offsets.Length);
        var (influence, residuals, variance) = (fit.Influence(0), fit.Residuals(y), 0.0);
        for (var i = 0; i < offsets.Length; i++)
        {
            var copies = rows.Sample.Frequencies is null ? 1 : own[i];
            var unexplained = 1 - fit.Leverage(i) / copies;
            variance +=
                unexplained > 1e-10
                    ? Math.Pow(influence[i] * residuals[i], 2) / (copies * unexplained)
                    : Missing.Value;
        }
        return (Sums.Dot(influence, y), Math.Sqrt(variance));
    }

    /// <summary>Fan and Gijbels (1996, 4.2). An even degree takes the rule of the odd one above it, whose bias has the same order.</summary>
    private Fin<double> RuleOfThumb(Rows rows)
    {
        var (p, range, n) = (Degree | 1, rows.X[^1] - rows.X[0], rows.Sample.Observations);
        var u = Array.ConvertAll(rows.X, x => (x - rows.X[0]) / range - 0.5);
        var pilot = n > p + 4 ? PolynomialFit.Of(u, rows.Weights, p + 3) : null;
        if (pilot is not null)
        {
            var (coefficients, residuals) = (pilot.Coefficients(rows.Y), pilot.Residuals(rows.Y));
            var bends = Array.ConvertAll(u, at => PolynomialFit.Evaluate(coefficients, at, p + 1));
            var ratio = pilot.Product(residuals, residuals) / (n - p - 4) / pilot.Product(bends, bends);
            if (ratio > 1e-20)
                return range
                    * Math.Min(
                        1 / Math.Min(Kernel.Reach(), Math.Sqrt(5)),
                        Math.Pow(KernelConstant(p) * ratio, 1.0 / (2 * p + 3))
                    );
        }
        return new InsufficientData(
            $"No bandwidth follows from the data: '{Regressor}' has too few values, or '{Outcome}' has no noise.",
            "Give one."
        );
    }

    /// <summary>From the roughness and the first surviving moment of the equivalent kernel, which is the fit's influence on a fine grid.</summary>
    private double KernelConstant(int p)
    {
        const int Cells = 2000;
        double[] u = [.. Enumerable.Range(0, Cells).Select(i => ((2 * i + 1.0) / Cells - 1) * Kernel.Reach())];
        var influence = PolynomialFit.Of(u, Kernel.Weigh(u, 1), p)!.Influence(0);
        var roughness = Sums.Dot(influence, influence) * Cells / (2 * Kernel.Reach());
        var bias =
            Sums.Dot(influence, Array.ConvertAll(u, at => Math.Pow(at, p + 1))) / PolynomialFit.Factorial(p + 1);
        return roughness / (2 * (p + 1) * bias * bias);
    }

    private sealed record Rows(Sample Sample, double[] X, double[] Y, double[] Weights);
}
