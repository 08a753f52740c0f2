namespace PureEcon;

/// <summary>QR factorization by Householder reflections, for columns too close to collinear for cross-products.</summary>
internal static class Householder
{
    /// <summary>An upper triangular R whose cross-products equal the stream's, in one pass.</summary>
    public static Matrix Triangularize(RowStream stream)
    {
        var total = new RowTable(stream.Width, stream.Width);
        stream.Reduce(
            () => new RowTable(stream.Width, stream.Width),
            (partial, rows, block) => Absorb(partial, rows, block.Count),
            partial =>
            {
                Absorb(total, partial, partial.Rows);
                Array.Clear(partial.Values);
            }
        );
        return total.ToMatrix();
    }

    /// <summary>
    /// The triangle of those candidate columns whose pivot is above its floor, and all columns reflected alike.
    /// A reflected column holds its coordinates on the kept ones first, and then what they leave unexplained.
    /// </summary>
    public static (Triangle Triangle, Matrix Reflected) Select(
        Matrix rows,
        IEnumerable<int> candidates,
        Func<int, double> floor
    )
    {
        var columns = Enumerable.Range(0, rows.Columns).Select(rows.Column).ToArray();
        var triangle = new Triangle();
        foreach (var candidate in candidates)
        {
            var rank = triangle.Rank;
            var normal = columns[candidate][rank..];
            var pivot = Sums.Dot(normal, normal);
            if (!(pivot > floor(candidate)))
                continue;
            normal[0] += Math.CopySign(Math.Sqrt(pivot), normal[0]);
            var scale = -2 / Sums.Dot(normal, normal);
            foreach (var column in columns)
                Sums.AddScaled(column.AsSpan(rank), normal, scale * Sums.Dot(normal, column.AsSpan(rank)));
            triangle.Append(candidate, columns[candidate][..(rank + 1)]);
        }
        return (triangle, Matrix.OfRows(columns, rows.Rows));
    }

    /// <summary>Reflects rows into a triangle, column by column. The rows are overwritten.</summary>
    private static void Absorb(RowTable triangle, RowTable rows, int count)
    {
        var change = new double[rows.Stride];
        for (var j = 0; j < rows.Width; j++)
        {
            var products = change.AsSpan(j);
            products.Clear();
            for (var row = 0; row < count; row++)
                Sums.AddScaled(products, rows.Row(row)[j..], rows[row, j]);
            var (diagonal, below) = (triangle[j, j], products[0]);
            // What is left of an exactly collinear column shrinks towards underflow with every reflection.
            if (below < 1e-290)
                continue;
            var head = diagonal + Math.CopySign(Math.Sqrt(diagonal * diagonal + below), diagonal);
            var scale = -2 / (head * head + below);
            Sums.AddScaled(products, triangle.Row(j)[j..], head);
            Sums.AddScaled(triangle.Row(j)[j..], products, scale * head);
            for (var row = 0; row < count; row++)
                Sums.AddScaled(rows.Row(row)[j..], products, scale * rows[row, j]);
        }
    }
}
