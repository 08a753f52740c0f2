namespace PureEcon.Learning;

/// <summary>A node as it was grown.</summary>
/// <param name="Rows">Its rows, each as often as its frequency or as it was drawn.</param>
/// <param name="Risk">The weighted squared error, or the weight misclassified, if it is a leaf.</param>
internal record struct GrownNode(double Rows, double Risk)
{
    /// <summary>The left child, which the right one follows; zero for a leaf.</summary>
    public int Left { get; init; }

    public int Column { get; init; }

    public double Cut { get; init; }

    /// <summary>How much its split lowers the squared error or the Gini impurity.</summary>
    public double Gain { get; init; }
}

/// <summary>A tree with a value at every node, so that it can be pruned.</summary>
internal sealed record GrownTree(GrownNode[] Nodes, double[] Values, int Width)
{
    public ReadOnlySpan<double> ValuesAt(int node) => Values.AsSpan(node * Width, Width);

    public int ChildOf(int node, double[][] columns, int row) =>
        Nodes[node].Left + (columns[Nodes[node].Column][row] > Nodes[node].Cut ? 1 : 0);

    /// <summary>Keeps only the splits that pass a test, and whose parents do.</summary>
    public GrownTree Pruned(Func<int, bool> keeps)
    {
        var (kept, nodes) = (new List<int> { 0 }, new List<GrownNode>());
        for (var i = 0; i < kept.Count; i++)
        {
            var node = Nodes[kept[i]];
            var splits = node.Left > 0 && keeps(kept[i]);
            nodes.Add(node with { Left = splits ? kept.Count : 0 });
            if (splits)
                kept.AddRange(node.Left, node.Left + 1);
        }
        return new([.. nodes], [.. kept.SelectMany(node => ValuesAt(node).ToArray())], Width);
    }

    /// <summary>Each column's gains, summed over its splits.</summary>
    public double[] Gains(int columns)
    {
        var gains = new double[columns];
        foreach (var node in Nodes)
            if (node.Left > 0)
                gains[node.Column] += node.Gain;
        return gains;
    }

    public Tree Compact()
    {
        var count = Nodes.Length;
        var tree = new Tree(new int[count], new double[count], new int[count], new double[(count + 1) / 2 * Width]);
        for (int i = 0, filled = 0; i < count; i++)
            if (Nodes[i] is { Left: > 0 } node)
                (tree.Columns[i], tree.Cuts[i], tree.Next[i]) = (node.Column, node.Cut, node.Left);
            else
            {
                ValuesAt(i).CopyTo(tree.Values.AsSpan(filled));
                (tree.Columns[i], tree.Next[i], filled) = (-1, filled, filled + Width);
            }
        return tree;
    }
}
