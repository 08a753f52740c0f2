namespace PureEcon;

/// <summary>What a <see cref="MeanTest"/> compares a variable's mean with.</summary>
public abstract record MeanComparison
{
    private MeanComparison() { }

    /// <summary>A number.</summary>
    public static MeanComparison Value(double mean) => new Given(mean);

    /// <summary>Another variable in the same rows, by their differences.</summary>
    public static MeanComparison Paired(string variable) => new Pairs(variable);

    /// <summary>Another variable, as an independent sample.</summary>
    public static MeanComparison Unpaired(string variable, SampleVariances variances = default) =>
        new Samples(variable, IsGrouping: false, variances);

    /// <summary>The same variable across the two groups of another: the first group's mean less the second's.</summary>
    public static MeanComparison Groups(string variable, SampleVariances variances = default) =>
        new Samples(variable, IsGrouping: true, variances);

    internal sealed record Given(double Mean) : MeanComparison;

    internal sealed record Pairs(string Variable) : MeanComparison;

    internal sealed record Samples(string Variable, bool IsGrouping, SampleVariances Variances) : MeanComparison;
}

/// <summary>What is assumed of the variances of two independent samples.</summary>
public enum SampleVariances
{
    /// <summary>They are equal, and are pooled.</summary>
    Equal,

    /// <summary>They may differ, with Satterthwaite's (1946) degrees of freedom.</summary>
    Unequal,

    /// <summary>They may differ, with Welch's (1947) degrees of freedom.</summary>
    Welch,
}

/// <summary>Student's t test of a mean, or of the difference of two: Stata's <c>ttest</c>. It allows frequency weights.</summary>
/// <param name="Variable">The variable, with time operators if wanted.</param>
/// <param name="Against">What its mean is compared with.</param>
public sealed record MeanTest(string Variable, MeanComparison Against) : Description<MeanTestResult>
{
    /// <inheritdoc cref="Model.ConfidenceLevel"/>
    public double ConfidenceLevel { get; init; } = 0.95;

    private protected override Fin<MeanTestResult> Describe(Dataset data, WeightedRows rows, Execution execution)
    {
        Fin<Column> Numbers(string name) =>
            OneColumn(data, name, execution).Bind(column => column.Numeric("a variable to test"));
        return from _ in Estimates.CheckLevel(ConfidenceLevel)
            from __ in Check.That(
                Weights?.Kind is null or WeightKind.Frequency,
                () =>
                    new InvalidOption(
                        nameof(Weights),
                        "A t test allows only frequency weights.",
                        "Use a regression."
                    )
            )
            from column in Numbers(Variable)
            from result in Against switch
            {
                MeanComparison.Given given => OneSample(column.Name, rows.Observe(column), given.Mean),
                MeanComparison.Pairs pairs => Numbers(pairs.Variable).Bind(other => Paired(column, other, rows)),
                MeanComparison.Samples { IsGrouping: true } groups => OneColumn(data, groups.Variable, execution)
                    .Bind(key => Grouped(column, key, rows, groups.Variances)),
                MeanComparison.Samples two => Numbers(two.Variable)
                    .Bind(other =>
                        Independent(
                            [(column.Name, rows.Observe(column)), (other.Name, rows.Observe(other))],
                            two.Variances
                        )
                    ),
                _ => new InvalidOption(
                    nameof(Against),
                    "There is nothing to compare the mean with.",
                    "Give a comparison."
                ),
            }
            select result;
    }

    private Fin<MeanTestResult> OneSample(string name, Observed observed, double mean) =>
        from sample in Summarized(name, observed)
        from result in Result(
            Invariant($"One-sample t test against {mean}"),
            [sample],
            sample.Mean - mean,
            sample.StandardError,
            sample.Count - 1
        )
        select result;

    private Fin<MeanTestResult> Paired(Column first, Column second, WeightedRows rows)
    {
        var complete = rows.Complete(first, second);
        var (one, other) = (rows.Observe(first, complete), rows.Observe(second, complete));
        var gaps = one with { Values = [.. one.Values.Zip(other.Values, (a, b) => a - b)] };
        return from samples in new[] { (first.Name, one), (second.Name, other) }.Each(each =>
                Summarized(each.Name, each.Item2)
            )
            from result in Result(
                "Paired t test",
                samples,
                gaps.Mean,
                Math.Sqrt(gaps.Variance / gaps.Count),
                gaps.Count - 1
            )
            select result;
    }

    private Fin<MeanTestResult> Grouped(Column column, Column key, WeightedRows rows, SampleVariances variances)
    {
        var groups = GroupsOf(key, rows.Complete(column, key));
        return groups.Length == 2
            ? Independent([.. groups.Select(group => (group.Name, rows.Observe(column, group.Rows)))], variances)
            : new InvalidVariable(
                key.Name,
                $"'{key.Name}' makes {Spelling.Count(groups.Length, "group")} of '{column.Name}', and the test compares two.",
                "Choose two with a condition."
            );
    }

    private Fin<MeanTestResult> Independent((string Name, Observed Values)[] both, SampleVariances variances) =>
        both.Each(each => Summarized(each.Name, each.Values))
            .Bind(samples =>
            {
                var (count, gap) = (samples.Sum(each => each.Count), samples[0].Mean - samples[1].Mean);
                if (variances == SampleVariances.Equal)
                {
                    var pooled =
                        samples.Sum(each => (each.Count - 1) * Math.Pow(each.StandardDeviation, 2)) / (count - 2);
                    var error = Math.Sqrt(pooled * samples.Sum(each => 1 / each.Count));
                    return Result("Two-sample t test with equal variances", samples, gap, error, count - 2);
                }
                var variance = samples.Sum(each => Math.Pow(each.StandardError, 2));
                double Df(int shift) =>
                    1
                    / samples.Sum(each =>
                        Math.Pow(Math.Pow(each.StandardError, 2) / variance, 2) / (each.Count + shift)
                    );
                var df = variances == SampleVariances.Welch ? Df(1) - 2 : Df(-1);
                return Result("Two-sample t test with unequal variances", samples, gap, Math.Sqrt(variance), df);
            });

    private static Fin<SampleMean> Summarized(string name, Observed observed) =>
        observed.Count >= 2
            ? new SampleMean(name, observed.Count, observed.Mean, Math.Sqrt(observed.Variance))
            : new InsufficientData(
                $"'{name}' has fewer than two observations.",
                "Check the condition and the missing values."
            );

    private Fin<MeanTestResult> Result(string title, SampleMean[] samples, double gap, double error, double df) =>
        error > 0 && double.IsFinite(error) && double.IsFinite(gap)
            ? new MeanTestResult(
                title,
                new(samples),
                new Estimates(
                    [new("", "difference")],
                    [gap],
                    Matrix.Identity(1),
                    new(1, 1, [error * error]),
                    df,
                    ConfidenceLevel
                )
            )
            : new InsufficientData(
                $"The test of '{Variable}' has no standard error: the values do not vary, or are not finite.",
                "Check the variable and the condition."
            );
}

/// <summary>One sample of a <see cref="MeanTest"/>.</summary>
public sealed record SampleMean(string Name, double Count, double Mean, double StandardDeviation)
{
    /// <summary>That of the mean.</summary>
    public double StandardError => StandardDeviation / Math.Sqrt(Count);
}

/// <summary>The result of <see cref="MeanTest"/>.</summary>
/// <param name="Title">Which test it is.</param>
/// <param name="Samples">The one or two samples.</param>
/// <param name="Estimates">The one estimate, <c>difference</c>.</param>
public sealed record MeanTestResult(string Title, ValueList<SampleMean> Samples, Estimates Estimates)
    : Reportable,
        IHasEstimates
{
    /// <summary>The first mean less what it is compared with, with its t statistic, two-sided p-value and interval.</summary>
    public Estimate Difference => Estimates[0];

    /// <summary>The p-value against a negative difference.</summary>
    public double PValueBelow => Difference.Statistic < 0 ? Difference.PValue / 2 : 1 - Difference.PValue / 2;

    /// <summary>The p-value against a positive difference.</summary>
    public double PValueAbove => Difference.Statistic > 0 ? Difference.PValue / 2 : 1 - Difference.PValue / 2;

    private protected override Report Describe() =>
        new(Title)
        {
            Tables =
            [
                new(
                    ["Sample", "Obs", "Mean", "Std. err.", "Std. dev."],
                    [
                        .. Samples.Select(each =>
                            ValueList.Create(
                                each.Name,
                                Cell.Count(each.Count),
                                each.Mean,
                                each.StandardError,
                                each.StandardDeviation
                            )
                        ),
                    ]
                ),
                Estimates.ToTable("Term"),
            ],
            Footer =
            [
                new("Degrees of freedom", Estimates.Df),
                new("p-value against difference < 0", Cell.Fixed(PValueBelow, 4)),
                new("p-value against difference > 0", Cell.Fixed(PValueAbove, 4)),
            ],
        };
}
