using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace PureEcon;

/// <summary>
/// One thread's share of an integrated likelihood and its derivatives, with the nodes held still. A group's score is the
/// posterior mean of its complete-data score, and its Hessian the mean of theirs plus that score's variance (Louis 1982).
/// </summary>
internal sealed class LatentPass
{
    private readonly LatentObjective objective;
    private readonly IndexSystem system;
    private readonly int[] starts;
    private readonly Order order;
    private readonly (IndexBlock Indexes, LatentRows Rows) at;
    private readonly (IndexBlock Indexes, LatentRows Rows)? anchor;
    private readonly Posterior posterior;
    private readonly double[] rowWeights;
    private readonly double[][] expected;

    // The top groups' scores, and then each level's for each of its groups' paths.
    private readonly RowTable[] scores;

    public LatentPass(LatentObjective objective, Partition blocks, double[] point, Order order)
    {
        (this.objective, system, starts, this.order) = (
            objective,
            objective.System,
            objective.System.Starts,
            order
        );
        (IndexBlock, LatentRows) Open(double[] own)
        {
            var indexes = new IndexBlock(system, blocks, own);
            return (indexes, new(system.Sample, indexes.Values, indexes.Parameter, blocks.LargestBlock));
        }
        (at, anchor) = (Open(point), objective.Anchor is { } held ? Open(held) : null);
        posterior = new(objective.Integrand, objective.Rule, system.Sample, blocks);
        rowWeights = new double[blocks.LargestBlock];
        expected =
        [
            .. objective
                .Pairs.Take(order == Order.Hessian ? int.MaxValue : 0)
                .Select(_ => new double[blocks.LargestBlock]),
        ];
        scores = [.. Enumerable.Range(0, posterior.Tree.Levels + 1).Select(_ => new RowTable(0, system.Size))];
        (Totals, Variances, Curvatures) = (
            new double[1 + system.Size],
            GramKernel.Allocate(system.Size),
            new(system, objective.Products)
        );
    }

    /// <summary>The running log likelihood, and then the gradient.</summary>
    public double[] Totals { get; }

    public RowTable Variances { get; }

    public ProductSums Curvatures { get; }

    /// <summary>The weighted score of each top group of the last block.</summary>
    public RowTable Scores => scores[0];

    private GroupTree Tree => posterior.Tree;

    private Block Block => at.Indexes.Block;

    public void Add(int number)
    {
        at.Indexes.Load(number);
        anchor?.Indexes.Load(number);
        posterior.Adapt(number, (anchor ?? at).Rows, objective.Method);
        if (anchor is not null)
            posterior.Integrate(at.Rows);
        for (var top = 0; top < Tree.Counts[0]; top++)
            Totals[0] += WeightOf(0, top) * posterior.Logs[top];
        if (order == Order.Value)
            return;
        objective.Laplace?.Prepare(posterior, at.Rows, Block);
        Differentiate();
        for (var level = Tree.Levels - 1; level >= 0; level--)
            Average(level);
        for (var top = 0; top < Tree.Counts[0]; top++)
            Sums.AddScaled(Totals.AsSpan(1), Scores.Row(top), 1);
    }

    private double WeightOf(int level, int group) =>
        system.Sample.Weights?[Block.Start + Tree.Starts[Tree.FirstLeaf[level][group]]] ?? 1;

    /// <summary>Each leaf's score at each node, and the mean of each row's second derivatives.</summary>
    private void Differentiate()
    {
        var (nodes, indexes, table) = (
            posterior.Rule.Count,
            system.Indexes.Length,
            Cleared(Tree.Levels, Tree.Leaves * posterior.Rule.Count)
        );
        foreach (var sums in expected)
            Array.Clear(sums, 0, Block.Count);
        for (var node = 0; node < nodes; node++)
        {
            posterior.SetNode(node, at.Rows);
            var outputs = at.Rows.Compute(order == Order.Hessian ? objective.Hessian : objective.Gradient, Block);
            for (var index = 0; index < indexes; index++)
                AddScores(
                    index,
                    outputs[index],
                    table.Values.AsSpan(node * table.Stride + starts[index]),
                    nodes * table.Stride
                );
            if (expected.Length > 0)
                Tree.Spread(posterior.Weights[^1].AsSpan(node), nodes, rowWeights);
            for (var pair = 0; pair < expected.Length; pair++)
                Sums.AddWeighted(expected[pair].AsSpan(0, Block.Count), outputs[indexes + pair], rowWeights);
        }
        for (var pair = 0; pair < expected.Length; pair++)
        {
            var sums = expected[pair].AsSpan(0, Block.Count);
            if (system.Sample.Weights is { } weights)
                TensorPrimitives.Multiply(sums, weights.AsSpan(Block.Start, Block.Count), sums);
            at.Indexes.Add(objective.Products[pair], sums, Curvatures.Tables[pair]);
        }
    }

    private void AddScores(int index, double[] slopes, Span<double> target, int stride)
    {
        if (system.Indexes[index].IsScalar)
        {
            Tree.Gather(slopes, stride, target);
            return;
        }
        var (regressors, size) = (at.Indexes.Regressors(index), system.Indexes[index].Size);
        for (var leaf = 0; leaf < Tree.Leaves; leaf++)
        {
            var own = target.Slice(leaf * stride, size);
            for (var row = Tree.Starts[leaf]; row < Tree.Starts[leaf + 1]; row++)
                Sums.AddScaled(own, regressors.Row(row), slopes[row]);
        }
    }

    /// <summary>Adds a level's mean scores, given the nodes above, to the level above, and their variance to the Hessian.</summary>
    private void Average(int level)
    {
        var (paths, branches, own) = (
            posterior.Rule.Paths[level],
            posterior.Rule.Branches[level],
            scores[level + 1]
        );
        var upper = Cleared(level, Tree.Counts[Math.Max(level - 1, 0)] * (paths / branches));
        Span<double> mean = stackalloc double[own.Stride];
        for (var group = 0; group < Tree.Counts[level]; group++)
        for (var above = 0; above < paths / branches; above++)
        {
            var (first, weight) = (group * paths + above * branches, WeightOf(level, group));
            mean.Clear();
            for (var path = first; path < first + branches; path++)
                if (posterior.Conditional[level][path] is > 0 and var share)
                    Sums.AddScaled(mean, own.Row(path), share);
                else
                    own.Row(path).Clear();
            Sums.AddScaled(
                upper.Row(Tree.ParentOf(level, group) * (paths / branches) + above),
                mean,
                level == 0 ? weight : 1
            );
            for (var path = first; path < first + branches && order == Order.Hessian; path++)
            {
                var (root, centre) = (Math.Sqrt(weight * posterior.Weights[level][path]), 0);
                foreach (ref var lane in own.Vectors(path))
                    lane = root * (lane - Vector256.Create<double>(mean[(4 * centre++)..]));
            }
        }
        if (order == Order.Hessian)
            GramKernel.Add(own, Tree.Counts[level] * paths, Variances);
    }

    private RowTable Cleared(int tier, int rows)
    {
        if (scores[tier].Rows < rows)
            scores[tier] = new(2 * rows, system.Size);
        scores[tier].Range(0, rows).Clear();
        return scores[tier];
    }
}
