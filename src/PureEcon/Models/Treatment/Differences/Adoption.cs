namespace PureEcon.Treatment;

/// <summary>When each group of a sample is first treated. Periods are counted by their order among the sample's times.</summary>
/// <param name="Times">The distinct times, ascending.</param>
/// <param name="PeriodOf">Each row's period.</param>
/// <param name="Groups">Each row's group.</param>
/// <param name="Starts">Each group's first treated period, or <see cref="Never"/>.</param>
/// <param name="IsLasting">Whether every row of a group is treated from then on.</param>
internal sealed record Adoption(double[] Times, int[] PeriodOf, Grouping Groups, int[] Starts, bool IsLasting)
{
    public const int Never = int.MaxValue;

    /// <summary>The periods in which some group starts, ascending.</summary>
    public int[] Cohorts => [.. Starts.Where(start => start != Never).Distinct().Order()];

    public static Fin<Adoption> Of(Sample sample, string treatment, IEnumerable<string> groups, string time) =>
        from dose in sample.Data.Column(treatment)
        from keys in groups.Each(sample.Data.Column)
        from clock in sample.Data.Column(time).Bind(column => column.Numeric("the time"))
        select Of(
            sample.Rows.Gather(dose.Values),
            Ordering.Group(sample.Rows, keys),
            sample.Rows.Gather(clock.Values)
        );

    /// <summary>The periods since a row's group started, which are negative before; null if it never does.</summary>
    public int? Exposure(int row) =>
        Starts[Groups.Codes[row]] is var start and not Never ? PeriodOf[row] - start : null;

    public Fin<Unit> CheckLasting(string treatment) =>
        Check.That(
            IsLasting,
            () =>
                new InvalidVariable(
                    treatment,
                    $"'{treatment}' is zero in some rows of a group that has started its treatment.",
                    "Make it one in all the group's rows from its first treated period on."
                )
        );

    private static Adoption Of(double[] dose, Grouping groups, double[] clock)
    {
        double[] times = [.. clock.Distinct().Order()];
        var periods = Array.ConvertAll(clock, time => Array.BinarySearch(times, time));
        var starts = Enumerable.Repeat(Never, groups.Count).ToArray();
        for (var row = 0; row < dose.Length; row++)
            if (dose[row] != 0)
                starts[groups.Codes[row]] = Math.Min(starts[groups.Codes[row]], periods[row]);
        var isLasting = Enumerable
            .Range(0, dose.Length)
            .All(row => dose[row] != 0 || periods[row] < starts[groups.Codes[row]]);
        return new(times, periods, groups, starts, isLasting);
    }
}
