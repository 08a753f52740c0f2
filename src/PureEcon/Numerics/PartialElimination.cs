namespace PureEcon;

/// <summary>
/// A preconditioner for a sparse positive semidefinite matrix: Cholesky's method on the unknowns that have few
/// neighbours, and the diagonal for the rest. Chains and trees, on which plain iteration needs as many steps as
/// they are long, are solved exactly.
/// </summary>
internal sealed class PartialElimination
{
    private const int MaxNeighbours = 64;
    private const int FillPerEntry = 4;

    private readonly List<(int Unknown, int[] Neighbours, double[] Multipliers)> steps = [];
    private readonly double[] inversePivots;

    /// <summary>A pivot at or below its floor is zero: that unknown is not identified, and is held fixed.</summary>
    public PartialElimination(SparseMatrix matrix, double[] floors)
    {
        var (links, pivots) = Graph(matrix);
        var queue = new PriorityQueue<int, (int Neighbours, int Unknown)>(
            links.Select((own, row) => (row, (own!.Count, row)))
        );

        var fillLeft = (long)FillPerEntry * matrix.Entries + 1_000_000;
        while (fillLeft > 0 && queue.TryDequeue(out var unknown, out var key) && key.Neighbours <= MaxNeighbours)
        {
            if (links[unknown] is not { } own || own.Count != key.Neighbours)
                continue;
            links[unknown] = null;
            var (neighbours, entries) = (own.Keys.ToArray(), own.Values.ToArray());
            var multipliers = Array.ConvertAll(
                entries,
                entry => pivots[unknown] > floors[unknown] ? entry / pivots[unknown] : 0
            );
            for (var i = 0; i < neighbours.Length; i++)
            {
                var other = links[neighbours[i]]!;
                other.Remove(unknown);
                pivots[neighbours[i]] -= multipliers[i] * entries[i];
                fillLeft += other.Count;
                for (var j = 0; j < neighbours.Length; j++)
                    if (j != i)
                        other[neighbours[j]] = other.GetValueOrDefault(neighbours[j]) - multipliers[i] * entries[j];
                fillLeft -= other.Count;
                if (other.Count <= MaxNeighbours)
                    queue.Enqueue(neighbours[i], (other.Count, neighbours[i]));
            }
            steps.Add((unknown, neighbours, multipliers));
        }
        inversePivots = [.. pivots.Zip(floors, (pivot, floor) => pivot > floor ? 1 / pivot : 0)];
    }

    public void Apply(RowTable input, RowTable output)
    {
        input.Values.CopyTo(output.Values, 0);
        foreach (var (unknown, neighbours, multipliers) in steps)
            for (var i = 0; i < neighbours.Length; i++)
                Sums.AddScaled(output.Row(neighbours[i]), output.Row(unknown), -multipliers[i]);
        RowKernels.Scale(output, inversePivots);
        foreach (var (unknown, neighbours, multipliers) in Enumerable.Reverse(steps))
            for (var i = 0; i < neighbours.Length; i++)
                Sums.AddScaled(output.Row(unknown), output.Row(neighbours[i]), -multipliers[i]);
    }

    /// <summary>Mirrors the upper triangle, since rounding can leave an entry on one side only.</summary>
    private static (Dictionary<int, double>?[] Links, double[] Diagonal) Graph(SparseMatrix matrix)
    {
        Dictionary<int, double>[] links =
        [
            .. Enumerable.Range(0, matrix.Rows).Select(_ => new Dictionary<int, double>()),
        ];
        var diagonal = new double[matrix.Rows];
        for (var row = 0; row < matrix.Rows; row++)
        for (var i = 0; i < matrix.IndexesOf(row).Length; i++)
        {
            var (column, value) = (matrix.IndexesOf(row)[i], matrix.ValuesOf(row)[i]);
            if (column == row)
                diagonal[row] = value;
            else if (column > row)
                links[row][column] = links[column][row] = value;
        }
        return (links, diagonal);
    }
}
