namespace PureEcon;

/// <summary>Random matrices from the Wishart distribution.</summary>
internal static class Wishart
{
    /// <summary>
    /// A draw by Bartlett's decomposition, whose mean is <paramref name="df"/> times the scale.
    /// </summary>
    /// <param name="scaleRoot">A square matrix whose product with its transpose is the scale.</param>
    /// <param name="df">The degrees of freedom, which must exceed the size less one.</param>
    /// <param name="draws">The source of randomness.</param>
    public static Matrix Draw(Matrix scaleRoot, double df, Draws draws)
    {
        double Entry(int row, int column) =>
            column < row ? draws.Normal()
            : column == row ? Math.Sqrt(2 * draws.Gamma((df - row) / 2))
            : 0;
        var size = scaleRoot.Columns;
        return scaleRoot.Times(Matrix.Create(size, size, Entry)).Around(Matrix.Identity(size));
    }
}
