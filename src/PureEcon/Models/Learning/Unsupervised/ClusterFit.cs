namespace PureEcon.Learning;

/// <summary>Distinct points in sorted order, with the sample's rows that each stands for.</summary>
/// <param name="Sample">The rows, sorted.</param>
/// <param name="Design">The variables.</param>
/// <param name="Scale">From variables to coordinates.</param>
/// <param name="Rows">Each row's point.</param>
/// <param name="Coordinates">Each point's.</param>
internal sealed record PointCloud(
    Sample Sample,
    Design Design,
    Standardization Scale,
    Grouping Rows,
    double[][] Coordinates
)
{
    public int Count => Rows.Count;

    public double[] Weights { get; } = Rows.Totals(Sample.Weights);

    public static Fin<PointCloud> Of(Sample sample, Design design, Binder binder, bool standardize) =>
        from bound in binder.Bind([.. design.Columns.Select(column => column.Formula)], Arithmetic.Model)
        from sorted in TrainingRows.Sorted(
            sample,
            design,
            bound.Evaluate(sample.Rows, sample.Execution),
            new double[sample.Count]
        )
        let scale = standardize
            ? Standardization.Of(sorted.Columns, sorted.Weights)
            : Standardization.None(design.Columns.Count)
        let points = Points.Distinct(sorted.Columns)
        let axes = scale.Apply(Array.ConvertAll(sorted.Columns, RowSet.Of(points.Firsts()).Gather))
        select new PointCloud(sorted.Sample, design, scale, points, Points.Transposed(axes));

    public Fin<Unit> CheckClusters(int clusters) =>
        Check.That(
            clusters >= 1 && clusters <= Count,
            () =>
                new InvalidOption(
                    "Clusters",
                    Invariant($"{Spelling.Count(Count, "distinct row")} cannot form {clusters} clusters."),
                    "Ask for at least one, and no more than that number."
                )
        );

    /// <summary>The weighted mean of each cluster's points; NaN for a cluster that has none.</summary>
    public double[][] Centres(Grouping clusters)
    {
        var totals = clusters.Totals(Weights);
        var centres = Array.ConvertAll(
            totals,
            total => Array.ConvertAll(Coordinates[0], _ => total > 0 ? 0 : double.NaN)
        );
        for (var i = 0; i < Count; i++)
            Sums.AddScaled(centres[clusters.Codes[i]], Coordinates[i], Weights[i] / totals[clusters.Codes[i]]);
        return centres;
    }

    public double WithinSquares(Grouping clusters)
    {
        var centres = Centres(clusters);
        return Enumerable
            .Range(0, Count)
            .Sum(i => Weights[i] * Points.SquaredDistance(Coordinates[i], centres[clusters.Codes[i]]));
    }

    /// <summary>Numbers clusters from the largest down, and equal ones by their first points.</summary>
    public Grouping BySize(Grouping clusters)
    {
        var (totals, firsts, ranks) = (clusters.Totals(Weights), clusters.Firsts(), new int[clusters.Count]);
        foreach (
            var (rank, cluster) in Enumerable.Range(0, clusters.Count).OrderBy(j => (-totals[j], firsts[j])).Index()
        )
            ranks[cluster] = rank;
        return new(Array.ConvertAll(clusters.Codes, code => ranks[code]), clusters.Count);
    }
}

/// <summary>The cluster of the nearest of some points; the lowest number if several tie.</summary>
internal sealed record ClusterRule(double[][] Axes, int[] Clusters, Standardization Scale) : Rule
{
    public override ValueList<Prediction> Kinds => [Prediction.Cluster];

    protected override bool IsConsistent(int columns) =>
        Categories.Count == 0
        && Axes.Length == columns
        && Scale.Covers(columns)
        && Axes.All(axis => axis.Length == Clusters.Length);

    protected override Func<BlockRule> Prepare()
    {
        var open = NeighbourRule.Searches(Axes, Array.ConvertAll(Clusters, _ => 1.0), Scale, 1);
        return () =>
        {
            var search = open();
            return (columns, start, count, predicted) =>
            {
                predicted.Fill(double.PositiveInfinity);
                for (var i = 0; i < count; i++)
                    foreach (var nearest in search(columns, start + i))
                        predicted[i] = Math.Min(predicted[i], Clusters[nearest.Point] + 1);
            };
        };
    }
}

/// <summary>A partition of the rows. Clusters are numbered from the largest down, and <see cref="Prediction.Cluster"/> gives a row's.</summary>
public record ClusterFit : UnsupervisedFit
{
    internal ClusterFit(Model model, PointCloud cloud, Grouping clusters, ClusterRule rule)
        : base(model, cloud.Sample, cloud.Design, rule)
    {
        var (centres, scale) = (cloud.Centres(clusters), cloud.Scale);
        Sizes = new(clusters.Totals(cloud.Weights));
        Centres = Matrix.Create(
            clusters.Count,
            scale.Units.Length,
            (i, j) => scale.Origins[j] + scale.Units[j] * centres[i][j]
        );
        (WithinSquares, TotalSquares) = (
            cloud.WithinSquares(clusters),
            cloud.WithinSquares(Grouping.Single(cloud.Count))
        );
        PseudoF =
            clusters.Count > 1 && clusters.Count < cloud.Count
                ? (TotalSquares - WithinSquares)
                    / (clusters.Count - 1)
                    / (WithinSquares / (Observations - clusters.Count))
                : Option<double>.None;
    }

    /// <summary>The observations in each cluster.</summary>
    public ValueList<double> Sizes { get; }

    /// <summary>The means, in the variables' own units, with a row for each cluster.</summary>
    public Matrix Centres { get; }

    /// <summary>The sum of the rows' squared distances from their clusters' means.</summary>
    public double WithinSquares { get; }

    /// <summary>The same from the mean of all rows.</summary>
    public double TotalSquares { get; }

    /// <summary>The variance between clusters over that within (Caliński and Harabasz 1974). The number of clusters that makes it largest is preferred.</summary>
    public Option<double> PseudoF { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Within sum of squares", WithinSquares),
            new("Total sum of squares", TotalSquares),
            new("Pseudo-F", PseudoF.IfNone(Missing.Value)),
        ];

    private protected override IEnumerable<Table> FurtherTables =>
        [
            new(
                ["Cluster", "Observations", .. Variables],
                [
                    .. Sizes.Select(
                        (size, i) =>
                            ValueList.Create<Cell>([
                                Cell.Count(i + 1),
                                Cell.Count(size),
                                .. Centres.Row(i).ToArray(),
                            ])
                    ),
                ]
            ),
        ];
}
