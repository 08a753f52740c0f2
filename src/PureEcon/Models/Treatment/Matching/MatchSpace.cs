using static PureEcon.NeighbourTree;

namespace PureEcon.Treatment;

/// <summary>
/// A sample's distinct patterns of arm, exact cell and coordinates. The rows of a pattern have the same matches, so one
/// search serves them all, and no list of matches is kept.
/// </summary>
internal sealed class MatchSpace
{
    private const int PatternsInTask = 512;

    private readonly double[][] axes;
    private readonly int[] cells;
    private readonly Dictionary<(int Cell, bool IsTreated), NeighbourTree> trees;
    private readonly double[] weights;
    private readonly RowSet inData;
    private readonly Execution execution;

    /// <summary>Each argument has a value for each row of the sample.</summary>
    public MatchSpace(Sample sample, double[] treated, double[][] exact, double[][] coordinates)
    {
        Grouping By(params IEnumerable<double[]> keys) =>
            Ordering.Group(RowSet.All(sample.Count), [.. keys.Select(key => new Column("", key))]);
        var patterns = By([treated, .. exact, .. coordinates]);
        (PatternOf, inData, execution) = (patterns.Codes, sample.Rows, sample.Execution);
        weights = sample.Weights ?? [.. treated.Select(_ => 1.0)];
        var first = patterns.Firsts();
        var cellOf = exact.Length == 0 ? new int[sample.Count] : By(exact).Codes;
        (axes, cells) = (
            Array.ConvertAll(coordinates, RowSet.Of(first).Gather),
            Array.ConvertAll(first, row => cellOf[row])
        );
        (IsTreated, Rows) = (Array.ConvertAll(first, row => treated[row] != 0), patterns.Totals(weights));
        trees = Enumerable
            .Range(0, Count)
            .GroupBy(pattern => (cells[pattern], IsTreated[pattern]))
            .ToDictionary(group => group.Key, group => new NeighbourTree([.. group], axes, Rows));
    }

    public int Count => Rows.Length;

    public int[] PatternOf { get; }

    public bool[] IsTreated { get; }

    /// <summary>Each pattern's number of observations.</summary>
    public double[] Rows { get; }

    /// <summary>The dataset's rows that have some patterns.</summary>
    public ValueList<int> RowsOf(Func<int, bool> isWanted) =>
        [
            .. Enumerable
                .Range(0, PatternOf.Length)
                .Where(row => isWanted(PatternOf[row]))
                .Select(row => inData[row]),
        ];

    /// <summary>The sum over the sample's rows of a function of the row and its pattern.</summary>
    public double Total(Func<int, int, double> term) =>
        Sums.Of(weights.Select((weight, row) => weight * term(row, PatternOf[row])).ToArray());

    /// <summary>Each pattern's mean of a value of the rows.</summary>
    public double[] Means(Func<int, double> value)
    {
        var sums = new double[Count];
        for (var row = 0; row < weights.Length; row++)
            sums[PatternOf[row]] += weights[row] * value(row);
        return [.. sums.Zip(Rows, (sum, rows) => sum / rows)];
    }

    /// <summary>Searches an arm for a pattern's neighbours in its exact cell; false if they are too few.</summary>
    public bool Search(int pattern, bool inTreated, double rows, double radius, Neighbours found)
    {
        Span<double> point = stackalloc double[axes.Length];
        for (var j = 0; j < axes.Length; j++)
            point[j] = axes[j][pattern];
        return trees.TryGetValue((cells[pattern], inTreated), out var tree)
            && tree.Search(point, rows, radius, found);
    }

    /// <summary>Visits every pattern in parallel, with a result that the thread may search into.</summary>
    public void ForEach(Action<int, Neighbours> visit) =>
        execution.ForEach(
            (Count + PatternsInTask - 1) / PatternsInTask,
            () => new Neighbours(),
            (found, task) =>
            {
                for (
                    var pattern = task * PatternsInTask;
                    pattern < Math.Min(Count, (task + 1) * PatternsInTask);
                    pattern++
                )
                    visit(pattern, found);
            }
        );

    /// <summary>The mean over the rows that were found, given each pattern's.</summary>
    public static double Mean(Neighbours found, double[] means)
    {
        var sum = 0.0;
        foreach (var neighbour in found.Points)
            sum += neighbour.Rows * means[neighbour.Point];
        return sum / found.Rows;
    }

    /// <summary>Gives the sum, over the rows that a search found, of the products of two values' deviations from their means there.</summary>
    public Func<Neighbours, double> Products(double[] left, double[] right)
    {
        var (leftMeans, rightMeans) = (Means(row => left[row]), Means(row => right[row]));
        var within = Means(row =>
            (left[row] - leftMeans[PatternOf[row]]) * (right[row] - rightMeans[PatternOf[row]])
        );
        return found =>
        {
            var (leftMean, rightMean, sum) = (Mean(found, leftMeans), Mean(found, rightMeans), 0.0);
            foreach (var (point, rows, _) in found.Points)
                sum += rows * (within[point] + (leftMeans[point] - leftMean) * (rightMeans[point] - rightMean));
            return sum;
        };
    }
}
