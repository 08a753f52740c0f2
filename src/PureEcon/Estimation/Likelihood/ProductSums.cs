namespace PureEcon;

/// <summary>Running totals of some <see cref="Product"/>s.</summary>
internal sealed class ProductSums(IndexSystem system, Product[] products)
{
    public RowTable[] Tables { get; } =
    [
        .. products.Select(product => new RowTable(
            (SizeOf(system, product.Left) + 3) / 4 * 4,
            SizeOf(system, product.Right)
        )),
    ];

    /// <summary>Adds these to other totals, and clears them.</summary>
    public void MoveInto(ProductSums totals)
    {
        for (var p = 0; p < Tables.Length; p++)
        {
            Sums.AddScaled(totals.Tables[p].Values, Tables[p].Values, 1);
            Array.Clear(Tables[p].Values);
        }
    }

    /// <summary>Each product as a matrix, with one row or column on a side that has no index.</summary>
    public Matrix[] ToMatrices() => [.. products.Select(ToMatrix)];

    /// <summary>The symmetric matrix over all parameters that has some blocks, each of a pair of indexes.</summary>
    public static Matrix Symmetric(IndexSystem system, (int Left, int Right)[] pairs, IEnumerable<Matrix> blocks)
    {
        var (starts, size) = (system.Starts, system.Size);
        var entries = new double[size * size];
        foreach (var ((left, right), block) in pairs.Zip(blocks))
            for (var i = 0; i < block.Rows; i++)
            for (var j = 0; j < block.Columns; j++)
                entries[(starts[left] + i) * size + starts[right] + j] = entries[
                    (starts[right] + j) * size + starts[left] + i
                ] = block[i, j];
        return new(size, size, entries);
    }

    private static int SizeOf(IndexSystem system, int? index) => index is { } i ? system.Indexes[i].Size : 1;

    /// <summary>A sum with regressors on one side only is held as a row, and a symmetric one as its upper triangle.</summary>
    private Matrix ToMatrix(Product product, int position)
    {
        var total = Tables[position];
        var isVector = new[] { product.Left, product.Right }.Any(index =>
            index is not { } i || system.Indexes[i].IsScalar
        );
        var isSymmetric =
            product is (_, { } left, { } right) && system.Indexes[left].Columns == system.Indexes[right].Columns;
        return Matrix.Create(
            SizeOf(system, product.Left),
            SizeOf(system, product.Right),
            (i, j) =>
                isVector ? total.Values[i + j]
                : isSymmetric ? total[Math.Min(i, j), Math.Max(i, j)]
                : total[i, j]
        );
    }
}
