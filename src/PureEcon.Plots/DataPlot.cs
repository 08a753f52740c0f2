namespace PureEcon.Plots;

/// <summary>A step that draws variables of a dataset.</summary>
public abstract record DataPlot : Description<Chart>
{
    private protected DataPlot() { }

    /// <summary>A numeric variable, with any time operators, that is present in some row and infinite in none.</summary>
    private protected static Fin<Column> Plottable(
        Dataset data,
        string name,
        WeightedRows rows,
        Execution execution
    ) =>
        from named in OneColumn(data, name, execution)
        from column in named.Numeric("a plotted variable")
        let values = rows.Observe(column).Values
        from __ in Check.That(
            values.Length > 0,
            () =>
                new EmptySample(
                    $"'{name}' has no value in the chosen rows.",
                    "Check the condition and the missing values."
                )
        )
        from ___ in Check.That(
            Array.TrueForAll(values, double.IsFinite),
            () => new InvalidVariable(name, $"'{name}' has infinite values.", "Leave those rows out.")
        )
        select column;

    /// <summary>A variable's values in each group of another, under the group's name; all of them if there is no other.</summary>
    private protected static Fin<(string Name, Observed Values)[]> Split(
        Dataset data,
        Column column,
        Terms by,
        WeightedRows rows,
        Execution execution
    )
    {
        const int MaxGroups = 12;
        return by.IsEmpty
            ? new[] { ("", rows.Observe(column)) }
            : from key in OneColumn(data, $"{by}", execution)
            let groups = GroupsOf(key, rows.Complete(column, key))
            from _ in CheckCount("Groups", groups.Length, 1, MaxGroups)
            select Array.ConvertAll(groups, each => ($"{key.Name} = {each.Name}", rows.Observe(column, each.Rows)));
    }

    /// <summary>An axis that is titled by a variable's label. Dates are marked as dates, and codes by their labels.</summary>
    internal static ChartAxis AxisOf(Dataset data, Column column, IEnumerable<double> values)
    {
        const int DateTicks = 5;
        var axis = new ChartAxis(new TermLabels(data).Variable(column.Name));
        var (first, last) = (Math.Ceiling(values.Min()), values.Max());
        // Round numbers would fall between a few years or codes.
        var isFewIntegers = last - first < 2 * (DateTicks - 1) && values.All(double.IsInteger);
        if (column.Kind == ColumnKind.Number && !isFewIntegers)
            return axis;
        var step = Math.Max(1, Math.Floor((last - first) / (DateTicks - 1)));
        var times = Enumerable.Range(0, 2 * DateTicks).Select(i => first + i * step).Where(time => time <= last);
        return axis with { Ticks = [.. times.Select(time => (time, column.DisplayValue(time)))] };
    }

    private protected static ChartAxis FromZero(string title, IEnumerable<ChartPoint> points) =>
        new(title) { Range = (0, 1.05 * points.Max(point => point.Y)) };

    private protected static Fin<Unit> CheckCount(string option, double count, int least, int most) =>
        Check.That(
            count >= least && count <= most,
            () =>
                new InvalidOption(
                    option,
                    Invariant($"The figure would have {count:G6} {option.ToLowerInvariant()}."),
                    Invariant($"Ask for {least} to {most:N0}.")
                )
        );

    private protected static Fin<Unit> CheckPositive(string option, double? value) =>
        Check.That(
            value is null or (> 0 and < double.PositiveInfinity),
            () => new InvalidOption(option, Invariant($"{option} is {value}."), "Give a positive number.")
        );
}
