namespace PureEcon.Structural;

/// <summary>How near the implied moments are to the data, on the scale of a log likelihood.</summary>
internal interface IDiscrepancy : IScoredObjective
{
    /// <summary>Its value where the model matches every moment.</summary>
    Option<double> Saturated { get; }

    /// <summary>The number of independent moments.</summary>
    int MomentCount { get; }

    /// <summary>The same objective with the Hessian that it has on average, which is never indefinite.</summary>
    IDiscrepancy Expected { get; }
}

/// <summary>The normal log likelihood, from the moments of each pattern of missing values.</summary>
internal sealed record NormalDiscrepancy(PathSystem System, double[] Units, bool IsExpected = false) : IDiscrepancy
{
    public Sample Sample => System.Moments.Sample;

    public Option<double> Saturated => System.Moments.SaturatedLogLikelihood;

    public int MomentCount => System.Moments.Count;

    public IDiscrepancy Expected => this with { IsExpected = true };

    public Evaluation Evaluate(double[] point, Order order)
    {
        var (implied, hessian) = (System.At(point), Matrix.Zero(point.Length, point.Length));
        void Curve(double weight, Matrix inverse, Matrix seen) =>
            hessian = hessian.Plus(
                implied.Products(inverse, (IsExpected ? inverse : seen).Plus(inverse, -0.5)),
                -weight
            );
        if (
            System.Moments.LogLikelihood(implied.Observed, order == Order.Hessian ? Curve : null)
            is not var (value, derivative)
        )
            return new(point, double.NaN, new double[point.Length], hessian);
        return new(
            point,
            value,
            order == Order.Value ? [] : implied.Gradient(derivative),
            order != Order.Hessian ? null
                : IsExpected ? hessian
                : hessian.Plus(implied.Hessian(derivative))
        );
    }

    public Matrix? OuterProduct(double[] point) => this.OuterProductOfScores(point);

    /// <summary>A row z has the score (u'Wz)(v'Wz) - u'Wv.</summary>
    public (RowStream Rows, int[] Columns) Scores(double[] point)
    {
        var (implied, moments, count) = (System.At(point), System.Moments, point.Length);
        var (factors, codes, width) = (implied.ObservedFactors, moments.Codes?.Codes, moments.Width);
        var inverses = Array.ConvertAll(
            moments.Patterns,
            pattern => pattern.Invert(implied.Observed)!.Value.Inverse
        );
        var centres = Array.ConvertAll(inverses, implied.Gradient);
        Action<RowTable, Block, RowTable> Open()
        {
            var solved = new double[width];
            return (rows, block, scores) =>
            {
                for (var row = 0; row < block.Count; row++)
                {
                    var pattern = codes?[block.Start + row] ?? 0;
                    for (var j = 0; j < width; j++)
                        solved[j] = Sums.Dot(inverses[pattern].Row(j), rows.Row(row)[..width]);
                    for (var k = 0; k < count; k++)
                        scores[row, k] =
                            Sums.Dot(factors.Row(k), solved) * Sums.Dot(factors.Row(count + k), solved)
                            - centres[pattern][k] / 2;
                }
            };
        }
        return (
            moments.Rows.Map(Sample.Blocks, count, Open).Scale(Sample.Weights),
            [.. Enumerable.Range(0, count)]
        );
    }

    /// <summary>
    /// The mean of the likelihood-ratio statistic without normality, tr(UΓ) in Satorra and Bentler (1994): the scores'
    /// size against the expected information in the saturated model, less that in this one.
    /// </summary>
    public double ExpectedStatistic(double[] point, Matrix inverseInformation)
    {
        var (moments, implied) = (System.Moments, System.At(point).Observed);
        double OfSaturated(int variables)
        {
            var leading = moments.Patterns[0] with { Present = [.. Enumerable.Range(0, variables + 1)] };
            var (inverse, width) = (leading.Invert(implied)!.Value.Inverse, moments.Width);
            var squares = moments.Rows.Accumulate(
                1,
                (sum, rows, block) =>
                {
                    for (var row = 0; row < block.Count; row++)
                    {
                        var distance = 0.0;
                        for (var j = 0; j < width; j++)
                            distance += rows[row, j] * Sums.Dot(inverse.Row(j), rows.Row(row)[..width]);
                        sum[0] += (Sample.Weights?[block.Start + row] ?? 1) * distance * distance;
                    }
                }
            );
            var mean = inverse.Around(leading.Products).Times(leading.Products).Diagonal().Sum();
            return (squares[0] / moments.Weight - mean) / 2;
        }
        return OfSaturated(moments.Width - 1)
            - (System.Layout.IsConditional ? OfSaturated(System.Layout.ExogenousCount) : 0)
            - inverseInformation.Times(this.OuterProductOfScores(point)).Diagonal().Sum();
    }
}
