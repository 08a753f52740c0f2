using System.Runtime.CompilerServices;

namespace PureEcon.Learning;

/// <summary>Rows as points in space.</summary>
internal static class Points
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SquaredDistance(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        var sum = 0.0;
        for (var j = 0; j < from.Length; j++)
            sum += (from[j] - to[j]) * (from[j] - to[j]);
        return sum;
    }

    /// <summary>The rows of some columns, or the reverse.</summary>
    public static double[][] Transposed(double[][] columns) =>
        [.. Enumerable.Range(0, columns[0].Length).Select(row => Array.ConvertAll(columns, column => column[row]))];

    /// <summary>Groups the equal rows of sorted columns.</summary>
    public static Grouping Distinct(double[][] columns)
    {
        var codes = new int[columns[0].Length];
        for (var row = 1; row < codes.Length; row++)
        {
            var j = 0;
            while (j < columns.Length && columns[j][row] == columns[j][row - 1])
                j++;
            codes[row] = codes[row - 1] + (j < columns.Length ? 1 : 0);
        }
        return new(codes, codes[^1] + 1);
    }
}
