namespace PureEcon.Learning;

/// <summary>Starts with each row as a cluster, and joins the two nearest until so many are left. A new row goes with the nearest row of the sample.</summary>
public sealed record HierarchicalClustering(Terms Variables, int Clusters = 2)
    : UnsupervisedModel<HierarchicalClusteringFit>(Variables)
{
    /// <inheritdoc cref="Learning.Linkage"/>
    public Linkage Linkage { get; init; }

    /// <inheritdoc cref="KMeans.Standardize"/>
    public bool Standardize { get; init; }

    internal override string Title => "Hierarchical clustering";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Frequency];

    private protected override Fin<HierarchicalClusteringFit> Learn(Sample sample, Design design, Binder binder) =>
        from cloud in PointCloud.Of(sample, design, binder, Standardize)
        from _ in cloud.CheckClusters(Clusters)
        from joins in Agglomeration.Of(cloud, Linkage)
        select HierarchicalClusteringFit.Of(this, cloud, joins);
}

/// <summary>A fitted <see cref="HierarchicalClustering"/>.</summary>
public sealed record HierarchicalClusteringFit : ClusterFit
{
    private readonly PointCloud cloud;
    private readonly Join[] joins;

    private HierarchicalClusteringFit(Model model, PointCloud cloud, Join[] joins, Grouping clusters)
        : base(model, cloud, clusters, new(Points.Transposed(cloud.Coordinates), clusters.Codes, cloud.Scale)) =>
        (this.cloud, this.joins) = (cloud, joins);

    /// <summary>The distances at which clusters were joined, ascending. Equal rows start as one cluster.</summary>
    public ValueList<double> Heights => [.. joins.Select(join => join.Height)];

    private protected override IEnumerable<Figure> SampleFigures => [new("Linkage", $"{Model.Linkage}")];

    private HierarchicalClustering Model => (HierarchicalClustering)Specification;

    /// <summary>The same hierarchy cut into another number of clusters, without joining again.</summary>
    public Fin<HierarchicalClusteringFit> Cut(int clusters) =>
        cloud.CheckClusters(clusters).Map(_ => Of(Model with { Clusters = clusters }, cloud, joins));

    internal static HierarchicalClusteringFit Of(HierarchicalClustering model, PointCloud cloud, Join[] joins) =>
        new(model, cloud, joins, cloud.BySize(Agglomeration.Cut(joins, model.Clusters)));
}
