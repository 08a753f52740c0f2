using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>The distance between two clusters.</summary>
public enum Linkage
{
    /// <summary>Twice the rise in the within sum of squares if they are joined, so that for two rows it is their squared distance.</summary>
    Ward,

    /// <summary>The least Euclidean distance between their rows.</summary>
    Nearest,

    /// <summary>The greatest.</summary>
    Farthest,

    /// <summary>The mean over all pairs of their rows.</summary>
    Average,

    /// <summary>The mean of the distances to the two clusters that one was made from, whatever their sizes.</summary>
    WeightedAverage,
}

/// <summary>The joining of the clusters that hold two points.</summary>
internal readonly record struct Join(int First, int Second, double Height);

/// <summary>Joins points into one cluster by following chains of nearest neighbours (Murtagh 1983), in time n².</summary>
internal sealed class Agglomeration
{
    private readonly Linkage linkage;
    private readonly double[] sizes;
    private readonly double[][] centres;

    // The lower triangle of distances. Ward's need none, since they follow from the centres.
    private readonly double[][] distances;

    private Agglomeration(PointCloud cloud, Linkage linkage)
    {
        (this.linkage, sizes) = (linkage, [.. cloud.Weights]);
        centres = Array.ConvertAll(cloud.Coordinates, point => point.ToArray());
        distances = new double[linkage == Linkage.Ward ? 0 : cloud.Count][];
        cloud.Sample.Execution.ForEach(
            distances.Length,
            i =>
                distances[i] = Array.ConvertAll(
                    centres[..i],
                    other => Math.Sqrt(Points.SquaredDistance(centres[i], other))
                )
        );
    }

    /// <summary>The joins, from the lowest up.</summary>
    public static Fin<Join[]> Of(PointCloud cloud, Linkage linkage)
    {
        var limit = linkage == Linkage.Ward ? 100_000 : 15_000;
        if (cloud.Count > limit)
            return new LimitExceeded(
                $"The number of distinct rows for the linkage {linkage}",
                limit,
                "Cluster a sample of them, or use KMeans."
            );
        var state = new Agglomeration(cloud, linkage);
        var (active, chain, joins) = (Enumerable.Range(0, cloud.Count).ToList(), new List<int>(), new List<Join>());
        while (active.Count > 1)
        {
            if (cloud.Sample.Execution.IsCancelled)
                return new Cancelled();
            if (chain.Count == 0)
                chain.Add(active[0]);
            var (last, before) = (chain[^1], chain.Count > 1 ? chain[^2] : -1);
            var (nearest, height) = state.NearestTo(last, before, active);
            if (nearest != before)
            {
                chain.Add(nearest);
                continue;
            }
            chain.RemoveRange(chain.Count - 2, 2);
            active.Remove(last);
            state.Absorb(before, last, active);
            joins.Add(new(before, last, height));
        }
        return joins.OrderBy(join => join.Height).ToArray();
    }

    /// <summary>The clusters that all but the last few joins make.</summary>
    public static Grouping Cut(Join[] joins, int clusters)
    {
        int[] parents = [.. Enumerable.Range(0, joins.Length + 1)];
        int Root(int point)
        {
            while (parents[point] != point)
                point = parents[point] = parents[parents[point]];
            return point;
        }
        foreach (var join in joins[..^(clusters - 1)])
            parents[Root(join.Second)] = Root(join.First);
        return Grouping.Of([.. Enumerable.Range(0, parents.Length).Select(point => (double)Root(point))]);
    }

    /// <summary>The chain's previous cluster wins a tie, so that a chain never loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Cluster, double Distance) NearestTo(int cluster, int before, List<int> active)
    {
        var (nearest, least) = (before, before < 0 ? double.PositiveInfinity : Between(cluster, before));
        foreach (var other in active)
            if (other != cluster && Between(cluster, other) is var distance && distance < least)
                (nearest, least) = (other, distance);
        return (nearest, least);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Between(int a, int b) =>
        linkage == Linkage.Ward
            ? 2 * (sizes[a] * sizes[b]) / (sizes[a] + sizes[b]) * Points.SquaredDistance(centres[a], centres[b])
            : distances[Math.Max(a, b)][Math.Min(a, b)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Absorb(int into, int gone, List<int> active)
    {
        var share = sizes[gone] / (sizes[into] += sizes[gone]);
        for (var j = 0; j < centres[into].Length; j++)
            centres[into][j] += share * (centres[gone][j] - centres[into][j]);
        if (linkage == Linkage.Ward)
            return;
        foreach (var other in active)
        {
            if (other == into)
                continue;
            var (own, added) = (Between(into, other), Between(gone, other));
            distances[Math.Max(into, other)][Math.Min(into, other)] = linkage switch
            {
                Linkage.Nearest => Math.Min(own, added),
                Linkage.Farthest => Math.Max(own, added),
                Linkage.Average => own + share * (added - own),
                _ => (own + added) / 2,
            };
        }
    }
}
