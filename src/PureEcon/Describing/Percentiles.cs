namespace PureEcon;

/// <summary>Percentiles of a formula: the inverse of its distribution function, averaged where that is flat.</summary>
public sealed record Percentiles(Expr Of, ValueList<double> Percents) : Description<PercentileTable>
{
    private const int MaxGroups = 10_000;

    /// <summary>The percentages that divide a distribution into equal groups.</summary>
    public static Fin<ValueList<double>> Dividing(int groups) =>
        groups switch
        {
            < 2 => new InvalidOption("Groups", "Quantiles need at least two groups.", "Ask for two or more."),
            > MaxGroups => new LimitExceeded("The number of quantile groups", MaxGroups, "Ask for fewer."),
            _ => Enumerable.Range(1, groups - 1).Select(group => 100.0 * group / groups).ToValueList(),
        };

    internal static Fin<Column> ValuesOf(Expr formula, Dataset data, WeightedRows rows, Execution execution) =>
        from values in new Binder(data).Evaluate(formula, execution)
        from _ in values.Numeric("a variable with percentiles")
        from __ in Check.That(
            rows.Complete(values).Count > 0,
            () =>
                new EmptySample(
                    $"No chosen row has a value of '{formula}'.",
                    "Check the condition and the weights."
                )
        )
        select values;

    private protected override Fin<PercentileTable> Describe(
        Dataset data,
        WeightedRows rows,
        Execution execution
    ) =>
        from _ in Check.That(
            Percents.All(percent => percent is >= 0 and <= 100),
            () =>
                new InvalidOption(
                    nameof(Percents),
                    $"Not all of {Percents} are percentages.",
                    "Give numbers from 0 to 100."
                )
        )
        from values in ValuesOf(Of, data, rows, execution)
        select new PercentileTable($"{Of}", Percents, [.. rows.Observe(values).Percentiles(Percents)]);
}

/// <summary>The percentiles of a variable, in the order of their percentages.</summary>
public sealed record PercentileTable(string Name, ValueList<double> Percents, ValueList<double> Values) : Reportable
{
    private protected override Report Describe() =>
        new($"Percentiles of {Name}")
        {
            Tables =
            [
                new(
                    ["Percent", "Value"],
                    [.. Percents.Zip(Values, (percent, value) => ValueList.Create<Cell>(percent, value))]
                ),
            ],
        };
}
