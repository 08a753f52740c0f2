using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>All that a tree needs to predict. The root is node 0, and children come after their parent.</summary>
/// <param name="Columns">The regressor that each node splits on; negative for a leaf.</param>
/// <param name="Cuts">A row goes left if its value is at most this.</param>
/// <param name="Next">The left child, which the right one follows; for a leaf, where its values start.</param>
/// <param name="Values">The leaves' values.</param>
internal sealed record Tree(int[] Columns, double[] Cuts, int[] Next, double[] Values)
{
    /// <summary>Where the values of a row's leaf start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(double[][] columns, int row)
    {
        var node = 0;
        for (int column; (column = Columns[node]) >= 0; )
            node = Next[node] + (columns[column][row] > Cuts[node] ? 1 : 0);
        return Next[node];
    }

    /// <summary>The same for a block of rows. They go down a level at a time, so that one row's loads overlap another's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(double[][] columns, int start, Span<int> leaves)
    {
        var (splits, cuts, next) = (Columns, Cuts, Next);
        Span<int> moving = stackalloc int[leaves.Length];
        for (var i = 0; i < leaves.Length; i++)
            (moving[i], leaves[i]) = (i, 0);
        for (var count = splits[0] < 0 ? 0 : leaves.Length; count > 0; )
        {
            var still = 0;
            foreach (var i in moving[..count])
            {
                var node = leaves[i];
                leaves[i] = node = next[node] + (columns[splits[node]][start + i] > cuts[node] ? 1 : 0);
                moving[still] = i;
                still += splits[node] >= 0 ? 1 : 0;
            }
            count = still;
        }
        foreach (ref var leaf in leaves)
            leaf = next[leaf];
    }

    public bool IsConsistent(int columns, int width)
    {
        var nodes = Columns.Length;
        if (nodes == 0 || Cuts.Length != nodes || Next.Length != nodes)
            return false;
        for (var node = 0; node < nodes; node++)
            if (
                Columns[node] < 0
                    ? Next[node] < 0 || Next[node] > Values.Length - width
                    : Columns[node] >= columns || Next[node] <= node || Next[node] >= nodes - 1
            )
                return false;
        return true;
    }
}

/// <summary>The mean of some trees or, with a loss, the inverse link of a start plus their sum.</summary>
internal sealed record TreeRule(Tree[] Trees) : Rule
{
    public BoostingLoss? Loss { get; init; }

    public double Start { get; init; }

    protected override Func<BlockRule> Prepare() => () => Sum;

    protected override bool IsConsistent(int columns) => Trees.All(tree => tree.IsConsistent(columns, Width));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(double[][] columns, int start, int count, Span<double> predicted)
    {
        var width = Width;
        Span<int> leaves = stackalloc int[count];
        foreach (var tree in Trees)
        {
            tree.Find(columns, start, leaves);
            for (var i = 0; i < count; i++)
            for (var j = 0; j < width; j++)
                predicted[i * width + j] += tree.Values[leaves[i] + j];
        }
        foreach (ref var sum in predicted)
            sum = Loss is { } loss ? loss.Mean(Start + sum) : sum / Trees.Length;
    }
}
