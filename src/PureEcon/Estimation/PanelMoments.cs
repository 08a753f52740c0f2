namespace PureEcon;

/// <summary>
/// A frame's columns split into panel means and deviations from them, in one pass over the data. Every linear
/// panel estimator is least squares on the deviations' cross-products plus some weighting of the means'.
/// Weights must be constant within panels.
/// </summary>
internal sealed class PanelMoments
{
    private readonly Frame frame;

    public PanelMoments(Frame frame)
    {
        this.frame = frame;
        var (sample, starts) = (frame.Sample, frame.Sample.PanelStarts);
        Means = new(sample.Panels, frame.Width, zeroed: false);
        var gram = frame
            .Rows.Modify(
                (rows, block) => RowKernels.SumGroups(rows, block, starts, Means, block.FirstGroup, average: true)
            )
            .SubtractGroups(Means)
            .Weigh(sample.Weights)
            .Gram();
        Within = new(gram, () => Householder.Triangularize(Deviations));
        Sizes = new double[sample.Panels];
        for (var panel = 0; panel < Sizes.Length; panel++)
            Sizes[panel] = starts[panel + 1] - starts[panel];
        Masses = sample.PanelWeights is { } weights
            ? [.. Sizes.Zip(weights, (size, weight) => size * weight)]
            : Sizes;
    }

    /// <summary>One row for each panel.</summary>
    public RowTable Means { get; }

    /// <summary>The number of rows in each panel.</summary>
    public double[] Sizes { get; }

    /// <summary>The total weight of each panel's rows.</summary>
    public double[] Masses { get; }

    public CrossProducts Within { get; }

    public RowStream Deviations => QuasiDeviations(null);

    public RowStream MeanRows => RowStream.Of(Means, frame.Execution);

    /// <summary>Of the means, one point a panel.</summary>
    public CrossProducts Between => field ??= CrossProducts.Of(MeanRows);

    /// <summary>Of the rows as they are.</summary>
    public CrossProducts Pooled => field ??= WithMeans(Masses);

    /// <summary>Each column's sum of squares about its overall mean.</summary>
    public double[] TotalSquares => field ??= Pooled.Centered().Diagonal();

    /// <summary>The weighted rows less a share of their panel's means; all of them if null.</summary>
    public RowStream QuasiDeviations(double[]? shares) =>
        frame.Rows.SubtractGroups(Means, shares).Weigh(frame.Sample.Weights);

    /// <summary>The deviations' cross-products plus those of the means, each panel's with a weight.</summary>
    public CrossProducts WithMeans(double[] weights) => Within.Plus(CrossProducts.Of(MeanRows.Weigh(weights)));

    /// <summary>The regression of deviations on deviations, with a constant that goes through the overall means.</summary>
    public LeastSquares WithinProblem()
    {
        var total = Pooled.Gram[0, 0];
        var constant = Matrix.Create(1, frame.Width, (_, j) => j == 0 ? 1 : 0);
        return new(frame, Deviations, Within.Plus(CrossProducts.Of(constant), total))
        {
            Origins = [0, .. frame.Origins.Skip(1).Select((origin, j) => origin + Pooled.Gram[0, j + 1] / total)],
            OriginalSquares = TotalSquares,
            RemovedBecause = "it is constant within every panel",
            RowsLackConstant = true,
        };
    }

    /// <summary>The regression of means on means.</summary>
    public LeastSquares BetweenProblem(double[]? weights = null) =>
        (weights is null ? new(frame, MeanRows, Between) : LeastSquares.Of(frame, MeanRows.Weigh(weights))) with
        {
            OriginalSquares = [.. TotalSquares.Select(squares => squares * Sizes.Length / Pooled.Gram[0, 0])],
            RemovedBecause = "its mean is the same in every panel",
        };

    /// <summary>
    /// Generalized least squares under random effects, given the ratio of the effects' variance to the errors'.
    /// It takes the share theta of its panel's means from each row.
    /// </summary>
    public LeastSquares RandomEffectsProblem(double varianceRatio) =>
        new(
            frame,
            QuasiDeviations(Array.ConvertAll(Sizes, size => Theta(size, varianceRatio))),
            RandomEffectsProducts(varianceRatio)
        );

    public CrossProducts RandomEffectsProducts(double varianceRatio)
    {
        var weights = new double[Sizes.Length];
        for (var panel = 0; panel < weights.Length; panel++)
            weights[panel] = Masses[panel] / (1 + Sizes[panel] * varianceRatio);
        return WithMeans(weights);
    }

    public static double Theta(double size, double varianceRatio) => 1 - 1 / Math.Sqrt(1 + size * varianceRatio);
}
