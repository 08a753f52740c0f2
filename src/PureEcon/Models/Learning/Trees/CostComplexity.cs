namespace PureEcon.Learning;

/// <summary>Weakest-link pruning: for each split of a tree, the cost of a leaf at which it goes.</summary>
internal sealed record CostComplexity(GrownTree Tree, double[] Costs)
{
    // Costs that are equal ratios of different sums differ by rounding.
    private const double Tie = 1e-10;

    /// <summary>
    /// A split is worth the best average gain of any subtree that it heads. So from the leaves up, each split takes in the
    /// groups of splits below it for as long as they raise its average.
    /// </summary>
    public static CostComplexity Of(GrownTree tree)
    {
        var nodes = tree.Nodes;
        var costs = new double[nodes.Length];
        var groups = new PriorityQueue<(double Gain, int Splits), double>?[nodes.Length];
        for (var i = nodes.Length - 1; i >= 0; i--)
        {
            if (nodes[i].Left is not (> 0 and var left))
                continue;
            var (larger, smaller) = (groups[left] ?? new(), groups[left + 1] ?? new());
            if (larger.Count < smaller.Count)
                (larger, smaller) = (smaller, larger);
            larger.EnqueueRange(smaller.UnorderedItems);
            var (gain, splits) = (Fall(nodes, i), 1);
            while (larger.TryPeek(out var best, out _) && best.Gain / best.Splits > gain / splits)
                (gain, splits) = (gain + best.Gain, splits + larger.Dequeue().Splits);
            costs[i] = gain > Tie * nodes[i].Risk ? gain / splits : 0;
            larger.Enqueue((gain, splits), -gain / splits);
            (groups[i], groups[left], groups[left + 1]) = (larger, null, null);
        }
        for (var i = 0; i < nodes.Length; i++)
            if (nodes[i].Left is > 0 and var left)
                (costs[left], costs[left + 1]) = (
                    Math.Min(costs[left], costs[i]),
                    Math.Min(costs[left + 1], costs[i])
                );
        return new(tree, costs);
    }

    public GrownTree At(double complexity) =>
        Tree.Pruned(node => Exceeds(Costs[node], complexity * Tree.Nodes[0].Risk));

    /// <summary>The nested subtrees, from the root alone to the smallest that fits as well as the whole tree.</summary>
    public Subtree[] Path(double totalWeight)
    {
        var (root, path) = (Tree.Nodes[0].Risk, new List<Subtree>());
        var (risk, leaves, last) = (root, 1, double.PositiveInfinity);
        foreach (
            var node in Enumerable.Range(0, Costs.Length).Where(i => Costs[i] > 0).OrderByDescending(i => Costs[i])
        )
        {
            if (Exceeds(last, Costs[node]))
                path.Add(new((last = Costs[node]) / root, leaves, risk / totalWeight));
            (risk, leaves) = (risk - Fall(Tree.Nodes, node), leaves + 1);
        }
        return [.. path, new(0, leaves, Math.Max(risk, 0) / totalWeight)];
    }

    /// <summary>The weighted sums of some rows' losses and of their squares, with the tree pruned at each of some descending costs.</summary>
    public (double[] Losses, double[] Squares) Score(TrainingRows data, IEnumerable<int> rows, double[] costs)
    {
        // A node predicts a row over a run of the costs, so only the changes at the ends of runs are recorded.
        var (losses, squares) = (new double[costs.Length + 1], new double[costs.Length + 1]);
        var firstSplit = Array.ConvertAll(Costs, cost => FirstBelow(costs, cost));
        foreach (var row in rows)
            for (int node = 0, from = 0; ; node = Tree.ChildOf(node, data.Columns, row))
            {
                var (to, loss) = (firstSplit[node], data.Loss(row, Tree.ValuesAt(node)));
                var amount = to == from ? 0 : data.Weights[row] * loss;
                (losses[from], squares[from]) = (losses[from] + amount, squares[from] + amount * loss);
                (losses[to], squares[to]) = (losses[to] - amount, squares[to] - amount * loss);
                if ((from = to) == costs.Length)
                    break;
            }
        for (var i = 1; i < costs.Length; i++)
            (losses[i], squares[i]) = (losses[i] + losses[i - 1], squares[i] + squares[i - 1]);
        return (losses[..^1], squares[..^1]);
    }

    private static bool Exceeds(double cost, double other) => cost > other * (1 + Tie);

    private static double Fall(GrownNode[] nodes, int node) =>
        nodes[node].Risk - nodes[nodes[node].Left].Risk - nodes[nodes[node].Left + 1].Risk;

    private static int FirstBelow(double[] descending, double cost)
    {
        var (low, high) = (0, descending.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Exceeds(cost, descending[middle]) ? (low, middle) : (middle + 1, high);
        }
        return low;
    }
}
