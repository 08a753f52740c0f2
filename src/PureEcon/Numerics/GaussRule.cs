namespace PureEcon;

/// <summary>Nodes and weights whose weighted sum is exact for polynomials of degree under twice their number.</summary>
internal sealed record GaussRule(double[] Nodes, double[] Weights)
{
    public const int MaxPoints = 200;

    public int Count => Nodes.Length;

    /// <summary>For the expectation of a function of a standard normal variable.</summary>
    public static GaussRule Hermite(int points) => Of(points, degree => Math.Sqrt(degree));

    /// <summary>For the mean of a function over the interval from -1 to 1.</summary>
    public static GaussRule Legendre(int points) =>
        Of(points, degree => degree / Math.Sqrt(4.0 * degree * degree - 1));

    /// <summary>
    /// The nodes are the eigenvalues of the orthonormal polynomials' recurrence (Golub and Welsch 1969). The weights come
    /// from the polynomials themselves, because eigenvectors would lose the tiny ones in the tails.
    /// </summary>
    private static GaussRule Of(int points, Func<int, double> recurrence)
    {
        var roots = Spectrum
            .Of(Matrix.Create(points, points, (i, j) => Math.Abs(i - j) == 1 ? recurrence(Math.Max(i, j)) : 0))
            .Values;
        double[] nodes = [.. roots.Select((root, i) => (root - roots[^(i + 1)]) / 2)];
        double WeightAt(double node)
        {
            var (previous, current, squares) = (0.0, 1.0, 1.0);
            for (var degree = 1; degree < points; degree++)
            {
                var lower = degree == 1 ? 0 : recurrence(degree - 1) * previous;
                (previous, current) = (current, (node * current - lower) / recurrence(degree));
                squares += current * current;
            }
            return 1 / squares;
        }
        return new(nodes, Array.ConvertAll(nodes, WeightAt));
    }
}
