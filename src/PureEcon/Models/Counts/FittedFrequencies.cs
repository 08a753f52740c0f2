namespace PureEcon.Counts;

/// <summary>The share of each count in the sample, beside its mean fitted probability.</summary>
/// <param name="Largest">The last count to list, from zero.</param>
public sealed record FittedFrequencies(int Largest = 9) : IStep<CountFit, Frequencies>
{
    /// <inheritdoc/>
    public Fin<Frequencies> Run(CountFit input, Execution? execution = null) =>
        Of(input, [.. Enumerable.Range(0, Math.Clamp(Largest, -1, Family.LongestSum + 1) + 1)], execution);

    internal static Fin<Frequencies> Of(CountFit fit, int[] counts, Execution? execution) =>
        from _ in Check.That(
            counts.Length > 0
                && counts.All(count => count is >= 0 and <= Family.LongestSum)
                && counts.Distinct().Count() == counts.Length,
            () =>
                new InvalidOption(
                    "Counts",
                    Invariant($"The counts must be distinct, and from 0 to {Family.LongestSum}."),
                    "Correct them."
                )
        )
        from sums in fit.Totals(
            [
                1,
                .. counts.Select(count => Observed(fit, count)),
                .. counts.Select(count => (Expr)Prediction.Probability(count)),
            ],
            execution
        )
        select new Frequencies(
            fit.Observations,
            [
                .. counts.Select(
                    (count, i) =>
                        new CountShare(count, sums[1 + i] / sums[0], sums[1 + counts.Length + i] / sums[0])
                ),
            ]
        );

    /// <summary>One where the outcome is a count. A censored outcome is at its limit.</summary>
    internal static Expr Observed(CountFit fit, int count) =>
        (
            fit.Family is Censored limits
                ? Expr.Min(
                    Expr.Max(fit.OutcomeVariable!, limits.Lower ?? Missing.Value),
                    limits.Upper ?? Missing.Value
                )
                : fit.OutcomeVariable!
        ).EqualTo(count);
}

/// <summary>One count's share of the sample, and its mean fitted probability.</summary>
public sealed record CountShare(int Count, double Actual, double Predicted);

/// <summary>The result of <see cref="FittedFrequencies"/> and of <see cref="CellTest"/>.</summary>
public sealed record Frequencies(double Observations, ValueList<CountShare> Shares) : Reportable
{
    /// <summary>Present after <see cref="CellTest"/>.</summary>
    public Option<TestResult> Test { get; internal init; }

    /// <summary>The actual less the predicted share, where that is largest in size.</summary>
    public double LargestGap => Shares.Select(share => share.Actual - share.Predicted).MaxBy(Math.Abs);

    /// <summary>The mean size of those gaps.</summary>
    public double MeanGap => Shares.Average(share => Math.Abs(share.Actual - share.Predicted));

    /// <summary>A count's term of Pearson's statistic, which is no test since it ignores that the model was estimated.</summary>
    public double Pearson(CountShare share) =>
        share.Actual == share.Predicted
            ? 0
            : Observations * Math.Pow(share.Actual - share.Predicted, 2) / share.Predicted;

    private protected override Report Describe()
    {
        ValueList<Cell> Line(CountShare share) =>
            [
                Cell.Count(share.Count),
                Cell.Fixed(share.Actual, 4),
                Cell.Fixed(share.Predicted, 4),
                Cell.Fixed(Pearson(share), 2),
            ];
        return new("Actual and fitted frequencies")
        {
            Tables = [new(["Count", "Actual", "Predicted", "Pearson"], [.. Shares.Select(Line)])],
            Footer =
            [
                new("Largest gap", Cell.Fixed(LargestGap, 4)),
                new("Mean gap", Cell.Fixed(MeanGap, 4)),
                .. Test.AsEnumerable().SelectMany(test => test.Figures()),
            ],
        };
    }
}

/// <summary>
/// Andrews's (1988) test that some counts have their fitted frequencies, allowing for estimation: N times the
/// uncentred R² of one on the cells' residuals and the scores. All other counts form a last cell.
/// </summary>
public sealed record CellTest(params ValueList<int> Counts) : IStep<CountFit, Frequencies>
{
    /// <inheritdoc/>
    public Fin<Frequencies> Run(CountFit input, Execution? execution = null) =>
        from _ in input.CheckCountsRows("The cell test")
        from __ in Check.That(
            ((ILikelihoodFit)input).ParameterCount == input.Coefficients.Count
                && input.Notes.All(note => note.Kind != NoteKind.Boundary),
            () =>
                new NotApplicable(
                    "The cell test needs scores that sum to zero, which constraints and boundaries prevent.",
                    "Test the model without them, or its limit."
                )
        )
        from frequencies in FittedFrequencies.Of(input, [.. Counts], execution)
        from density in input.Expand(Prediction.LogDensity, input.Index)
        let scores = Calculus.Gradient(density, input.Coefficients.Parameters())
        from rows in input.Stream(
            [
                1,
                .. scores,
                .. Counts.Select(count => FittedFrequencies.Observed(input, count) - Prediction.Probability(count)),
            ],
            execution
        )
        let regression = CrossProducts
            .Of(rows.Weigh(input.Sample.Weights))
            .Regress(0, [.. Enumerable.Range(1, rows.Width - 1)])
        let df = regression.Kept.Count(column => column > scores.Length)
        from ___ in Check.That(
            df > 0,
            () => new NotApplicable("The model fits these cells by construction.", "List other counts.")
        )
        select frequencies with
        {
            Test = TestResult.ChiSquared(
                "Andrews's test of the cell frequencies",
                input.Observations - regression.ResidualSumOfSquares,
                df
            ),
        };
}
