namespace PureEcon;

/// <summary>Windows of ascending values.</summary>
internal static class SortedValues
{
    /// <summary>The positions that put values in ascending order, with ties in their own order.</summary>
    public static int[] Order(double[] values) => [.. Enumerable.Range(0, values.Length).OrderBy(i => values[i])];

    /// <summary>How many values meet a condition that holds for the first few and no others.</summary>
    public static int CountWhile(double[] values, Func<double, bool> holds)
    {
        var (low, high) = (0, values.Length);
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            (low, high) = holds(values[middle]) ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>The run of values from one limit to another, with any that only rounding puts outside.</summary>
    public static (int Start, int End) Between(ReadOnlySpan<double> sorted, double low, double high)
    {
        var slack = 1e-15 * Math.Max(Math.Abs(low), Math.Abs(high));
        return (CountBelow(sorted, low - slack), CountBelow(sorted, Math.BitIncrement(high + slack)));
    }

    public static int CountBelow(ReadOnlySpan<double> sorted, double limit)
    {
        var (low, high) = (0, sorted.Length);
        while (low < high)
        {
            var middle = low + (high - low) / 2;
            (low, high) = sorted[middle] < limit ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>The values within a bandwidth of a centre: where they start, and their offsets from it.</summary>
    public static (int Start, double[] Offsets) Around(double[] sorted, double centre, double bandwidth)
    {
        var start = CountWhile(sorted, value => value - centre < -bandwidth);
        var end = CountWhile(sorted, value => value - centre <= bandwidth);
        return (start, Array.ConvertAll(sorted[start..end], value => value - centre));
    }
}
