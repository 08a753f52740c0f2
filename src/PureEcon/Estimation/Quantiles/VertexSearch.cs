using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Dense = MathNet.Numerics.LinearAlgebra.Double;

namespace PureEcon;

/// <summary>
/// The simplex method of Barrodale and Roberts (1973), from the vertex nearest to given coefficients. A vertex fits
/// as many rows exactly as there are regressors. Further rows that it fits are put on one side or the other by an
/// infinitesimal random change of the outcome, so that tied data cannot make the search cycle.
/// </summary>
/// <param name="rows">The regressors, and then the outcome.</param>
/// <param name="quantile">Between 0 and 1.</param>
/// <param name="magnitudes">A bound on each regressor's sum of absolute values, by which rounding error is judged.</param>
internal sealed class VertexSearch(RowTable rows, double quantile, double[] magnitudes)
{
    /// <summary>A residual is zero when it is at most this share of the terms that it is the sum of.</summary>
    public const double Rounding = 1e-11;

    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const double SlopeRounding = 1e-14;
    private const double IndependentShare = 1e-7;

    private readonly int count = magnitudes.Length;
    private readonly double[] lengths = LengthsOf(rows, magnitudes);
    private readonly double[] residuals = new double[rows.Rows];
    private readonly double[] work = new double[rows.Rows];

    // The residuals of the infinitesimal change, in the rows whose own residual is zero.
    private readonly Dictionary<int, double> ties = [];

    public static int MaxPivots(int regressors) => 1000 + 200 * regressors;

    /// <summary>An optimal vertex; null if the regressors are collinear, the pivots run out or the work is cancelled.</summary>
    public QuantileSolution? From(double[] start, Execution execution)
    {
        if (NearestBasis(start) is not { } basis)
            return null;
        Array.Fill(work, 1);
        var totals = SumOfRows(work);
        for (var pivot = 0; pivot < MaxPivots(count) && !execution.IsCancelled; pivot++)
        {
            var (coefficients, inverse) = Interpolate(basis);
            if (!inverse.IsFinite)
                return null;
            FindResiduals(basis, coefficients, inverse);
            var edges = Edges(basis, inverse);
            var steepest = edges.MinBy(edge => edge.Slope)!;
            // Among equal optima the one with the lowest mean fit is taken, as the limit from lower quantiles.
            var descent =
                steepest.Slope < 0 ? steepest : edges.Find(edge => edge.Slope == 0 && edge.Lowers(totals));
            if (descent is null)
                return new(coefficients, IsUnique: steepest.Slope > 0);
            if (EndOf(descent) is not { } entering)
                return null;
            basis[descent.Leaving] = entering;
        }
        return null;
    }

    /// <summary>The rows nearest to the fit, skipping each that the earlier ones span.</summary>
    [MethodImpl(Hot)]
    private int[]? NearestBasis(double[] start)
    {
        RowKernels.Products(rows, rows.Rows, QuantileRows.ResidualWeights(start), work);
        for (var row = 0; row < work.Length; row++)
            work[row] = lengths[row] > 0 ? Math.Abs(work[row]) / lengths[row] : double.PositiveInfinity;
        var (basis, axes) = (new List<int>(), new List<double[]>());
        var rest = new double[count];
        foreach (var row in SmallestFirst(work))
        {
            for (var j = 0; j < count; j++)
                rest[j] = rows[row, j] / magnitudes[j] / lengths[row];
            foreach (var axis in axes)
                Sums.AddScaled(rest, axis, -Sums.Dot(rest, axis));
            var norm = Math.Sqrt(Sums.Dot(rest, rest));
            if (!(norm > IndependentShare))
                continue;
            basis.Add(row);
            axes.Add(Array.ConvertAll(rest, value => value / norm));
            if (basis.Count == count)
                return [.. basis];
        }
        return null;
    }

    /// <summary>The coefficients that fit the basis, and the change in them that raises each of its rows by one.</summary>
    private (double[] Coefficients, Matrix Inverse) Interpolate(int[] basis)
    {
        var factors = Dense.DenseMatrix.Create(count, count, (i, j) => rows[basis[i], j]).LU();
        double[] Solve(Func<int, double> right) => factors.Solve(Dense.DenseVector.Create(count, right)).ToArray();
        return (
            Solve(i => rows[basis[i], count]),
            Matrix.OfRows([.. Enumerable.Range(0, count).Select(raised => Solve(i => i == raised ? 1 : 0))], count)
        );
    }

    [MethodImpl(Hot)]
    private void FindResiduals(int[] basis, double[] coefficients, Matrix inverse)
    {
        double Nudge(int row) => new Draws(0, row).Uniform() * lengths[row];
        var nudged = inverse.Transpose().Times(Array.ConvertAll(basis, Nudge));
        var size = SizeOf(coefficients);
        RowKernels.Products(rows, rows.Rows, QuantileRows.ResidualWeights(coefficients), residuals);
        ties.Clear();
        for (var row = 0; row < residuals.Length; row++)
            if (Math.Abs(residuals[row]) <= Rounding * size * lengths[row])
                (residuals[row], ties[row]) = (0, Nudge(row) - Sums.Dot(nudged, rows.Row(row)));
        foreach (var row in basis)
            (residuals[row], ties[row]) = (0, 0);
    }

    /// <summary>The ways to free one row of the basis, upwards or downwards, with the objective's slope along each.</summary>
    [MethodImpl(Hot)]
    private List<Edge> Edges(int[] basis, Matrix inverse)
    {
        for (var row = 0; row < work.Length; row++)
            work[row] = SideOf(row) < 0 ? quantile - 1 : quantile;
        foreach (var row in basis)
            work[row] = 0;
        var (pull, sizes) = (inverse.Times(SumOfRows(work)), inverse.Abs().Times(magnitudes));
        var edges = new List<Edge>();
        for (var leaving = 0; leaving < count; leaving++)
        {
            var up = inverse.Row(leaving).ToArray();
            var noise = SlopeRounding * sizes[leaving];
            double Rounded(double slope) => Math.Abs(slope) <= noise ? 0 : slope;
            edges.Add(new(leaving, up, Rounded(1 - quantile - pull[leaving]), noise));
            edges.Add(
                new(leaving, Array.ConvertAll(up, value => -value), Rounded(quantile + pull[leaving]), noise)
            );
        }
        return edges;
    }

    /// <summary>Each row that the fit crosses adds to the slope. The one that ends the descent enters the basis.</summary>
    [MethodImpl(Hot)]
    private int? EndOf(Edge edge)
    {
        var direction = RowKernels.Padded([.. edge.Direction, 0]);
        var size = SizeOf(edge.Direction);
        RowKernels.Products(rows, rows.Rows, direction, work);
        for (var row = 0; row < work.Length; row++)
        {
            var (rise, side) = (work[row], SideOf(row));
            var crosses = Math.Abs(rise) > Rounding * size * lengths[row] && Math.Sign(rise) == Math.Sign(side);
            // Tied rows are crossed before all others, so their distances are mapped in order to negative numbers.
            work[row] =
                !crosses ? double.PositiveInfinity
                : residuals[row] == 0 ? -rise / side
                : side / rise;
        }
        var slope = edge.Slope;
        foreach (var row in SmallestFirst(work))
        {
            slope += Math.Abs(Sums.Dot(direction, rows.Row(row)));
            if (slope >= -edge.Noise)
                return row;
        }
        return null;
    }

    private double SideOf(int row) => residuals[row] != 0 ? residuals[row] : ties.GetValueOrDefault(row);

    private double SizeOf(double[] coefficients) =>
        coefficients.Select((value, j) => Math.Abs(value) * magnitudes[j]).Max();

    private double[] SumOfRows(double[] weights)
    {
        var sums = new double[rows.Stride];
        RowKernels.AddWeighted(rows, weights, MemoryMarshal.Cast<double, Vector256<double>>(sums.AsSpan()));
        return sums[..count];
    }

    [MethodImpl(Hot)]
    private static double[] LengthsOf(RowTable rows, double[] magnitudes)
    {
        var (lengths, units) = (new double[rows.Rows], Array.ConvertAll(magnitudes, size => 1 / size));
        for (var row = 0; row < lengths.Length; row++)
        for (var j = 0; j < units.Length; j++)
            lengths[row] += Math.Abs(rows[row, j]) * units[j];
        return lengths;
    }

    /// <summary>The positions of the finite keys, in order. Few are usually read, so they are found in growing batches.</summary>
    private static IEnumerable<int> SmallestFirst(double[] keys)
    {
        for (long given = 0, batch = 64; given < keys.Length; given = batch, batch *= 16)
            foreach (var position in Smallest(keys, batch).Skip((int)given))
                yield return position;
    }

    [MethodImpl(Hot)]
    private static int[] Smallest(double[] keys, long batch)
    {
        var (kept, bar) = (new PriorityQueue<int, (double, int)>(), double.PositiveInfinity);
        for (var position = 0; position < keys.Length; position++)
        {
            if (!(keys[position] < bar))
                continue;
            kept.Enqueue(position, (-keys[position], -position));
            if (kept.Count > batch)
                bar = keys[kept.Dequeue()];
        }
        var positions = new int[kept.Count];
        while (kept.Count > 0)
            positions[kept.Count - 1] = kept.Dequeue();
        return positions;
    }

    private sealed record Edge(int Leaving, double[] Direction, double Slope, double Noise)
    {
        public bool Lowers(double[] totals) => Sums.Dot(totals, Direction) < -1000 * Noise;
    }
}
