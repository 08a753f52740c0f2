using System.Buffers;
using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>
/// The multifrontal factorization L D⁻¹ U of a pencil's member, without pivoting. Every number is a power series in one
/// parameter, cut after up to three terms, so that the results carry exact derivatives. A series is given term by term.
/// </summary>
internal sealed class FrontalFactor
{
    // Rows that take a pivot's row together, while it is in cache.
    private const int RowsTogether = 8;
    private const long ParallelWork = 1 << 20;

    private readonly SparsePencil pencil;
    private readonly int terms;

    // By front and term: each pivot's row of U, and its column of L, over the front's vertices.
    private readonly double[][][] upper;
    private readonly double[][][] lower;
    private readonly double[] logDeterminant = new double[3];

    private FrontalFactor(SparsePencil pencil, double[][] series, bool keep)
    {
        (this.pencil, terms) = (pencil, series.Length);
        var fronts = pencil.Fronts;
        (upper, lower) = (new double[fronts.Length][][], new double[fronts.Length][][]);
        var (open, places) = (new double[]?[]?[fronts.Length], new int[pencil.Size]);
        double[][] Opened(int index) => (open[index] ??= Rent(fronts[index].Size))!;
        for (var index = fronts.Length - 1; index >= 0 && (keep || IsPositive); index--)
        {
            var (front, dense) = (fronts[index], Opened(index));
            Assemble(front, dense, series, places);
            Eliminate(front, dense);
            if (keep)
                Keep(index, dense);
            if (front.Parent >= 0)
                PassOn(front, dense, Opened(front.Parent), fronts[front.Parent].Size);
            Return(dense);
            open[index] = null;
        }
    }

    /// <summary>Whether every pivot is positive.</summary>
    public bool IsPositive => double.IsFinite(logDeterminant[0]);

    public static FrontalFactor Of(SparsePencil pencil, double[][] series) => new(pencil, series, keep: true);

    /// <summary>The log determinant and two derivatives. It holds only a few fronts at a time.</summary>
    public static double[] LogDeterminantOf(SparsePencil pencil, double[][] series) =>
        new FrontalFactor(pencil, series, keep: false) is { IsPositive: true } factor
            ? factor.logDeterminant
            : [double.NaN, double.NaN, double.NaN];

    /// <summary>Solves the system, or its transpose, at the first term of the series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] right, bool transposed = false)
    {
        var (first, second) = transposed ? (upper, lower) : (lower, upper);
        var (fronts, x) = (pencil.Fronts, right.ToArray());
        for (var index = fronts.Length - 1; index >= 0; index--)
        for (var k = 0; k < fronts[index].Pivots; k++)
        {
            var at = fronts[index].Vertices;
            var column = first[index][0].AsSpan(k * at.Length, at.Length);
            var multiple = x[at[k]] / column[k];
            for (var j = k + 1; j < at.Length; j++)
                x[at[j]] -= column[j] * multiple;
        }
        for (var index = 0; index < fronts.Length; index++)
        for (var k = fronts[index].Pivots - 1; k >= 0; k--)
        {
            var at = fronts[index].Vertices;
            var row = second[index][0].AsSpan(k * at.Length, at.Length);
            var rest = x[at[k]];
            for (var j = k + 1; j < at.Length; j++)
                rest -= row[j] * x[at[j]];
            x[at[k]] = rest / row[k];
        }
        return x;
    }

    /// <summary>
    /// For each of the pencil's matrices and each term, the diagonal of the inverse times that matrix. The recurrence of
    /// Takahashi, Fagan and Chen (1973) needs the inverse only within the fronts.
    /// </summary>
    public double[][][] InverseDiagonals()
    {
        var (fronts, places) = (pencil.Fronts, new int[pencil.Size]);
        double[][][] diagonals = [.. pencil.Matrices.Select(_ => Series(pencil.Size))];
        var ancestors = new Stack<(int Index, double[][] Inverse)>();
        foreach (var (index, front) in fronts.Index())
        {
            while (ancestors.Count > 0 && ancestors.Peek().Index != front.Parent)
                Return(ancestors.Pop().Inverse);
            var (inverse, size) = (Rent(front.Size), front.Size);
            if (front.Parent >= 0)
                TakeOver(front, inverse, ancestors.Peek().Inverse, fronts[front.Parent].Size);
            for (var pivot = front.Pivots - 1; pivot >= 0; pivot--)
                Invert(index, pivot, inverse);
            foreach (var (matrix, diagonal) in diagonals.Index())
                pencil.VisitEntries(
                    front,
                    matrix,
                    places,
                    (row, column, value) =>
                    {
                        for (var term = 0; term < terms; term++)
                            diagonal[term][front.Vertices[column]] += inverse[term][column * size + row] * value;
                    }
                );
            ancestors.Push((index, inverse));
        }
        return diagonals;
    }

    private double[][] Series(int length) => [.. Enumerable.Range(0, terms).Select(_ => new double[length])];

    private double[][] Rent(int size)
    {
        var dense = new double[terms][];
        for (var term = 0; term < terms; term++)
            Array.Clear(dense[term] = ArrayPool<double>.Shared.Rent(size * size), 0, size * size);
        return dense;
    }

    private static void Return(double[][] dense) =>
        Array.ForEach(dense, term => ArrayPool<double>.Shared.Return(term));

    private void Assemble(Front front, double[][] dense, double[][] series, int[] places)
    {
        for (var matrix = 0; matrix < pencil.Matrices.Length; matrix++)
            pencil.VisitEntries(
                front,
                matrix,
                places,
                (row, column, value) =>
                {
                    for (var term = 0; term < terms; term++)
                        dense[term][row * front.Size + column] += series[term][matrix] * value;
                }
            );
    }

    private void Eliminate(Front front, double[][] dense)
    {
        var (size, pivots) = (front.Size, front.Pivots);
        for (var first = 0; first < pivots; first += RowsTogether)
            Reduce(dense, size, pivots, first, Math.Min(pivots, first + RowsTogether));
        var execution = (long)pivots * size * size < ParallelWork ? pencil.Execution.Nested : pencil.Execution;
        execution.ForRanges(
            size - pivots,
            RowsTogether,
            (first, end) => Reduce(dense, size, pivots, pivots + first, pivots + end)
        );
        for (var at = 0; at < pivots * size; at += size + 1)
        {
            var slope = terms > 1 ? dense[1][at] / dense[0][at] : 0;
            logDeterminant[0] += Math.Log(dense[0][at]);
            logDeterminant[1] += slope;
            logDeterminant[2] += terms > 2 ? 2 * dense[2][at] / dense[0][at] - slope * slope : 0;
        }
    }

    /// <summary>Takes from some rows their multiples of the earlier pivots' rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reduce(double[][] dense, int size, int pivots, int first, int end)
    {
        Span<double> multiple = stackalloc double[dense.Length];
        for (var k = 0; k < Math.Min(end, pivots); k++)
        for (var row = Math.Max(first, k + 1); row < end; row++)
        {
            var (target, source, rest) = (row * size + k, k * size + k, size - k - 1);
            for (var term = 0; term < dense.Length; term++)
            {
                multiple[term] = dense[term][target];
                for (var earlier = 0; earlier < term; earlier++)
                    multiple[term] -= multiple[earlier] * dense[term - earlier][source];
                multiple[term] /= dense[0][source];
                for (var own = 0; own <= term; own++)
                    if (multiple[own] != 0)
                        Sums.AddScaled(
                            dense[term].AsSpan(target + 1, rest),
                            dense[term - own].AsSpan(source + 1, rest),
                            -multiple[own]
                        );
            }
        }
    }

    private void Keep(int index, double[][] dense)
    {
        var (size, pivots) = (pencil.Fronts[index].Size, pencil.Fronts[index].Pivots);
        (upper[index], lower[index]) = (
            Array.ConvertAll(dense, term => term[..(pivots * size)]),
            Series(pivots * size)
        );
        for (var term = 0; term < terms; term++)
        for (var row = 0; row < size; row++)
        for (var k = 0; k < pivots; k++)
            lower[index][term][k * size + row] = dense[term][row * size + k];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PassOn(Front front, double[][] dense, double[][] parent, int parentSize)
    {
        var at = front.InParent;
        for (var term = 0; term < dense.Length; term++)
        for (var i = 0; i < at.Length; i++)
        {
            var source = dense[term].AsSpan((front.Pivots + i) * front.Size + front.Pivots, at.Length);
            var target = parent[term].AsSpan(at[i] * parentSize, parentSize);
            for (var j = 0; j < at.Length; j++)
                target[at[j]] += source[j];
        }
    }

    private static void TakeOver(Front front, double[][] inverse, double[][] parent, int parentSize)
    {
        var at = front.InParent;
        for (var term = 0; term < inverse.Length; term++)
        for (var i = 0; i < at.Length; i++)
        for (var j = 0; j < at.Length; j++)
            inverse[term][(front.Pivots + i) * front.Size + front.Pivots + j] = parent[term][
                at[i] * parentSize + at[j]
            ];
    }

    /// <summary>Fills in a pivot's row and column of the inverse Z, from UZ = D L⁻¹ and ZL = U⁻¹D, which are triangular.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(int index, int k, double[][] inverse)
    {
        var size = pencil.Fronts[index].Size;
        var (rows, columns, pivot, rest) = (upper[index], lower[index], k * size + k, size - k - 1);
        for (var term = 0; term < terms; term++)
        {
            var across = inverse[term].AsSpan(pivot + 1, rest);
            var corner = term == 0 ? 1.0 : 0;
            for (var i = k + 1; i < size; i++)
            {
                var down = 0.0;
                for (var own = 0; own <= term; own++)
                {
                    var known = inverse[term - own].AsSpan(i * size + k + 1, rest);
                    Sums.AddScaled(across, known, -rows[own][k * size + i] / rows[0][pivot]);
                    down -= Sums.Dot(known, columns[own].AsSpan(pivot + 1, rest));
                    down -= own > 0 ? inverse[term - own][i * size + k] * rows[own][pivot] : 0;
                }
                inverse[term][i * size + k] = down / rows[0][pivot];
                for (var own = 0; own <= term; own++)
                    corner -= rows[own][k * size + i] * inverse[term - own][i * size + k];
            }
            for (var own = 1; own <= term; own++)
            {
                Sums.AddScaled(
                    across,
                    inverse[term - own].AsSpan(pivot + 1, rest),
                    -rows[own][pivot] / rows[0][pivot]
                );
                corner -= rows[own][pivot] * inverse[term - own][pivot];
            }
            inverse[term][pivot] = corner / rows[0][pivot];
        }
    }
}
