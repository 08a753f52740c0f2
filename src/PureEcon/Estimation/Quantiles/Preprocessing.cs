using System.Buffers;
using System.Runtime.CompilerServices;

namespace PureEcon;

/// <summary>
/// The preprocessing of Portnoy and Koenker (1997). A fit to a pilot sample tells on which side most rows will lie.
/// The rows far above it are replaced by their sum, and so are those far below. If each is still on its side of the
/// solution of that small problem, it is the solution of the whole.
/// </summary>
internal sealed class Preprocessing
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const double PilotTolerance = 1e-4;
    private const double StandardErrors = 3;
    private const int Probes = 8192;

    private readonly RowStream rows;

    // Each row's root leverage, to which the standard error of its fitted value is proportional.
    private readonly float[] spreads;
    private readonly RowTable pilot;

    public Preprocessing(RowStream rows, Triangle factor)
    {
        this.rows = rows;
        spreads = Spreads(rows, factor);
        pilot = DrawPilot();
    }

    public static bool Pays(RowStream rows) => rows.Rows > 2000 && rows.Rows > 4 * PilotSize(rows);

    /// <summary>The solution of the whole problem; null if too few rows can be set aside.</summary>
    public QuantileSolution? Solve(
        double quantile,
        double[] start,
        Func<RowTable, double[], QuantileSolution?> solve
    )
    {
        var guess = FrischNewton.Approach(pilot, quantile, start, PilotTolerance, rows.Execution);
        var distances = ArrayPool<float>.Shared.Rent(rows.Rows);
        Measure(guess, distances);
        var share = 2 * StandardErrors * Math.Sqrt(quantile * (1 - quantile) * guess.Length / PilotSize(rows));
        QuantileSolution? solution = null;
        while (solution is null && share < 0.5 && !rows.Execution.IsCancelled)
        {
            var near = MarkNearest(distances, share);
            var candidate = solve(Reduce(near, distances), guess);
            var misplaced = candidate is null
                ? rows.Rows
                : MarkMisplaced(candidate.Coefficients, distances, near.Length / 10);
            solution = misplaced == 0 ? candidate : null;
            share *= misplaced > near.Length / 10 ? 2 : 1.1;
        }
        ArrayPool<float>.Shared.Return(distances);
        return solution;
    }

    private static double PilotSize(RowStream rows) => Math.Pow((rows.Width - 1.0) * rows.Rows, 2.0 / 3);

    private static float[] Spreads(RowStream rows, Triangle factor)
    {
        var (spreads, whitener) = (new float[rows.Rows], factor.Whitener());
        double[][] axes =
        [
            .. Enumerable.Range(0, factor.Rank).Select(j => RowKernels.Padded([.. whitener.Row(j), 0])),
        ];
        rows.ForEach(
            [MethodImpl(Hot)]
            (table, block) =>
            {
                var work =
                    block.Count <= Partition.BlockRows
                        ? stackalloc double[2 * block.Count]
                        : new double[2 * block.Count];
                Span<double> along = work[..block.Count],
                    leverages = work[block.Count..];
                foreach (var axis in axes)
                {
                    RowKernels.Products(table, block.Count, axis, along);
                    System.Numerics.Tensors.TensorPrimitives.FusedMultiplyAdd<double>(
                        along,
                        along,
                        leverages,
                        leverages
                    );
                }
                for (var row = 0; row < block.Count; row++)
                    spreads[block.Start + row] = Math.Max((float)Math.Sqrt(leverages[row]), float.Epsilon);
            }
        );
        return spreads;
    }

    /// <summary>Rows are drawn in proportion to their spreads, and weighted back, so that no rare dummy is missed.</summary>
    [MethodImpl(Hot)]
    private RowTable DrawPilot()
    {
        var total = 0.0;
        foreach (var spread in spreads)
            total += spread;
        var (rate, draws, drawn) = (PilotSize(rows) / total, new Draws(0), new List<int>());
        for (var row = 0; row < spreads.Length; row++)
            if (draws.Uniform() < rate * spreads[row])
                drawn.Add(row);
        var table = new RowTable(drawn.Count, rows.Width, zeroed: false);
        rows.ForEach(
            (source, block) =>
            {
                var found = drawn.BinarySearch(block.Start);
                for (
                    var i = found < 0 ? ~found : found;
                    i < drawn.Count && drawn[i] < block.Start + block.Count;
                    i++
                )
                    source.Row(drawn[i] - block.Start).CopyTo(table.Row(i));
            }
        );
        RowKernels.Scale(table, [.. drawn.Select(row => 1 / Math.Min(1, rate * spreads[row]))]);
        return table;
    }

    /// <summary>Each row's residual over its spread, relative to a typical one so that a float can hold it.</summary>
    private void Measure(double[] guess, float[] distances)
    {
        var typical = Math.Max(pilot.Times([.. guess.Select(value => -value), 1]).Average(Math.Abs), 1e-200);
        rows.ForResiduals(
            guess,
            [MethodImpl(Hot)]
            (residuals, first) =>
            {
                for (var i = 0; i < residuals.Length; i++)
                    distances[first + i] = (float)(residuals[i] / (typical * spreads[first + i]));
            }
        );
    }

    /// <summary>A distance of zero marks a row as kept. This marks about a share of the rows, and lists all that are marked.</summary>
    [MethodImpl(Hot)]
    private int[] MarkNearest(float[] distances, double share)
    {
        var (draws, probed, near) = (new Draws(0, 1), new float[Probes], new List<int>());
        for (var i = 0; i < Probes; i++)
            probed[i] = Math.Abs(distances[draws.Below(rows.Rows)]);
        Array.Sort(probed);
        var (cutoff, count) = (probed[(int)(share * Probes)], rows.Rows);
        for (var row = 0; row < count; row++)
            if (Math.Abs(distances[row]) <= cutoff)
            {
                distances[row] = 0;
                near.Add(row);
            }
        return [.. near];
    }

    /// <summary>The kept rows, followed by the sum of those above and the sum of those below.</summary>
    private RowTable Reduce(int[] near, float[] distances)
    {
        var table = new RowTable(near.Length + 2, rows.Width, zeroed: false);
        var sums = rows.Accumulate(
            2 * table.Stride,
            [MethodImpl(Hot)]
            (partial, source, block) =>
            {
                var found = Array.BinarySearch(near, block.Start);
                var next = found < 0 ? ~found : found;
                for (var row = 0; row < block.Count; row++)
                {
                    var distance = distances[block.Start + row];
                    if (distance == 0)
                        source.Row(row).CopyTo(table.Row(next++));
                    else
                        Sums.AddScaled(
                            partial.AsSpan((distance < 0 ? 1 : 0) * table.Stride, table.Stride),
                            source.Row(row),
                            1
                        );
                }
            }
        );
        sums.CopyTo(table.Range(near.Length, 2));
        return table;
    }

    /// <summary>Counts the summed rows that are on the wrong side, and keeps them unless they are so many that the fit is wild.</summary>
    private int MarkMisplaced(double[] coefficients, float[] distances, int limit)
    {
        var misplaced = new List<int>();
        rows.ForResiduals(
            coefficients,
            [MethodImpl(Hot)]
            (residuals, first) =>
            {
                for (var i = 0; i < residuals.Length; i++)
                    if (residuals[i] * distances[first + i] < 0)
                        lock (misplaced)
                            misplaced.Add(first + i);
            }
        );
        if (misplaced.Count <= limit)
            misplaced.ForEach(row => distances[row] = 0);
        return misplaced.Count;
    }
}
