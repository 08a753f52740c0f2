namespace PureEcon.Learning;

/// <summary>The votes of the stored points that are nearest to a row, as shares.</summary>
/// <param name="Axes">The points' coordinates, already scaled.</param>
/// <param name="Counts">How many rows each stands for.</param>
/// <param name="Votes">Each point's vote for each category, one point after another.</param>
/// <param name="Scale">From regressors to coordinates.</param>
/// <param name="Neighbours">How many rows vote.</param>
internal sealed record NeighbourRule(
    double[][] Axes,
    double[] Counts,
    double[] Votes,
    Standardization Scale,
    int Neighbours
) : Rule
{
    /// <summary>A row's vote is its category's prior over that category's size.</summary>
    public static Fin<NeighbourRule> Of(TrainingRows rows, Discriminant.Nearest nearest, double[] priors)
    {
        if (nearest.Count < 1 || nearest.Count > rows.Sample.Observations)
            return new InvalidOption(
                nameof(Neighbours),
                Invariant($"There cannot be {nearest.Count} neighbours among {rows.Sample.Observations} rows."),
                "Ask for at least one, and no more than there are rows."
            );
        var scale = nearest.Standardize
            ? Standardization.Of(rows.Columns, rows.Weights)
            : Standardization.None(rows.Columns.Length);
        var points = Points.Distinct(rows.Columns);
        var votes = new double[points.Count * rows.Width];
        for (var row = 0; row < rows.Count; row++)
        {
            var category = (int)rows.Outcomes[row];
            votes[points.Codes[row] * rows.Width + category] +=
                rows.Weights[row] * priors[category] / rows.Categories[category].Share;
        }
        var axes = scale.Apply(Array.ConvertAll(rows.Columns, RowSet.Of(points.Firsts()).Gather));
        return new NeighbourRule(axes, points.Totals(rows.Weights), votes, scale, nearest.Count)
        {
            Categories = rows.Categories,
        };
    }

    /// <summary>What gives each thread a search for the points that are nearest to a row of some columns.</summary>
    public static Func<Func<double[][], int, List<NeighbourTree.Neighbour>>> Searches(
        double[][] axes,
        double[] counts,
        Standardization scale,
        int neighbours
    )
    {
        var tree = new NeighbourTree([.. Enumerable.Range(0, counts.Length)], axes, counts);
        return () =>
        {
            var (point, found) = (new double[axes.Length], new NeighbourTree.Neighbours());
            return (columns, row) =>
            {
                for (var j = 0; j < point.Length; j++)
                    point[j] = scale.Apply(j, columns[j][row]);
                tree.Search(point, neighbours, 0, found);
                return found.Points;
            };
        };
    }

    protected override bool IsConsistent(int columns) =>
        Axes.Length == columns
        && Scale.Covers(columns)
        && Axes.All(axis => axis.Length == Counts.Length)
        && Votes.Length == (long)Counts.Length * Width;

    protected override Func<BlockRule> Prepare()
    {
        var (open, width) = (Searches(Axes, Counts, Scale, Neighbours), Width);
        return () =>
        {
            var search = open();
            return (columns, start, count, predicted) =>
            {
                for (var i = 0; i < count; i++)
                {
                    var shares = predicted.Slice(i * width, width);
                    foreach (var neighbour in search(columns, start + i))
                        Sums.AddScaled(shares, Votes.AsSpan(neighbour.Point * width), 1);
                    var total = Sums.Of(shares);
                    foreach (ref var share in shares)
                        share /= total;
                }
            };
        };
    }
}
