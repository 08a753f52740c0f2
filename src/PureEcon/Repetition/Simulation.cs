namespace PureEcon;

/// <summary>How one estimate behaved over the replicates that gave it.</summary>
/// <param name="Term">Its name.</param>
/// <param name="Count">The number of those replicates.</param>
/// <param name="Mean">The mean estimate.</param>
/// <param name="StandardDeviation">The estimates' standard deviation, which the standard errors should match.</param>
/// <param name="MeanStandardError">The mean of the reported standard errors; NaN if there are none.</param>
/// <param name="Bias">The mean less the truth; absent, like the next two, if the truth is unknown.</param>
/// <param name="RootMeanSquaredError">The root of the mean squared distance from the truth.</param>
/// <param name="Coverage">The share of intervals that hold the truth.</param>
public sealed record SimulatedEstimate(
    string Term,
    int Count,
    double Mean,
    double StandardDeviation,
    double MeanStandardError,
    Option<double> Bias,
    Option<double> RootMeanSquaredError,
    Option<double> Coverage
);

/// <summary>The result of <see cref="MonteCarlo"/>.</summary>
public sealed record Simulation : Reportable
{
    internal Simulation(
        Replicates<(string Name, Estimate Row)[]> replicates,
        ValueList<(string Term, double Value)> truth
    )
    {
        var byName = replicates
            .Values.SelectMany(rows => rows)
            .Where(each => double.IsFinite(each.Row.Value))
            .GroupBy(each => each.Name, each => each.Row);
        Summaries =
        [
            .. byName.Select(rows =>
                Summarize(
                    rows.Key,
                    [.. rows],
                    truth.Where(each => each.Term == rows.Key).Select(each => each.Value).HeadOrNone()
                )
            ),
        ];
        Column Across(string name, string term, Func<Estimate, double> value) =>
            Column.Of(
                name,
                replicates.Values.Select(rows =>
                    Array.Find(rows, each => each.Name == term).Row is { } row ? value(row) : Missing.Value
                )
            );
        Replicates = Dataset
            .Of(
                Summaries.SelectMany(each =>
                    new[]
                    {
                        Across(each.Term, each.Term, row => row.Value),
                        Across($"se_{each.Term}", each.Term, row => row.StandardError),
                    }
                )
            )
            .IfFail(Dataset.Empty);
        (Replications, FailedReplications, Notes) = (
            replicates.Values.Count,
            replicates.Failed,
            [.. replicates.Notes]
        );
    }

    /// <summary>One for each estimate.</summary>
    public ValueList<SimulatedEstimate> Summaries { get; }

    /// <summary>A row for each replicate that succeeded, with each estimate and, as <c>se_name</c>, its standard error.</summary>
    public Dataset Replicates { get; }

    /// <summary>The number of replicates that succeeded.</summary>
    public int Replications { get; }

    /// <summary>The number that failed.</summary>
    public int FailedReplications { get; }

    private static SimulatedEstimate Summarize(string term, Estimate[] rows, Option<double> truth)
    {
        double[] values = [.. rows.Select(row => row.Value)];
        return new(
            term,
            rows.Length,
            Moments.Mean(values),
            Moments.StandardDeviation(values),
            rows.Average(row => row.StandardError),
            truth.Map(target => Moments.Mean(values) - target),
            truth.Map(target => Math.Sqrt(values.Average(value => Math.Pow(value - target, 2)))),
            truth
                .Filter(_ => rows.All(row => !double.IsNaN(row.Low)))
                .Map(target => rows.Average(row => row.Low <= target && target <= row.High ? 1.0 : 0))
        );
    }

    private protected override Report Describe()
    {
        static ValueList<Cell> Line(SimulatedEstimate each) =>
            [
                each.Term,
                Cell.Count(each.Count),
                each.Mean,
                each.StandardDeviation,
                each.MeanStandardError,
                each.Bias.IfNone(Missing.Value),
                each.RootMeanSquaredError.IfNone(Missing.Value),
                Cell.Fixed(each.Coverage.IfNone(Missing.Value), 3),
            ];
        return new("Monte Carlo simulation")
        {
            Header = [new("Replications", Cell.Count(Replications)), new("Failed", Cell.Count(FailedReplications))],
            Tables =
            [
                new(
                    ["Term", "Count", "Mean", "Std. dev.", "Mean std. err.", "Bias", "RMSE", "Coverage"],
                    [.. Summaries.Select(Line)]
                ),
            ],
        };
    }
}
