namespace PureEcon.Imputation;

/// <summary>The normal distribution of what a pattern lacks, given what it has.</summary>
/// <param name="Means">Maps a row of the table to the means of what it lacks.</param>
/// <param name="Root">A root of their covariance.</param>
/// <param name="Residuals">Maps a row to the whitened errors of what it has.</param>
/// <param name="LogDeterminant">That of the covariance of those errors.</param>
internal sealed record ConditionalNormal(Matrix Means, Matrix Root, Matrix Residuals, double LogDeterminant);

/// <summary>The parameters of a <see cref="NormalTable"/>'s model.</summary>
/// <param name="Coefficients">A row for each variable.</param>
/// <param name="Covariance">That of the errors.</param>
internal sealed record NormalParameters(Matrix Coefficients, Matrix Covariance)
{
    /// <summary>The distinct parameters in a row.</summary>
    public double[] Flat =>
        [
            .. Enumerable
                .Range(0, Covariance.Rows)
                .SelectMany(j => (double[])[.. Coefficients.Row(j), .. Covariance.Row(j)[..(j + 1)]]),
        ];

    public static Error Singular(NormalTable table) =>
        new InsufficientData(
            $"The errors of {Spelling.Quoted(table.VariableNames)} have a singular covariance: one is constant or a function of the others, or too few rows have them together.",
            "Leave one out, and compute it after imputing."
        );

    /// <summary>Least squares from the variables' cross-products with a whole row. Its covariance is the residual sums of squares.</summary>
    public static NormalParameters LeastSquares(Matrix products, Matrix regressorsInverse)
    {
        int[] variables = [.. Enumerable.Range(0, products.Rows)];
        var crossed = products.Select(variables, [.. Enumerable.Range(0, regressorsInverse.Rows)]);
        var squares = products.Select(variables, [.. variables.Select(j => regressorsInverse.Rows + j)]);
        return new(crossed.Times(regressorsInverse), squares.Plus(crossed.Around(regressorsInverse), -1));
    }

    /// <summary>One Cholesky factor, with what is seen first, gives every part. Null if the covariance is singular.</summary>
    public ConditionalNormal? Given(NormalPattern pattern)
    {
        const double LeastVariance = 1e-12;
        var (order, seen, regressors) = (
            (int[])[.. pattern.Seen, .. pattern.Unseen],
            pattern.Seen.Length,
            Coefficients.Columns
        );
        var ordered = Covariance.Select(order);
        var triangle = Triangle.OfGram(ordered, Enumerable.Range(0, order.Length), _ => LeastVariance);
        if (triangle.Rank < order.Length)
            return null;
        var whitener = triangle.Whitener();
        var root = ordered.Times(whitener.Transpose());
        var (first, last) = (
            Enumerable.Range(0, seen).ToArray(),
            Enumerable.Range(seen, order.Length - seen).ToArray()
        );
        Matrix Means(int[] variables) =>
            Matrix.Create(
                variables.Length,
                regressors + order.Length,
                (i, j) => j < regressors ? Coefficients[variables[i], j] : 0
            );
        var values = Matrix.Create(seen, regressors + order.Length, (i, j) => j == regressors + order[i] ? 1 : 0);
        var residuals = whitener.Select(first).Times(values.Plus(Means(pattern.Seen), -1));
        return new(
            Means(pattern.Unseen).Plus(root.Select(last, first).Times(residuals)),
            root.Select(last),
            residuals,
            first.Sum(j => Math.Log(triangle.Pivot(j)))
        );
    }
}
