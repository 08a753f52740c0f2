namespace PureEcon;

/// <summary>
/// The cross-products of some columns, from which any regression among them follows. A square root of them
/// is computed by QR, in one more pass, only if a regression turns out to be ill-conditioned.
/// </summary>
internal sealed class CrossProducts(Matrix gram, Func<Matrix> root)
{
    /// <summary>A column is collinear when the earlier ones leave less than this share of its sum of squares.</summary>
    public const double CollinearShare = 1e-9;

    // Cross-products lose about as many digits as the largest variance inflation factor has.
    private const double TrustedInflation = 1e5;

    private readonly Lazy<Matrix> root = new(root);

    public Matrix Gram { get; } = gram;

    /// <summary>A few rows with the same cross-products.</summary>
    public Matrix Root => root.Value;

    public static CrossProducts Of(RowStream rows) => new(rows.Gram(), () => Householder.Triangularize(rows));

    public static CrossProducts Of(Matrix rows) => new(rows.Transpose().Times(rows), () => rows);

    /// <summary>Of these rows stacked on others, which count <paramref name="weight"/> times.</summary>
    public CrossProducts Plus(CrossProducts other, double weight = 1) =>
        new(Gram.Plus(other.Gram, weight), () => Root.Above(other.Root.Times(Math.Sqrt(weight))));

    /// <summary>The cross-products about the means, given that column 0 is the constant.</summary>
    public Matrix Centered() =>
        Matrix.Create(Gram.Rows, Gram.Rows, (i, j) => Gram[i, j] - Gram[0, i] * Gram[0, j] / Gram[0, 0]);

    /// <summary>
    /// Least squares of one column on others, leaving out each regressor that the earlier ones span.
    /// <paramref name="noise"/> gives the sum of squares below which a column is only rounding error.
    /// </summary>
    public Regression Regress(int outcome, IReadOnlyList<int> regressors, Func<int, double>? noise = null)
    {
        double Floor(int j) => Math.Max(CollinearShare * Gram[j, j], noise?.Invoke(j) ?? 0);

        var triangle = Triangle.OfGram(Gram, regressors, Floor);
        double[] Project(int column) => triangle.SolveTransposed([.. triangle.Kept.Select(k => Gram[column, k])]);
        var explained = Project(outcome);
        var quick = new Regression(
            triangle,
            Gram.Rows,
            outcome,
            Gram[outcome, outcome] - Sums.Dot(explained, explained),
            Project
        );
        var wellConditioned =
            quick.ResidualSumOfSquares * TrustedInflation >= Gram[outcome, outcome]
            && triangle
                .Kept.Select((k, i) => Gram[k, k] * quick.Inverse[i, i])
                .All(factor => factor <= TrustedInflation);
        if (wellConditioned || !Gram.IsFinite)
            return quick;

        var (exact, reflected) = Householder.Select(Root, regressors, Floor);
        var unexplained = reflected.Row(outcome)[exact.Rank..];
        return new(
            exact,
            Gram.Rows,
            outcome,
            Sums.Dot(unexplained, unexplained),
            j => reflected.Row(j)[..exact.Rank].ToArray()
        );
    }
}

/// <summary>A least-squares solution among the columns of a <see cref="CrossProducts"/>.</summary>
internal sealed class Regression(
    Triangle triangle,
    int width,
    int outcome,
    double residualSumOfSquares,
    Func<int, double[]> project
)
{
    public Triangle Triangle => triangle;

    /// <summary>The regressors that were not collinear.</summary>
    public IReadOnlyList<int> Kept => triangle.Kept;

    public int Rank => triangle.Rank;

    public double ResidualSumOfSquares => residualSumOfSquares;

    /// <summary>One for each kept regressor.</summary>
    public double[] Coefficients => field ??= CoefficientsOf(outcome);

    /// <summary>The inverse of the kept regressors' cross-products.</summary>
    public Matrix Inverse => field ??= triangle.Inverse();

    /// <summary>The weights on all columns whose product with a row is its fitted value.</summary>
    public double[] FittedWeights => Spread(Coefficients);

    /// <summary>The weights on all columns whose product with a row is its residual.</summary>
    public double[] ResidualWeights => [.. FittedWeights.Select((weight, j) => j == outcome ? 1 : -weight)];

    /// <summary>The regression of any other column on the kept ones.</summary>
    public double[] CoefficientsOf(int column) => triangle.Solve(project(column));

    /// <summary>A column's coordinates on the kept regressors, made orthonormal in their order.</summary>
    public double[] CoordinatesOf(int column) => project(column);

    /// <summary>Widens a matrix that acts on the kept regressors to one that acts on whole rows.</summary>
    public Matrix Spread(Matrix onKept) =>
        Matrix.OfRows([.. Enumerable.Range(0, onKept.Rows).Select(i => Spread(onKept.Row(i)))], width);

    private double[] Spread(ReadOnlySpan<double> onKept)
    {
        var onAll = new double[width];
        for (var i = 0; i < onKept.Length; i++)
            onAll[Kept[i]] = onKept[i];
        return onAll;
    }
}
