namespace PureEcon;

/// <summary>Work on rows that hold the regressors and then the outcome.</summary>
internal static class QuantileRows
{
    /// <summary>The padded weights whose product with a row is its residual.</summary>
    public static double[] ResidualWeights(double[] coefficients) =>
        RowKernels.Padded([.. coefficients.Select(value => -value), 1]);

    /// <summary>The factor of the regressors' part of some cross-products, which is short if that is singular.</summary>
    public static Triangle FactorRegressors(Matrix gram) =>
        Triangle.OfGram(gram, Enumerable.Range(0, gram.Rows - 1), j => 1e-14 * gram[j, j]);

    /// <summary>The check function, whose sum a quantile minimizes.</summary>
    public static double Loss(double residual, double quantile) => residual * (quantile - (residual < 0 ? 1 : 0));

    /// <summary>The stream of some columns, which are listed in rising order.</summary>
    public static RowStream Keep(this RowStream rows, int[] columns) =>
        columns.Length == rows.Width
            ? rows
            : rows.Map(
                rows.Blocks,
                columns.Length,
                () =>
                    (source, block, target) =>
                    {
                        for (var row = 0; row < block.Count; row++)
                        for (var j = 0; j < columns.Length; j++)
                            target[row, j] = source[row, columns[j]];
                    }
            );

    /// <summary>Multiplies each row by a function of its position and of its product with a vector.</summary>
    public static RowStream ScaleByProduct(this RowStream rows, double[] weights, Func<int, double, double> factor)
    {
        var padded = RowKernels.Padded(weights);
        return rows.Modify(() =>
        {
            var factors = new double[rows.Blocks.LargestBlock];
            return (table, block) =>
            {
                RowKernels.Products(table, block.Count, padded, factors);
                for (var row = 0; row < block.Count; row++)
                    factors[row] = factor(block.Start + row, factors[row]);
                RowKernels.Scale(table, factors.AsSpan(0, block.Count));
            };
        });
    }

    /// <summary>Visits every block with its rows' residuals, in parallel.</summary>
    public static void ForResiduals(
        this RowStream rows,
        double[] coefficients,
        Action<ReadOnlySpan<double>, int> visit
    )
    {
        var weights = ResidualWeights(coefficients);
        rows.ForEach(
            (table, block) =>
            {
                var residuals =
                    block.Count <= Partition.BlockRows ? stackalloc double[block.Count] : new double[block.Count];
                RowKernels.Products(table, block.Count, weights, residuals);
                visit(residuals, block.Start);
            }
        );
    }
}
