using System.Numerics.Tensors;

namespace PureEcon;

/// <summary>
/// One thread's adaptive quadrature over the groups of a block. A leaf's nodes are <c>centre + root · z</c>. The root is lower
/// triangular, so an inner group's nodes follow those of the groups around it, which is exact when the model is linear.
/// </summary>
internal sealed class Posterior
{
    private const int MaxRounds = 40;
    private const int UndampedRounds = 8;
    private const double Settled = 1e-7;

    // A rule cannot see a spread much below the gaps between its nodes, so one round shrinks it by no more than this.
    private const double LeastScale = 0.25;

    private readonly Integrand integrand;
    private readonly Partition blocks;
    private readonly int size;
    private readonly int packed;
    private readonly double[] drawn;
    private readonly double[] mean;
    private readonly double[] spread;
    private Block block;

    public Posterior(Integrand integrand, ProductRule rule, Sample sample, Partition blocks)
    {
        var capacity = blocks.LargestBlock;
        (this.integrand, Rule, this.blocks, size, packed) = (
            integrand,
            rule,
            blocks,
            integrand.Dimensions,
            Jet.Packed(integrand.Dimensions, 0)
        );
        Tree = new(sample, integrand.Levels, capacity);
        Modes = new(integrand, Tree, capacity);
        (Centres, Roots, Logs, drawn) = (
            new double[capacity * size],
            new double[capacity * packed],
            new double[capacity],
            new double[capacity]
        );
        (mean, spread) = (new double[size], new double[packed]);
        (Conditional, Weights) = (
            [.. rule.Paths.Select(_ => Array.Empty<double>())],
            [.. rule.Paths.Select(_ => Array.Empty<double>())]
        );
    }

    public ProductRule Rule { get; }

    public GroupTree Tree { get; }

    public PosteriorModes Modes { get; }

    /// <summary>For each leaf, the centre of its path's variables.</summary>
    public double[] Centres { get; }

    /// <summary>For each leaf, a packed root of their covariance.</summary>
    public double[] Roots { get; }

    /// <summary>Each top group's log likelihood.</summary>
    public double[] Logs { get; }

    /// <summary>At each level, for each group and path of nodes, the posterior probability of the path's last part given the rest.</summary>
    public double[][] Conditional { get; }

    /// <summary>The same for the whole path.</summary>
    public double[][] Weights { get; }

    /// <summary>Places the nodes for a block, and integrates with them.</summary>
    public void Adapt(int number, LatentRows rows, QuadratureMethod method)
    {
        Load(number);
        if (method == QuadratureMethod.NonAdaptive)
            for (var leaf = 0; leaf < Tree.Leaves; leaf++)
            for (var k = 0; k < size; k++)
                Roots[leaf * packed + Jet.Packed(k, k)] = 1;
        else
            Modes.Find(rows, block, Centres, Roots);
        Integrate(rows);
        for (var round = 1; method == QuadratureMethod.MeanVariance && round < MaxRounds; round++)
        {
            if (!(Recentre(round <= UndampedRounds ? 1 : 0.5) > Settled))
                break;
            Integrate(rows);
        }
    }

    /// <summary>Puts one node's values of the latent variables in the rows' slots.</summary>
    public void SetNode(int node, LatentRows rows)
    {
        for (var k = 0; k < size; k++)
        {
            for (var leaf = 0; leaf < Tree.Leaves; leaf++)
                drawn[leaf] = ValueAt(leaf, k, node);
            Tree.Spread(drawn, 1, rows.Slot(integrand.FirstDraw + k));
        }
    }

    /// <summary>Computes the likelihoods and the posterior weights with the nodes where they are.</summary>
    public void Integrate(LatentRows rows)
    {
        for (var node = 0; node < Rule.Count; node++)
        {
            SetNode(node, rows);
            Tree.Gather(rows.Compute(integrand.Value, block)[0], Rule.Count, Conditional[^1].AsSpan(node));
        }
        for (var level = Tree.Levels - 1; level >= 0; level--)
            IntegrateLevel(level);
        Conditional[0].AsSpan(0, Tree.Counts[0] * Rule.Paths[0]).CopyTo(Weights[0]);
        for (var level = 1; level < Tree.Levels; level++)
        for (var group = 0; group < Tree.Counts[level]; group++)
        for (var above = 0; above < Rule.Paths[level - 1]; above++)
        {
            var start = group * Rule.Paths[level] + above * Rule.Branches[level];
            TensorPrimitives.Multiply(
                Conditional[level].AsSpan(start, Rule.Branches[level]),
                Weights[level - 1][Tree.ParentOf(level, group) * Rule.Paths[level - 1] + above],
                Weights[level].AsSpan(start)
            );
        }
    }

    private void Load(int number)
    {
        Tree.Load(block = blocks[number], blocks.GroupStarts);
        Array.Clear(Centres, 0, Tree.Leaves * size);
        Array.Clear(Roots, 0, Tree.Leaves * packed);
        for (var level = 0; level < Tree.Levels; level++)
            if (Tree.Counts[level] * Rule.Paths[level] is var length && Weights[level].Length < length)
                (Conditional[level], Weights[level]) = (new double[2 * length], new double[2 * length]);
    }

    private double ValueAt(int leaf, int variable, int node)
    {
        var (value, row) = (Centres[leaf * size + variable], leaf * packed + Jet.Packed(variable, 0));
        for (var j = 0; j <= variable; j++)
            value += Roots[row + j] * Rule.Coordinates[node * size + j];
        return value;
    }

    /// <summary>Turns a level's log likelihoods into conditional weights, and adds their log integrals to the level above.</summary>
    private void IntegrateLevel(int level)
    {
        var (paths, branches) = (Rule.Paths[level], Rule.Branches[level]);
        var (upper, upperPaths) = (level == 0 ? Logs : Conditional[level - 1], paths / branches);
        Array.Clear(upper, 0, Tree.Counts[Math.Max(level - 1, 0)] * upperPaths);
        for (var group = 0; group < Tree.Counts[level]; group++)
        {
            var logs = Conditional[level].AsSpan(group * paths, paths);
            var jacobian = AddPrior(level, Tree.FirstLeaf[level][group], logs);
            for (var above = 0; above < upperPaths; above++)
                upper[Tree.ParentOf(level, group) * upperPaths + above] +=
                    jacobian + Normalize(logs.Slice(above * branches, branches));
        }
    }

    /// <summary>Adds each node's weight and prior density, and gives the log of the volume that the root maps them to.</summary>
    private double AddPrior(int level, int leaf, Span<double> logs)
    {
        var (stride, volume) = (Rule.Count / logs.Length, 1.0);
        for (var k = 0; k < size; k++)
        {
            if (integrand.LevelOf[k] != level)
                continue;
            volume *= Roots[leaf * packed + Jet.Packed(k, k)];
            for (var path = 0; path < logs.Length; path++)
            {
                var value = ValueAt(leaf, k, path * stride);
                logs[path] += Rule.LogWeights[path * stride * size + k] - value * value / 2;
            }
        }
        return Math.Log(volume);
    }

    /// <summary>Turns logs into shares, and gives the log of their sum. A node so far out that the density is undefined has no share.</summary>
    private static double Normalize(Span<double> logs)
    {
        var largest = double.NegativeInfinity;
        foreach (var log in logs)
            largest = log > largest ? log : largest;
        foreach (ref var log in logs)
            log = log - largest > -700 ? log - largest : double.NegativeInfinity;
        FastKernels.Of<FastKernels.Exp>(logs, logs, logs, logs);
        var sum = Sums.Of(logs);
        var scale = sum > 0 ? 1 / sum : 0;
        foreach (ref var share in logs)
            share *= scale;
        return largest + Math.Log(sum);
    }

    /// <summary>Moves every leaf a share of the way to its posterior moments, and gives the largest gap in units of its spread.</summary>
    private double Recentre(double share)
    {
        var largest = 0.0;
        for (var leaf = 0; leaf < Tree.Leaves; leaf++)
        {
            Standardized(Weights[^1].AsSpan(leaf * Rule.Count, Rule.Count));
            for (var k = 0; k < size; k++)
            {
                largest = Math.Max(largest, Math.Abs(mean[k]));
                for (var j = 0; j <= k; j++)
                {
                    ref var gap = ref spread[Jet.Packed(k, j)];
                    largest = Math.Max(largest, Math.Abs(gap -= j == k ? 1 : 0));
                }
            }
            for (var k = 0; k < size; k++)
            {
                var row = Roots.AsSpan(leaf * packed + Jet.Packed(k, 0), k + 1);
                for (var j = 0; j <= k; j++)
                {
                    Centres[leaf * size + k] += share * row[j] * mean[j];
                    var change = 0.0;
                    for (var i = j; i <= k; i++)
                        change += row[i] * spread[Jet.Packed(i, j)];
                    row[j] += share * change;
                }
            }
        }
        return largest;
    }

    /// <summary>The posterior mean of the rule's own coordinates, and Cholesky's factor of their covariance.</summary>
    private void Standardized(ReadOnlySpan<double> weights)
    {
        for (var k = 0; k < size; k++)
        for (var j = 0; j <= k; j++)
        {
            var (first, second) = (0.0, 0.0);
            for (var node = 0; node < weights.Length; node++)
            {
                var weighted = weights[node] * Rule.Coordinates[node * size + k];
                (first, second) = (first + weighted, second + weighted * Rule.Coordinates[node * size + j]);
            }
            mean[k] = first;
            var rest = second - mean[k] * mean[j];
            for (var i = 0; i < j; i++)
                rest -= spread[Jet.Packed(k, i)] * spread[Jet.Packed(j, i)];
            spread[Jet.Packed(k, j)] =
                j == k ? Math.Sqrt(Math.Max(rest, LeastScale * LeastScale)) : rest / spread[Jet.Packed(j, j)];
        }
    }
}
