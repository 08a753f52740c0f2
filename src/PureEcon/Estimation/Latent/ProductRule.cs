namespace PureEcon;

/// <summary>A Gauss-Hermite rule in several dimensions. The first changes slowest, so the nodes that share the upper levels' values are consecutive.</summary>
internal sealed class ProductRule
{
    public ProductRule(int points, Integrand integrand)
    {
        var (rule, size) = (GaussRule.Hermite(points), integrand.Dimensions);
        Count = (int)Math.Pow(points, size);
        int Digit(int node, int dimension) => node / (int)Math.Pow(points, size - 1 - dimension) % points;
        double[] Over(Func<int, double> ofDigit) =>
            [.. Enumerable.Range(0, Count * size).Select(place => ofDigit(Digit(place / size, place % size)))];
        Coordinates = Over(digit => rule.Nodes[digit]);
        LogWeights = Over(digit => Math.Log(rule.Weights[digit]) + rule.Nodes[digit] * rule.Nodes[digit] / 2);
        Branches = [.. integrand.Levels.Select(level => (int)Math.Pow(points, level.Dimensions))];
        Paths = [.. Branches.Select((_, level) => Branches.Take(level + 1).Aggregate((a, b) => a * b))];
    }

    public int Count { get; }

    /// <summary>For each node, its coordinates.</summary>
    public double[] Coordinates { get; }

    /// <summary>For each coordinate, the log of its weight over the normal kernel there.</summary>
    public double[] LogWeights { get; }

    /// <summary>The number of nodes in each level's own dimensions.</summary>
    public int[] Branches { get; }

    /// <summary>The number in the dimensions down to each level.</summary>
    public int[] Paths { get; }
}
