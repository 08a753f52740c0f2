namespace PureEcon.Panel;

/// <summary>
/// One step of linear GMM. With the weighting matrix written as A = W'W, it is the least-squares regression of
/// W Z'y on W Z'X, whose residual sum of squares is the GMM criterion.
/// </summary>
/// <param name="Whitener">W, which has a row for each independent moment.</param>
/// <param name="Whitened">W Z'[1, X, y].</param>
/// <param name="Products">Its cross-products.</param>
/// <param name="Regression">The regression among its columns.</param>
internal sealed record GmmStep(Matrix Whitener, Matrix Whitened, CrossProducts Products, Regression Regression)
{
    public int Moments => Whitener.Rows;

    public double Criterion => Moments == Regression.Rank ? 0 : Regression.ResidualSumOfSquares;

    /// <summary>M = (X'Z A Z'X)⁻¹ X'Z A, which maps moments to coefficients.</summary>
    public Matrix Sensitivity =>
        field ??= Regression.Spread(Regression.Inverse).Times(Whitened.Transpose()).Times(Whitener);

    /// <summary>A Z'e, at this step's residuals.</summary>
    public double[] WeightedMoments =>
        Matrix.OfRows([Whitened.Times(Regression.ResidualWeights)], Moments).Times(Whitener).Row(0).ToArray();

    /// <summary>Leaves out regressors that the moments do not identify, as least squares does collinear ones.</summary>
    public static GmmStep Of(
        Matrix whitener,
        Matrix withData,
        IReadOnlyList<int> regressors,
        Func<int, double>? noise = null
    )
    {
        var whitened = whitener.Times(withData);
        var products = CrossProducts.Of(whitened);
        return new(whitener, whitened, products, products.Regress(withData.Columns - 1, regressors, noise));
    }

    /// <summary>The moments among some candidates that the earlier ones do not span.</summary>
    public static Triangle Independent(Matrix covariance, IEnumerable<int> candidates) =>
        Triangle.OfGram(covariance, candidates, j => CrossProducts.CollinearShare * covariance[j, j]);

    /// <summary>W for the inverse covariance of a triangle's moments, with zero columns for all others.</summary>
    public static Matrix WhitenerOf(Triangle triangle, int width)
    {
        var (narrow, values) = (triangle.Whitener(), new double[triangle.Rank * width]);
        for (var i = 0; i < narrow.Rows; i++)
        for (var j = 0; j <= i; j++)
            values[i * width + triangle.Kept[j]] = narrow[i, j];
        return new(narrow.Rows, width, values);
    }

    /// <summary>
    /// W for a covariance S that is singular on the first step's moments. Its Moore-Penrose inverse is taken where that
    /// step's weighting is the identity, so that it depends on neither the order nor the units of the instruments.
    /// </summary>
    /// <param name="covariance">S.</param>
    /// <param name="partial">W for as many of the moments as S has rank.</param>
    /// <param name="first">The first step's W.</param>
    public static Matrix PseudoWhitener(Matrix covariance, Matrix partial, Matrix first)
    {
        var root = partial.Times(covariance).Times(first.Transpose());
        var inner = Triangle.OfGram(root.Times(root.Transpose()), share: 1e-13);
        return inner.Inverse().Times(root.Select(inner.Kept, [.. Enumerable.Range(0, root.Columns)])).Times(first);
    }
}
