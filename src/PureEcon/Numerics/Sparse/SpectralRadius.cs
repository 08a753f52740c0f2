namespace PureEcon;

/// <summary>The largest eigenvalue of a sparse matrix with no negative entry, which no other exceeds in size.</summary>
internal static class SpectralRadius
{
    private const double Precision = 1e-14;
    private const int StepsBetweenChecks = 25;
    private const int MostSteps = 5000;

    public static Fin<double> Of(SparseMatrix matrix, Execution execution)
    {
        var sums = matrix.RowSums();
        var (low, high) = (sums.Min(), sums.Max());
        if (high - low <= Precision * high)
            return high;
        if (IsSymmetric(matrix) && Lanczos(matrix, high) is { } largest)
            return largest;
        // rI - W has positive leading minors exactly when r is past the radius.
        return SparsePencil
            .AroundIdentity([matrix], execution)
            .Map(pencil => Least(r => pencil.IsPositive([r, -1]), low, high));
    }

    /// <summary>Transposing sorts the entries of each row.</summary>
    private static bool IsSymmetric(SparseMatrix matrix)
    {
        var flipped = matrix.Transpose();
        var sorted = flipped.Transpose();
        return Enumerable
            .Range(0, matrix.Rows)
            .All(row =>
                sorted.IndexesOf(row).SequenceEqual(flipped.IndexesOf(row))
                && sorted.ValuesOf(row).SequenceEqual(flipped.ValuesOf(row))
            );
    }

    /// <summary>Null if it does not settle. The largest Ritz value is right even after the vectors lose orthogonality.</summary>
    private static double? Lanczos(SparseMatrix matrix, double bound)
    {
        var (previous, current) = (
            new double[matrix.Rows],
            Enumerable.Repeat(1 / Math.Sqrt(matrix.Rows), matrix.Rows).ToArray()
        );
        var (tridiagonal, beside, estimate) = (new List<(double Diagonal, double Before)>(), 0.0, 0.0);
        bool IsPast(double value)
        {
            var pivot = 1.0;
            return tridiagonal.TrueForAll(row =>
                (pivot = value - row.Diagonal - row.Before * (row.Before / pivot)) > 0
            );
        }
        for (var step = 1; step <= MostSteps; step++)
        {
            var next = matrix.Times(current);
            Sums.AddScaled(next, previous, -beside);
            tridiagonal.Add((Sums.Dot(next, current), beside));
            Sums.AddScaled(next, current, -tridiagonal[^1].Diagonal);
            beside = Math.Sqrt(Sums.Dot(next, next));
            var isExhausted = beside <= 1e-12 * bound;
            if (isExhausted || step % StepsBetweenChecks == 0)
            {
                var earlier = estimate;
                estimate = Least(IsPast, 0, bound);
                if (isExhausted || estimate - earlier <= Precision * estimate)
                    return estimate;
            }
            foreach (ref var value in next.AsSpan())
                value /= beside;
            (previous, current) = (current, next);
        }
        return null;
    }

    /// <summary>The point from which a condition holds, by bisection.</summary>
    private static double Least(Func<double, bool> holds, double low, double high)
    {
        for (var step = 0; step < 52; step++)
            if ((low + high) / 2 is var middle && holds(middle))
                high = middle;
            else
                low = middle;
        return high;
    }
}
