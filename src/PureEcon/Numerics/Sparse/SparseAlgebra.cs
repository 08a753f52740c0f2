namespace PureEcon;

/// <summary>Sums and products of sparse matrices.</summary>
internal static class SparseAlgebra
{
    /// <summary>About 300 MB.</summary>
    public const int MostEntries = 25_000_000;

    public static LimitExceeded TooManyEntries { get; } =
        new(
            "The number of links between units",
            MostEntries,
            "Use a cutoff, nearest neighbours or smaller groups."
        );

    public static SparseMatrix Identity(int size) => Diagonal([.. Enumerable.Repeat(1.0, size)]);

    public static SparseMatrix Diagonal(double[] values) =>
        new(
            values.Length,
            [.. Enumerable.Range(0, values.Length + 1)],
            [.. Enumerable.Range(0, values.Length)],
            values
        );

    /// <summary>A matrix of each row's entries, less those that are zero. It stops reading them past <see cref="MostEntries"/>.</summary>
    public static Fin<SparseMatrix> OfRows(
        int rows,
        int columns,
        Func<int, IEnumerable<(int Column, double Value)>> entriesOf
    )
    {
        var (starts, indexes, values) = (new int[rows + 1], new List<int>(), new List<double>());
        for (var row = 0; row < rows; row++)
        {
            foreach (var (column, value) in entriesOf(row))
                if (value != 0)
                {
                    indexes.Add(column);
                    values.Add(value);
                }
            starts[row + 1] = indexes.Count;
            if (indexes.Count > MostEntries)
                return TooManyEntries;
        }
        return new SparseMatrix(columns, starts, [.. indexes], [.. values]);
    }

    public static IEnumerable<(int Column, double Value)> EntriesOf(this SparseMatrix matrix, int row)
    {
        for (var i = 0; i < matrix.IndexesOf(row).Length; i++)
            yield return (matrix.IndexesOf(row)[i], matrix.ValuesOf(row)[i]);
    }

    /// <summary>The product with a table of <paramref name="width"/> values for each row, stored row by row.</summary>
    public static double[] Times(this SparseMatrix matrix, double[] values, int width = 1)
    {
        var product = new double[matrix.Rows * width];
        for (var row = 0; row < matrix.Rows; row++)
        {
            var indexes = matrix.IndexesOf(row);
            var weights = matrix.ValuesOf(row);
            for (var column = 0; column < width; column++)
            {
                var sum = 0.0;
                for (var i = 0; i < indexes.Length; i++)
                    sum += weights[i] * values[indexes[i] * width + column];
                product[row * width + column] = sum;
            }
        }
        return product;
    }

    public static double[] RowSums(this SparseMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Rows).Select(row => Sums.Of(matrix.ValuesOf(row)))];

    /// <summary>For a matrix with no negative entry, a bound on the size of its eigenvalues.</summary>
    public static double EigenvalueBound(this SparseMatrix matrix) =>
        Math.Min(matrix.RowSums().Max(), matrix.Transpose().RowSums().Max());

    public static SparseMatrix Sum(IReadOnlyList<SparseMatrix> terms, Execution execution) =>
        SparseMatrix.Build(
            terms[0].Columns,
            [.. Enumerable.Range(0, terms[0].Rows + 1).Select(row => terms.Sum(term => term.Work[row]))],
            execution,
            (row, builder) =>
            {
                foreach (var term in terms)
                    builder.AddRow(term, row, 1);
            }
        );

    public static SparseMatrix PlusTranspose(this SparseMatrix matrix, Execution execution) =>
        Sum([matrix, matrix.Transpose()], execution);

    public static Fin<SparseMatrix> Product(SparseMatrix left, SparseMatrix right, Execution execution)
    {
        var work = new int[left.Rows + 1];
        for (var row = 0; row < left.Rows; row++)
        {
            var terms = 0L;
            foreach (var middle in left.IndexesOf(row))
                terms += right.IndexesOf(middle).Length;
            work[row + 1] = work[row] + (int)Math.Min(terms, right.Columns);
            if (work[row + 1] > 4 * MostEntries)
                return new LimitExceeded(
                    "The number of neighbours' neighbours",
                    4 * MostEntries,
                    "Use weights with fewer links."
                );
        }
        return SparseMatrix.Build(
            right.Columns,
            work,
            execution,
            (row, builder) =>
            {
                var middles = left.IndexesOf(row);
                for (var i = 0; i < middles.Length; i++)
                    builder.AddRow(right, middles[i], left.ValuesOf(row)[i]);
            }
        );
    }

    public static SparseMatrix WithoutDiagonal(this SparseMatrix matrix, Execution execution)
    {
        double Opposite(int row) =>
            matrix.IndexesOf(row).IndexOf(row) is >= 0 and var at ? -matrix.ValuesOf(row)[at] : 0;
        return Sum([matrix, Diagonal([.. Enumerable.Range(0, matrix.Rows).Select(Opposite)])], execution);
    }

    /// <summary>The sum of <c>left[i, j] · right[i, j] · scale[i] · scale[j]</c>.</summary>
    public static double InnerProduct(SparseMatrix left, SparseMatrix right, double[]? scale = null)
    {
        var (dense, sum) = (new double[left.Columns], 0.0);
        for (var row = 0; row < left.Rows; row++)
        {
            var own = left.IndexesOf(row);
            for (var i = 0; i < own.Length; i++)
                dense[own[i]] = left.ValuesOf(row)[i] * (scale is null ? 1 : scale[row] * scale[own[i]]);
            var other = right.IndexesOf(row);
            for (var i = 0; i < other.Length; i++)
                sum += dense[other[i]] * right.ValuesOf(row)[i];
            foreach (var column in own)
                dense[column] = 0;
        }
        return sum;
    }
}
