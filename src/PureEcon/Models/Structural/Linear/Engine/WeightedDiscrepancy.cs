namespace PureEcon.Structural;

/// <summary>
/// Browne's (1984) distribution-free criterion, times minus half the sample size. <c>Entries</c> lists the means, as pairs with
/// the constant, and the covariances that are not collinear with earlier ones. <c>Whitener</c> standardizes them.
/// </summary>
internal sealed record WeightedDiscrepancy(
    PathSystem System,
    double[] Units,
    (int Row, int Column)[] Entries,
    Matrix Whitener,
    bool IsExpected = false
) : IDiscrepancy
{
    private const int MaxMoments = 2000;

    public Sample Sample => System.Moments.Sample;

    public Option<double> Saturated => 0.0;

    /// <summary>Exogenous moments count even if collinear, as those of dummies are, since the model reproduces them all.</summary>
    public int MomentCount =>
        Entries.Count(entry => entry.Row > System.Layout.ExogenousCount)
        + System.Layout.ExogenousCount * (System.Layout.ExogenousCount + 3) / 2;

    public IDiscrepancy Expected => this with { IsExpected = true };

    public static Fin<IDiscrepancy> Of(PathSystem system, double[] units)
    {
        var (moments, all) = (system.Moments, system.Moments.Entries);
        if (all.Length > MaxMoments)
            return new LimitExceeded("The number of weighted moments", MaxMoments, "Use maximum likelihood.");
        if (moments.Sample.Count <= all.Length)
            return new InsufficientData(
                Invariant($"Weighting {all.Length} moments needs more rows than that."),
                "Use maximum likelihood."
            );
        var spread = Deviations(moments, all, [.. all.Select(entry => moments.Products[entry.Row, entry.Column])])
            .Weigh(moments.Sample.Weights)
            .Gram()
            .Times(1 / moments.Weight);
        // The square of a balanced dummy is constant, so a moment's own variance cannot be its measure.
        double Floor(int k) =>
            1e-10 * moments.Products[all[k].Row, all[k].Row] * moments.Products[all[k].Column, all[k].Column];
        var triangle = Triangle.OfGram(spread, Enumerable.Range(0, all.Length), Floor);
        return new WeightedDiscrepancy(system, units, [.. triangle.Kept.Select(k => all[k])], triangle.Whitener());
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        var (implied, weight) = (System.At(point), System.Moments.Weight);
        var gaps = Whitener.Times([
            .. Entries.Zip(
                Fitted(implied),
                (entry, fitted) => System.Moments.Products[entry.Row, entry.Column] - fitted
            ),
        ]);
        var value = -weight / 2 * Sums.Dot(gaps, gaps);
        if (order == Order.Value)
            return new(point, value, [], null);
        var slopes = Slopes(implied).Transpose();
        var hessian = slopes.Times(slopes.Transpose()).Times(-weight);
        return new(
            point,
            value,
            slopes.Times(weight).Times(gaps),
            IsExpected
                ? hessian
                : hessian.Plus(SecondDerivatives(implied, Whitener.Transpose().Times(gaps)), weight)
        );
    }

    public Matrix? OuterProduct(double[] point) => this.OuterProductOfScores(point);

    public (RowStream Rows, int[] Columns) Scores(double[] point)
    {
        var implied = System.At(point);
        var scores = Deviations(System.Moments, Entries, Fitted(implied))
            .Transform(Slopes(implied).Transpose().Times(Whitener));
        return (scores.Scale(Sample.Weights), [.. Enumerable.Range(0, point.Length)]);
    }

    private static RowStream Deviations(
        ObservedMoments moments,
        (int Row, int Column)[] entries,
        double[] centres
    ) =>
        moments.Rows.Map(
            moments.Sample.Blocks,
            entries.Length,
            () =>
                (rows, block, target) =>
                {
                    for (var row = 0; row < block.Count; row++)
                    for (var k = 0; k < entries.Length; k++)
                        target[row, k] = rows[row, entries[k].Row] * rows[row, entries[k].Column] - centres[k];
                }
        );

    private double[] Fitted(ImpliedMoments implied) =>
        Array.ConvertAll(
            Entries,
            entry => entry.Column == 0 ? implied.All[entry.Row, 0] : implied.Covariance(entry.Row, entry.Column)
        );

    private Matrix Slopes(ImpliedMoments implied) =>
        Whitener.Times(
            Matrix.Create(
                Entries.Length,
                Units.Length,
                (i, k) =>
                    Entries[i].Column == 0
                        ? implied.Slope(Entries[i].Row, 0, k)
                        : implied.CovarianceSlope(Entries[i].Row, Entries[i].Column, k)
            )
        );

    /// <summary>Of a weighted sum of the fitted moments. A covariance is a second moment less a product of means.</summary>
    private Matrix SecondDerivatives(ImpliedMoments implied, double[] multipliers)
    {
        var width = System.Moments.Width;
        var halves = new double[width * width];
        foreach (var (k, (row, column)) in Entries.Index())
        {
            halves[row * width + column] += multipliers[k] / 2;
            halves[column * width + row] += multipliers[k] / 2;
        }
        var ofCovariances = Matrix.Create(width, width, (i, j) => i * j == 0 ? 0 : halves[i * width + j]);
        var pull = ofCovariances.Times(implied.Observed.Row(0));
        var ofMoments = Matrix.Create(
            width,
            width,
            (i, j) => halves[i * width + j] - (i * j == 0 ? pull[i + j] : 0)
        );
        var means = Matrix.Create(Units.Length, width, (k, j) => implied.Slope(0, j, k));
        return implied.Hessian(ofMoments).Plus(means.Around(ofCovariances), -2);
    }
}
