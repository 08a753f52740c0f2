using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>Clusters whose rows are each nearest to their own cluster's mean, by Lloyd's iteration from the best of several starts.</summary>
public sealed record KMeans(Terms Variables, int Clusters) : UnsupervisedModel<ClusterFit>(Variables)
{
    private const int MaxIterations = 10_000;

    /// <summary>Measures each variable in standard deviations.</summary>
    public bool Standardize { get; init; }

    /// <summary>The number of random starts, each spread out by the rule of Arthur and Vassilvitskii (2007).</summary>
    public int Starts { get; init; } = 10;

    /// <summary>A variable whose groups' means are the only start.</summary>
    public string? StartGroups { get; init; }

    /// <summary>The seed of the starts.</summary>
    public long Seed { get; init; }

    internal override string Title => "K-means clustering";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency, WeightKind.Analytic];

    private protected override IEnumerable<string> Groups => StartGroups is null ? [] : [StartGroups];

    private protected override Fin<ClusterFit> Learn(Sample sample, Design design, Binder binder) =>
        from cloud in PointCloud.Of(sample, design, binder, Standardize)
        from _ in Require.All(cloud.CheckClusters(Clusters), Require.AtLeast(nameof(Starts), Starts, 1))
        from best in StartGroups is null
            ? BestOfStarts(cloud)
            : GroupMeans(cloud).Bind(centres => Iterate(cloud, centres))
        let clusters = cloud.BySize(best)
        select new ClusterFit(
            this,
            cloud,
            clusters,
            new(Points.Transposed(cloud.Centres(clusters)), [.. Enumerable.Range(0, Clusters)], cloud.Scale)
        );

    private Fin<Grouping> BestOfStarts(PointCloud cloud)
    {
        var (best, least) = (default(Fin<Grouping>), double.NaN);
        var execution = cloud.Sample.Execution;
        execution.Reduce(
            Starts,
            () => new StrongBox<Fin<Grouping>>(),
            (found, start) =>
                found.Value = execution.IsCancelled
                    ? new Cancelled()
                    : Iterate(cloud, Spread(cloud, new(Seed, start))),
            (found, start) =>
            {
                var squares = found.Value.Map(cloud.WithinSquares).IfFail(double.PositiveInfinity);
                if (start == 0 || squares < least * (1 - 1e-12))
                    (best, least) = (found.Value, squares);
            }
        );
        return execution.IsCancelled ? new Cancelled() : best;
    }

    private Fin<double[][]> GroupMeans(PointCloud cloud)
    {
        var groups = Ordering.Group(cloud.Sample.Rows, cloud.Sample.Data[StartGroups!]);
        var everyRow = new PointCloud(
            cloud.Sample,
            cloud.Design,
            cloud.Scale,
            Grouping.Separate(cloud.Sample.Count),
            Array.ConvertAll(cloud.Rows.Codes, point => cloud.Coordinates[point])
        );
        return groups.Count == Clusters
            ? everyRow.Centres(groups)
            : new InvalidVariable(
                StartGroups!,
                Invariant($"'{StartGroups}' has {groups.Count} groups, and there are {Clusters} clusters."),
                "Give it one group for each cluster."
            );
    }

    /// <summary>Each centre is a point, drawn in proportion to its squared distance from the nearest centre so far.</summary>
    private double[][] Spread(PointCloud cloud, Draws draws)
    {
        var centres = new double[Clusters][];
        double[] chances = [.. cloud.Weights];
        for (var j = 0; j < Clusters; j++)
        {
            var (left, drawn) = (draws.Uniform() * Sums.Of(chances), 0);
            while (drawn < chances.Length - 1 && (left -= chances[drawn]) > 0)
                drawn++;
            centres[j] = cloud.Coordinates[drawn];
            for (var i = 0; i < chances.Length; i++)
                chances[i] = Math.Min(
                    j == 0 ? double.PositiveInfinity : chances[i],
                    cloud.Weights[i] * Points.SquaredDistance(cloud.Coordinates[i], centres[j])
                );
        }
        return centres;
    }

    private Fin<Grouping> Iterate(PointCloud cloud, double[][] centres)
    {
        var clusters = new Grouping(new int[cloud.Count], Clusters);
        var leads = new double[cloud.Count];
        for (var (iteration, drift) = (0, 0.0); iteration < MaxIterations; iteration++)
        {
            if (cloud.Sample.Execution.IsCancelled)
                return new Cancelled();
            if (!Assign(cloud.Coordinates, centres, clusters.Codes, leads, drift) && iteration > 0)
                return clusters;
            var next = cloud.Centres(clusters);
            // A cluster that has lost its points takes the one that is worst served.
            while (Array.FindIndex(next, centre => double.IsNaN(centre[0])) is >= 0 and var empty)
            {
                var sizes = clusters.Totals();
                var farthest = Enumerable
                    .Range(0, cloud.Count)
                    .Where(i => sizes[clusters.Codes[i]] > 1)
                    .MaxBy(i => Points.SquaredDistance(cloud.Coordinates[i], next[clusters.Codes[i]]));
                (clusters.Codes[farthest], leads[farthest]) = (empty, 0);
                next = cloud.Centres(clusters);
            }
            drift = next.Select((centre, j) => Math.Sqrt(Points.SquaredDistance(centre, centres[j]))).Max();
            centres = next;
        }
        return new NotConverged(Title, MaxIterations, [], "Try other starts.");
    }

    /// <summary>
    /// Moves each point to its nearest centre, and says whether any moved. A point keeps the lead of that centre over the next
    /// nearest, and is not looked at again until the centres have drifted enough to use it up (Hamerly 2010).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Assign(double[][] points, double[][] centres, int[] codes, double[] leads, double drift)
    {
        var moved = false;
        for (var i = 0; i < points.Length; i++)
        {
            if ((leads[i] -= 2 * drift) > 0)
                continue;
            var own = codes[i];
            var (least, second) = (Points.SquaredDistance(points[i], centres[own]), double.PositiveInfinity);
            for (var j = 0; j < centres.Length; j++)
            {
                var distance = j == own ? double.PositiveInfinity : Points.SquaredDistance(points[i], centres[j]);
                second = Math.Min(second, Math.Max(distance, least));
                if (distance < least)
                    (least, codes[i], moved) = (distance, j, true);
            }
            leads[i] = Math.Sqrt(second) - Math.Sqrt(least);
        }
        return moved;
    }
}
