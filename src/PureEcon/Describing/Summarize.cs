namespace PureEcon;

/// <summary>The count, mean, spread and range of each variable, over the rows where it is not missing.</summary>
/// <param name="Variables">The variables, with time operators if wanted.</param>
public sealed record Summarize(Terms Variables) : Description<Summary>
{
    private static readonly double[] Percents = [1, 5, 10, 25, 50, 75, 90, 95, 99];

    /// <summary>Summarizes every variable.</summary>
    public Summarize()
        : this(Terms.None) { }

    /// <summary>Adds skewness, kurtosis and percentiles.</summary>
    public bool Detail { get; init; }

    private protected override Fin<Summary> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        ColumnsOf(data, Variables, execution)
            .Map(columns => new Summary([.. columns.Select(column => Of(column, rows))]));

    private VariableSummary Of(Column column, WeightedRows rows)
    {
        // As in Stata, text has no numeric observations.
        var observed = column.IsText ? new([], [], null) : rows.Observe(column);
        return new(
            column.Name,
            observed.Count,
            observed.Mean,
            Math.Sqrt(observed.Variance),
            Statistic.Min.Of(observed),
            Statistic.Max.Of(observed)
        )
        {
            Sum = observed.Kind is null ? observed.Sum : Sums.Dot(observed.Values, observed.Weights),
            TotalWeight = observed.TotalWeight,
            Shape = Detail
                ? new DistributionShape(
                    Statistic.Skewness.Of(observed),
                    Statistic.Kurtosis.Of(observed),
                    [.. Percents.Zip(observed.Percentiles(Percents))]
                )
                : Option<DistributionShape>.None,
        };
    }
}

/// <summary>One variable's summary. A statistic that too few values leave undefined is NaN.</summary>
public sealed record VariableSummary(
    string Name,
    double Count,
    double Mean,
    double StandardDeviation,
    double Min,
    double Max
)
{
    /// <summary>The weighted sum of the values.</summary>
    public double Sum { get; internal init; }

    /// <summary>The sum of the weights; the count if there are none.</summary>
    public double TotalWeight { get; internal init; }

    /// <summary>Present under <see cref="Summarize.Detail"/>.</summary>
    public Option<DistributionShape> Shape { get; internal init; }
}

/// <summary>Moments beyond the variance, and percentiles. The kurtosis of a normal variable is 3.</summary>
public sealed record DistributionShape(
    double Skewness,
    double Kurtosis,
    ValueList<(double Percent, double Value)> Percentiles
);

/// <summary>The result of <see cref="Summarize"/>.</summary>
public sealed record Summary(ValueList<VariableSummary> Variables) : Reportable
{
    private protected override Report Describe()
    {
        var basics = new Table(
            ["Variable", "Obs", "Mean", "Std. dev.", "Min", "Max"],
            [
                .. Variables.Select(each =>
                    ValueList.Create(
                        each.Name,
                        Cell.Count(each.Count),
                        each.Mean,
                        each.StandardDeviation,
                        each.Min,
                        each.Max
                    )
                ),
            ]
        );
        var shapes = Variables.SelectMany(each => each.Shape.Map(shape => (each.Name, Shape: shape))).ToArray();
        Table Details() =>
            new(
                [
                    "Variable",
                    "Skewness",
                    "Kurtosis",
                    .. shapes[0].Shape.Percentiles.Select(each => Invariant($"{each.Percent}%")),
                ],
                [
                    .. shapes.Select(each =>
                        ValueList.Create<Cell>([
                            each.Name,
                            each.Shape.Skewness,
                            each.Shape.Kurtosis,
                            .. each.Shape.Percentiles.Select(percentile => (Cell)percentile.Value),
                        ])
                    ),
                ]
            );
        return new("Summary statistics") { Tables = shapes.Length == 0 ? [basics] : [basics, Details()] };
    }
}
