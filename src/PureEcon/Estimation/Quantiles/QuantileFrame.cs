namespace PureEcon;

/// <summary>
/// A model's frame made ready for the quantile engine. Least squares on it finds the collinear regressors and names
/// the coefficients, and the engine's coefficients then take the place of its own.
/// </summary>
internal sealed record QuantileFrame(Frame Frame, LinearSolution Linear)
{
    /// <summary>The kept regressors and then the outcome, without weights.</summary>
    public RowStream Rows => Frame.Rows.Keep(Columns);

    public Sample Sample => Frame.Sample;

    public int Rank => Linear.Regression.Rank;

    /// <summary>The weighted cross-products of <see cref="Rows"/>.</summary>
    public Matrix Gram => Linear.Problem.Products.Gram.Select(Columns);

    /// <summary>The weighted mean of each kept regressor, measured from its origin.</summary>
    public double[] Means =>
        [.. Linear.Regression.Kept.Select(column => Linear.Problem.Products.Gram[0, column] / TotalWeight)];

    public double TotalWeight => Linear.Problem.Products.Gram[0, 0];

    private int[] Columns => [.. Linear.Regression.Kept, Frame.OutcomeColumn];

    public static Fin<QuantileFrame> Of(Frame frame) =>
        from linear in LeastSquares.Of(frame, frame.Rows.Weigh(frame.Sample.Weights)).Solve()
        from _ in Check.That(
            frame.Sample.Observations > linear.Regression.Rank,
            () =>
                new InsufficientData(
                    Invariant(
                        $"There are {frame.Sample.Observations:G7} observations for {linear.Regression.Rank} coefficients, so every quantile has the same fit."
                    ),
                    "Use more observations or fewer regressors."
                )
        )
        select new QuantileFrame(frame, linear);

    public static Fin<Unit> CheckQuantile(double quantile) =>
        Check.That(
            quantile is > 0 and < 1,
            () =>
                new InvalidOption(
                    "Quantile",
                    Invariant($"The quantile {quantile} is not between 0 and 1."),
                    "Write the median as 0.5."
                )
        );

    /// <summary>The inverse of the regressors' part of some cross-products; null if that is singular.</summary>
    public Matrix? Invert(Matrix gram) =>
        QuantileRows.FactorRegressors(gram) is var factor && factor.Rank == Rank ? factor.Inverse() : null;

    /// <summary>The regressors' part of some cross-products.</summary>
    public Matrix OfRegressors(Matrix gram) => gram.Select([.. Enumerable.Range(0, Rank)]);

    /// <summary>A sandwich of scores that are <see cref="Rows"/> times numbers. It has no small-sample factor, so it undoes G / (G - 1).</summary>
    public Fin<Sandwich> Sandwich(Vce vce, Matrix modelBased, Matrix bread, RowStream scores) =>
        from ways in Clustering.Of(Sample, [.. vce.Variables], Sample.Frequencies)
        select new Sandwich(modelBased, Matrix.Create(Rank, Rank + 1, (i, j) => j < Rank ? bread[i, j] : 0), scores)
        {
            SmallSampleFactor = 1 - 1 / ways.Min(way => way.Count),
            UnitFrequencies = Sample.Frequencies,
        };

    /// <summary>Names the engine's coefficients, and moves the constant from the origins to the data's own zero.</summary>
    public Solution ToSolution(double[] coefficients, Func<Fin<Sandwich>> sandwich)
    {
        var values = Linear.Basis.Times(coefficients);
        if (Frame.HasConstant)
            values[^1] += Frame.Origins[Frame.OutcomeColumn];
        return Linear.ToSolution(sandwich) with { Values = values };
    }
}
