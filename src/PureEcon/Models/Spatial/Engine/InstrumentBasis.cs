namespace PureEcon.Spatial;

/// <summary>Orthonormal columns that span some instruments. Powers of the weights are close to dependent, so each is orthogonalized twice.</summary>
internal sealed class InstrumentBasis
{
    private const double DependentShare = 1e-14;

    private readonly List<double[]> columns = [];

    public double[][] Columns => [.. columns];

    /// <summary>Adds the candidates that the columns do not span yet, and returns what they became.</summary>
    public double[][] Extend(IEnumerable<double[]> candidates)
    {
        var before = columns.Count;
        foreach (var candidate in candidates)
        {
            var rest = candidate.ToArray();
            foreach (var column in columns.Concat(columns))
                Sums.AddScaled(rest, column, -Sums.Dot(column, rest));
            var length = Math.Sqrt(Sums.Dot(rest, rest));
            if (length * length > DependentShare * Sums.Dot(candidate, candidate))
                columns.Add(Array.ConvertAll(rest, value => value / length));
        }
        return Columns[before..];
    }

    /// <summary>
    /// Two-stage least squares, with each coefficient's weights on the outcome: the columns of Ẑ(Ẑ'Ẑ)⁻¹ for the projected
    /// regressors Ẑ. It is null if they are dependent.
    /// </summary>
    public double[][]? Influences(double[][] regressors)
    {
        var coordinates = Matrix.Create(
            columns.Count,
            regressors.Length,
            (i, j) => Sums.Dot(columns[i], regressors[j])
        );
        var (triangle, _) = Householder.Select(
            coordinates,
            [.. Enumerable.Range(0, regressors.Length)],
            j => DependentShare * Sums.Dot(regressors[j], regressors[j])
        );
        if (triangle.Rank < regressors.Length)
            return null;
        double[][] influences = [.. regressors.Select(regressor => new double[regressor.Length])];
        foreach (var (i, column) in columns.Index())
        foreach (var (j, weight) in triangle.Solve(triangle.SolveTransposed(coordinates.Row(i))).Index())
            Sums.AddScaled(influences[j], column, weight);
        return influences;
    }
}
