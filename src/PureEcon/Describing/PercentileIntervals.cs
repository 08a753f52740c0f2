namespace PureEcon;

/// <summary>
/// Percentiles with confidence intervals that assume no distribution. Unlike <see cref="Percentiles"/>, the percentile for a
/// share p is interpolated at the rank (N + 1) p. The limits are the order statistics at the binomial distribution's tails.
/// </summary>
/// <param name="Variables">The variables, each on the rows that have it.</param>
/// <param name="Percents">The percentages.</param>
public sealed record PercentileIntervals(Terms Variables, ValueList<double> Percents)
    : Description<PercentileIntervalTable>
{
    /// <summary>The coverage of the intervals.</summary>
    public double ConfidenceLevel { get; init; } = 0.95;

    /// <summary>Takes observed values for the limits, which cover at least as often as stated, and does not interpolate.</summary>
    public bool Conservative { get; init; }

    private protected override Fin<PercentileIntervalTable> Describe(
        Dataset data,
        WeightedRows rows,
        Execution execution
    ) =>
        from _ in Check.That(
            ConfidenceLevel is > 0 and < 1,
            () =>
                new InvalidOption(
                    nameof(ConfidenceLevel),
                    Invariant($"The confidence level is {ConfidenceLevel}."),
                    "Give a share between 0 and 1, such as 0.95."
                )
        )
        from __ in Check.That(
            Weights is null && Percents.Count > 0 && Percents.All(percent => percent is >= 0 and <= 100),
            () =>
                new InvalidOption(
                    nameof(Percents),
                    "Intervals of percentiles need percentages, and take no weights.",
                    "Give numbers from 0 to 100, and leave any weights out."
                )
        )
        from columns in ColumnsOf(data, Variables, execution)
        from samples in columns.Each(column => Sorted(column, rows))
        let found = columns
            .Zip(samples, (column, sorted) => Percents.Select(percent => Of(column.Name, sorted, percent)))
            .SelectMany(each => each)
            .ToArray()
        select new PercentileIntervalTable([.. found.Select(each => each.Interval)], ConfidenceLevel)
        {
            Notes =
            [
                .. from each in found
                where each.IsHeld
                select new Note(
                    NoteKind.Caution,
                    each.Interval.Variable,
                    Invariant(
                        $"A limit of percentile {each.Interval.Percent} of '{each.Interval.Variable}' is held at the sample's extreme, so the interval covers less often than stated."
                    )
                ),
            ],
        };

    private static Fin<double[]> Sorted(Column column, WeightedRows rows) =>
        from _ in column.Numeric("a variable with percentiles")
        let values = rows.Observe(column).Values
        from __ in Check.That(
            values.Length > 0,
            () => new EmptySample($"No chosen row has a value of '{column.Name}'.", "Check the condition.")
        )
        select values.Order().ToArray();

    private (PercentileInterval Interval, bool IsHeld) Of(string name, double[] sorted, double percent)
    {
        var count = sorted.Length;
        double At(double rank)
        {
            var place = Math.Clamp(rank, 1, count) - 1;
            var below = (int)place;
            return place == below ? sorted[below] : double.Lerp(sorted[below], sorted[below + 1], place - below);
        }
        var (fromBottom, fromTop) = (LowerRank(count, percent / 100), LowerRank(count, (100 - percent) / 100));
        return (
            new(name, count, percent, At((count + 1) * percent / 100), At(fromBottom), At(count + 1 - fromTop)),
            Math.Min(fromBottom, fromTop) < 1
        );
    }

    /// <summary>The rank whose value exceeds the percentile with the tail's probability; zero if even the least does so more often.</summary>
    private double LowerRank(int count, double share)
    {
        var tail = (1 - ConfidenceLevel) / 2;
        double Exceeds(int rank) =>
            rank > count || share == 0 ? 1
            : rank == 0 || share == 1 ? 0
            : Incomplete.Beta(count - rank + 1, rank, 1 - share, share);
        var (low, high) = (0, count + 1);
        while (high - low > 1)
        {
            var middle = low + (high - low) / 2;
            (low, high) = Exceeds(middle) <= tail ? (middle, high) : (low, middle);
        }
        return Conservative || low == 0 ? low : low + (tail - Exceeds(low)) / (Exceeds(high) - Exceeds(low));
    }
}

/// <summary>One percentile of one variable, with its confidence limits.</summary>
public sealed record PercentileInterval(
    string Variable,
    int Observations,
    double Percent,
    double Value,
    double Low,
    double High
);

/// <summary>Percentiles with their intervals, by variable and then by percentage.</summary>
public sealed record PercentileIntervalTable(ValueList<PercentileInterval> Rows, double ConfidenceLevel)
    : Reportable
{
    private protected override Report Describe()
    {
        var level = Invariant($"{100 * ConfidenceLevel:0.##}%");
        return new("Percentiles with binomial intervals")
        {
            Tables =
            [
                new(
                    ["Variable", "Observations", "Percent", "Value", $"Lower {level}", $"Upper {level}"],
                    [
                        .. Rows.Select(row =>
                            ValueList.Create<Cell>(
                                row.Variable,
                                Cell.Count(row.Observations),
                                row.Percent,
                                row.Value,
                                row.Low,
                                row.High
                            )
                        ),
                    ]
                ),
            ],
        };
    }
}
