namespace PureEcon;

/// <summary>
/// An upper triangular R with R'R equal to the cross-products of some columns, built one column at a time
/// so that a column which the earlier ones span can be left out.
/// </summary>
internal sealed class Triangle
{
    // Column j holds its j + 1 entries on and above the diagonal.
    private readonly List<double[]> columns = [];
    private readonly List<int> kept = [];

    /// <summary>The candidates that were not left out, in order.</summary>
    public IReadOnlyList<int> Kept => kept;

    public int Rank => kept.Count;

    /// <summary>The part of a kept column's sum of squares that the earlier ones do not explain.</summary>
    public double Pivot(int position) => columns[position][position] * columns[position][position];

    /// <summary>Cholesky's method. A candidate stays if its pivot is above its floor.</summary>
    public static Triangle OfGram(Matrix gram, IEnumerable<int> candidates, Func<int, double> floor)
    {
        var triangle = new Triangle();
        foreach (var candidate in candidates)
        {
            var projection = triangle.SolveTransposed([.. triangle.kept.Select(k => gram[candidate, k])]);
            var pivot = gram[candidate, candidate] - Sums.Dot(projection, projection);
            if (pivot > floor(candidate))
                triangle.Append(candidate, [.. projection, Math.Sqrt(pivot)]);
        }
        return triangle;
    }

    /// <summary>Cholesky's method, leaving out a column when less than a share of its diagonal is left.</summary>
    public static Triangle OfGram(Matrix gram, double share) =>
        OfGram(gram, Enumerable.Range(0, gram.Rows), j => share * Math.Abs(gram[j, j]));

    /// <summary>The factor of a positive definite matrix, or nothing if it is not.</summary>
    public static Option<Triangle> OfPositiveDefinite(Matrix matrix) =>
        OfGram(matrix, share: 1e-13) is var triangle && triangle.Rank == matrix.Rows
            ? triangle
            : Option<Triangle>.None;

    public void Append(int candidate, double[] column)
    {
        kept.Add(candidate);
        columns.Add(column);
    }

    /// <summary>Takes out a kept column. Givens rotations make the later ones triangular again.</summary>
    public void Remove(int position)
    {
        kept.RemoveAt(position);
        columns.RemoveAt(position);
        for (var j = position; j < Rank; j++)
        {
            var length = double.Hypot(columns[j][j], columns[j][j + 1]);
            var (cosine, sine) = (columns[j][j] / length, columns[j][j + 1] / length);
            for (var later = j; later < Rank; later++)
            {
                var column = columns[later];
                (column[j], column[j + 1]) = (
                    cosine * column[j] + sine * column[j + 1],
                    cosine * column[j + 1] - sine * column[j]
                );
            }
            columns[j] = columns[j][..(j + 1)];
        }
    }

    /// <summary>Solves <c>R x = right</c>.</summary>
    public double[] Solve(ReadOnlySpan<double> right)
    {
        var solution = right.ToArray();
        for (var j = solution.Length - 1; j >= 0; j--)
        {
            solution[j] /= columns[j][j];
            Sums.AddScaled(solution.AsSpan(0, j), columns[j], -solution[j]);
        }
        return solution;
    }

    /// <summary>Solves <c>R' x = right</c>.</summary>
    public double[] SolveTransposed(ReadOnlySpan<double> right)
    {
        var solution = new double[right.Length];
        for (var j = 0; j < solution.Length; j++)
            solution[j] = (right[j] - Sums.Dot(solution.AsSpan(0, j), columns[j])) / columns[j][j];
        return solution;
    }

    /// <summary>Solves <c>R' X = rows</c> in place, for as many rows of a table as R has.</summary>
    public void Whiten(RowTable rows, int first)
    {
        for (var j = 0; j < Rank; j++)
        {
            var row = rows.Row(first + j);
            for (var earlier = 0; earlier < j; earlier++)
                Sums.AddScaled(row, rows.Row(first + earlier), -columns[j][earlier]);
            foreach (ref var value in row)
                value /= columns[j][j];
        }
    }

    /// <summary>The inverse of R', which is lower triangular and whitens the kept columns.</summary>
    public Matrix Whitener()
    {
        var values = new double[Rank * Rank];
        for (var j = 0; j < Rank; j++)
        {
            var unit = new double[j + 1];
            unit[j] = 1;
            Solve(unit).CopyTo(values, j * Rank);
        }
        return new(Rank, Rank, values);
    }

    /// <summary>The inverse of R'R.</summary>
    public Matrix Inverse()
    {
        var whitener = Whitener();
        return whitener.Transpose().Times(whitener);
    }
}
