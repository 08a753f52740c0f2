namespace PureEcon;

/// <summary>
/// The joint posterior mode of each top group's latent variables, by Newton's method. A leaf's rows read only the variables on
/// its path, so the Hessian is factored up the tree, at a cost linear in the groups. Every leaf holds a copy of its path.
/// </summary>
internal sealed class PosteriorModes(Integrand integrand, GroupTree tree, int capacity)
{
    private const int MaxSteps = 200;
    private const double Converged = 1e-9;

    // In prior standard deviations. A longer step can land where an exponential overflows.
    private const double LongestStep = 2;

    // The prior alone gives a curvature of one, so less than this means that the density is far from log-concave there.
    private const double LeastCurvature = 0.1;

    private readonly int size = integrand.Dimensions;
    private readonly int packed = Jet.Packed(integrand.Dimensions, 0);
    private readonly double[] factors = new double[capacity * Jet.Packed(integrand.Dimensions, 0)];
    private readonly double[] steps = new double[capacity * integrand.Dimensions];
    private readonly double[] taken = new double[capacity * integrand.Dimensions];
    private readonly double[] sums = new double[capacity];
    private readonly double[] values = new double[capacity];
    private readonly double[] best = new double[capacity];
    private readonly double[] lengths = new double[capacity];

    /// <summary>Writes each leaf's modes, and a packed lower triangle whose product with its transpose inverts the curvature on its path.</summary>
    public void Find(LatentRows rows, Block block, Span<double> modes, Span<double> roots)
    {
        modes[..(tree.Leaves * size)].Clear();
        Array.Clear(taken, 0, tree.Leaves * size);
        Array.Fill(best, double.NegativeInfinity, 0, tree.Counts[0]);
        for (var iteration = 0; iteration < MaxSteps; iteration++)
        {
            Linearize(rows, block, modes);
            Factor();
            Solve(steps, modes);
            if (Move(modes) < Converged)
                break;
        }
        Roots(roots);
    }

    /// <summary>Turns each leaf's sum over its rows into its path's part of the whole solution. The prior's gradient at some modes is added, if given.</summary>
    public void Solve(Span<double> right, ReadOnlySpan<double> modes)
    {
        for (var k = size - 1; k >= 0; k--)
        {
            var level = integrand.LevelOf[k];
            for (var group = 0; group < tree.Counts[level]; group++)
            {
                var leaf = tree.FirstLeaf[level][group];
                var own = right.Slice(leaf * size, size);
                own[k] -= modes.IsEmpty ? 0 : modes[leaf * size + k];
                for (var j = 0; j < k; j++)
                    own[j] -= factors[leaf * packed + Jet.Packed(k, j)] * own[k];
                if (Receiver(k, group) is >= 0 and var parent)
                    Sums.AddScaled(right.Slice(parent * size, k), own, 1);
            }
        }
        for (var k = 0; k < size; k++)
        for (var leaf = 0; leaf < tree.Leaves; leaf++)
        {
            var first = Representative(k, leaf);
            var value = right[first * size + k];
            if (first == leaf)
            {
                var row = factors.AsSpan(leaf * packed + Jet.Packed(k, 0), k + 1);
                value /= row[k];
                for (var j = 0; j < k; j++)
                    value -= row[j] * right[leaf * size + j];
            }
            right[leaf * size + k] = value;
        }
    }

    private void Linearize(LatentRows rows, Block block, ReadOnlySpan<double> modes)
    {
        for (var k = 0; k < size; k++)
            tree.Spread(modes[k..], size, rows.Slot(integrand.FirstDraw + k));
        var outputs = rows.Compute(integrand.Curvature, block);
        tree.Gather(outputs[0], 1, sums);
        for (var k = 0; k < size; k++)
            tree.Gather(outputs[1 + k], size, steps.AsSpan(k));
        for (var entry = 0; entry < packed; entry++)
            tree.Gather(outputs[1 + size + entry], packed, factors.AsSpan(entry));
        Array.Clear(values, 0, tree.Counts[0]);
        for (var leaf = 0; leaf < tree.Leaves; leaf++)
        {
            var value = sums[leaf];
            for (var k = 0; k < size; k++)
                value -= Representative(k, leaf) == leaf ? modes[leaf * size + k] * modes[leaf * size + k] / 2 : 0;
            values[tree.GroupOf[0][leaf]] += value;
        }
    }

    /// <summary>Eliminates the variables from the last up, leaving each one's pivot on the diagonal and its multipliers beside it.</summary>
    private void Factor()
    {
        foreach (ref var entry in factors.AsSpan(0, tree.Leaves * packed))
            entry = -entry;
        for (var k = size - 1; k >= 0; k--)
        {
            var level = integrand.LevelOf[k];
            for (var group = 0; group < tree.Counts[level]; group++)
            {
                var own = factors.AsSpan(tree.FirstLeaf[level][group] * packed, packed);
                var row = own.Slice(Jet.Packed(k, 0), k + 1);
                row[k] = Math.Max(row[k] + 1, LeastCurvature);
                for (var i = 0; i < k; i++)
                for (var j = 0; j <= i; j++)
                    own[Jet.Packed(i, j)] -= row[i] * row[j] / row[k];
                for (var j = 0; j < k; j++)
                    row[j] /= row[k];
                if (Receiver(k, group) is >= 0 and var parent)
                    Sums.AddScaled(factors.AsSpan(parent * packed, Jet.Packed(k, 0)), own, 1);
            }
        }
    }

    /// <summary>A top group whose last step did not help takes half of it back. Gives the longest move.</summary>
    private double Move(Span<double> modes)
    {
        Array.Clear(lengths, 0, tree.Counts[0]);
        for (var place = 0; place < tree.Leaves * size; place++)
        {
            ref var length = ref lengths[tree.GroupOf[0][place / size]];
            length = Math.Max(length, Math.Abs(steps[place]));
        }
        var longest = 0.0;
        for (var leaf = 0; leaf < tree.Leaves; leaf++)
        {
            var top = tree.GroupOf[0][leaf];
            var helped = values[top] >= best[top] - 1e-11 * Math.Abs(best[top]) && double.IsFinite(lengths[top]);
            best[top] = helped ? values[top] : best[top];
            for (var place = leaf * size; place < (leaf + 1) * size; place++)
            {
                taken[place] = helped ? steps[place] * Math.Min(1, LongestStep / lengths[top]) : taken[place] / 2;
                modes[place] += helped ? taken[place] : -taken[place];
                longest = Math.Max(longest, Math.Abs(taken[place]));
            }
        }
        return longest;
    }

    private void Roots(Span<double> roots)
    {
        for (var leaf = 0; leaf < tree.Leaves; leaf++)
        for (var k = 0; k < size; k++)
        {
            var own = roots.Slice(leaf * packed, packed);
            var multipliers = factors.AsSpan(Representative(k, leaf) * packed + Jet.Packed(k, 0), k + 1);
            var row = own.Slice(Jet.Packed(k, 0), k + 1);
            row.Clear();
            row[k] = 1 / Math.Sqrt(multipliers[k]);
            for (var j = 0; j < k; j++)
                Sums.AddScaled(row[..(j + 1)], own[Jet.Packed(j, 0)..], -multipliers[j]);
        }
    }

    /// <summary>The first leaf of the group that owns a variable on a leaf's path.</summary>
    private int Representative(int variable, int leaf) =>
        tree.FirstLeaf[integrand.LevelOf[variable]][tree.GroupOf[integrand.LevelOf[variable]][leaf]];

    /// <summary>The other leaf that takes over what is left of a group once its first variable is eliminated; negative if there is none.</summary>
    private int Receiver(int variable, int group)
    {
        var level = integrand.LevelOf[variable];
        if (level == 0 || integrand.LevelOf[variable - 1] == level)
            return -1;
        var parent = tree.FirstLeaf[level - 1][tree.ParentOf(level, group)];
        return parent == tree.FirstLeaf[level][group] ? -1 : parent;
    }
}
