using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>A small immutable matrix, such as the covariance of a fit's coefficients.</summary>
public sealed class Matrix : IEquatable<Matrix>
{
    private readonly double[] values;

    /// <summary>Takes ownership of row-major values.</summary>
    internal Matrix(int rows, int columns, double[] values) =>
        (Rows, Columns, this.values) = (rows, columns, values);

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The entry at a row and column, both from zero.</summary>
    public double this[int row, int column] => Row(row)[column];

    /// <summary>A matrix whose entries are a function of row and column.</summary>
    public static Matrix Create(int rows, int columns, Func<int, int, double> entry)
    {
        var values = new double[rows * columns];
        for (var i = 0; i < rows; i++)
        for (var j = 0; j < columns; j++)
            values[i * columns + j] = entry(i, j);
        return new(rows, columns, values);
    }

    /// <summary>A copy of a rectangular array.</summary>
    public static Matrix Of(double[,] entries) =>
        Create(entries.GetLength(0), entries.GetLength(1), (i, j) => entries[i, j]);

    /// <summary>One row, without a copy.</summary>
    public ReadOnlySpan<double> Row(int row) => values.AsSpan(row * Columns, Columns);

    /// <summary>A copy as a rectangular array.</summary>
    public double[,] ToArray()
    {
        var copy = new double[Rows, Columns];
        Buffer.BlockCopy(values, 0, copy, 0, values.Length * sizeof(double));
        return copy;
    }

    internal static Matrix Identity(int size) => Create(size, size, (i, j) => i == j ? 1 : 0);

    internal static Matrix Zero(int rows, int columns) => new(rows, columns, new double[rows * columns]);

    internal static Matrix OfRows(IReadOnlyList<double[]> rows, int columns) =>
        Create(rows.Count, columns, (i, j) => rows[i][j]);

    /// <summary>Square blocks along the diagonal, and zeros elsewhere.</summary>
    internal static Matrix BlockDiagonal(IReadOnlyList<Matrix> blocks)
    {
        var (size, start) = (blocks.Sum(block => block.Rows), 0);
        var values = new double[size * size];
        foreach (var block in blocks)
        {
            for (var row = 0; row < block.Rows; row++)
                block.Row(row).CopyTo(values.AsSpan((start + row) * size + start));
            start += block.Rows;
        }
        return new(size, size, values);
    }

    internal bool IsFinite => values.All(double.IsFinite);

    internal double[] Diagonal() => [.. Enumerable.Range(0, Rows).Select(i => this[i, i])];

    internal double[] Column(int column) => [.. Enumerable.Range(0, Rows).Select(i => this[i, column])];

    internal Matrix Transpose() => Create(Columns, Rows, (i, j) => this[j, i]);

    internal Matrix Select(IReadOnlyList<int> rows, IReadOnlyList<int> columns) =>
        Create(rows.Count, columns.Count, (i, j) => this[rows[i], columns[j]]);

    internal Matrix Select(IReadOnlyList<int> indexes) => Select(indexes, indexes);

    internal Matrix Above(Matrix lower) => new(Rows + lower.Rows, Columns, [.. values, .. lower.values]);

    internal Matrix Plus(Matrix other, double times = 1)
    {
        var sum = new double[values.Length];
        TensorPrimitives.FusedMultiplyAdd<double>(other.values, times, values, sum);
        return new(Rows, Columns, sum);
    }

    internal Matrix Times(double factor) => Zero(Rows, Columns).Plus(this, factor);

    internal Matrix Times(Matrix right)
    {
        var product = new double[Rows * right.Columns];
        for (var i = 0; i < Rows; i++)
        {
            var target = product.AsSpan(i * right.Columns, right.Columns);
            for (var k = 0; k < Columns; k++)
                if (this[i, k] != 0)
                    Sums.AddScaled(target, right.Row(k), this[i, k]);
        }
        return new(Rows, right.Columns, product);
    }

    /// <summary>The product, with zero for each entry that is at most a share of the sum of its terms' sizes.</summary>
    internal Matrix TimesCancelling(Matrix right, double share)
    {
        var (product, sizes) = (Times(right), Abs().Times(right.Abs()));
        return Create(
            Rows,
            right.Columns,
            (i, j) => Math.Abs(product[i, j]) <= share * sizes[i, j] ? 0 : product[i, j]
        );
    }

    /// <summary>The inverse of a square matrix that need not be symmetric; null if it is singular, or nearly so in the units of its diagonal.</summary>
    internal Matrix? GeneralInverse()
    {
        var units = Array.ConvertAll(Diagonal(), entry => Math.Sqrt(Math.Abs(entry)));
        var inverse = MathNet
            .Numerics.LinearAlgebra.Matrix<double>.Build.Dense(
                Rows,
                Rows,
                (i, j) => this[i, j] / (units[i] * units[j])
            )
            .Inverse();
        return inverse.Enumerate().All(entry => Math.Abs(entry) < 1e14)
            ? Create(Rows, Rows, (i, j) => inverse[i, j] / (units[i] * units[j]))
            : null;
    }

    internal Matrix Abs() => new(Rows, Columns, Array.ConvertAll(values, Math.Abs));

    internal double[] Times(ReadOnlySpan<double> vector)
    {
        var product = new double[Rows];
        for (var i = 0; i < Rows; i++)
            product[i] = Sums.Dot(Row(i), vector);
        return product;
    }

    /// <summary>The bilinear form <c>left' M right</c>.</summary>
    internal double Between(ReadOnlySpan<double> left, ReadOnlySpan<double> right) => Sums.Dot(left, Times(right));

    /// <summary><c>M inner M'</c>, made exactly symmetric.</summary>
    internal Matrix Around(Matrix inner)
    {
        var product = Times(Times(inner).Transpose());
        return Create(Rows, Rows, (i, j) => (product[i, j] + product[j, i]) / 2);
    }

    /// <inheritdoc/>
    public bool Equals(Matrix? other) =>
        other is not null && Rows == other.Rows && Columns == other.Columns && values.SequenceEqual(other.values);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Matrix);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Rows, Columns, values.FirstOrDefault());

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join(
            '\n',
            Enumerable
                .Range(0, Rows)
                .Select(i => string.Concat(Row(i).ToArray().Select(x => Invariant($"{x, 15:G7}"))))
        );
}
