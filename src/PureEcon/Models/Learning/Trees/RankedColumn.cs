namespace PureEcon.Learning;

/// <summary>A row and the rank of its value.</summary>
internal readonly record struct RankedRow(int Row, int Rank);

/// <summary>A regressor as the ranks of its distinct values, which is all that a split depends on.</summary>
/// <param name="Distinct">The values, ascending.</param>
/// <param name="Ranks">Each row's position among them.</param>
/// <param name="Sorted">The rows by rank; null if the values are so few that a histogram is quicker.</param>
internal sealed record RankedColumn(double[] Distinct, int[] Ranks, RankedRow[]? Sorted)
{
    public const int MaxBins = 32;

    public static RankedColumn[] Of(double[][] columns, Execution execution)
    {
        var ranked = new RankedColumn[columns.Length];
        execution.ForEach(columns.Length, j => ranked[j] = Of(columns[j]));
        return ranked;
    }

    /// <summary>Halfway between two values, or the lower if no number lies between them.</summary>
    public double CutBetween(int below, int above) =>
        (Distinct[below] + Distinct[above]) / 2 is var middle && middle < Distinct[above]
            ? middle
            : Distinct[below];

    private static RankedColumn Of(double[] values)
    {
        var groups = Grouping.Of(values);
        return new(
            Array.ConvertAll(groups.Firsts(), row => values[row]),
            groups.Codes,
            groups.Count <= MaxBins
                ? null
                : Array.ConvertAll(groups.Members().Items, row => new RankedRow(row, groups.Codes[row]))
        );
    }
}
