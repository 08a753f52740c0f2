namespace PureEcon.Plots;

/// <summary>Estimates with their intervals, a row for each term. Constants are left out unless they are kept by name.</summary>
public sealed record CoefficientPlot : SideBySide, IStep<IReadOnlyList<IHasEstimates>, Chart>
{
    private const int MaxTerms = 100;

    /// <inheritdoc/>
    public Fin<Chart> Run(IReadOnlyList<IHasEstimates> input, Execution? execution = null) =>
        from aligned in Align(input)
        let estimated = Array.FindAll(aligned, term => term.Estimates.Any(estimate => estimate is not null))
        let slopes = Array.FindAll(
            estimated,
            term => term.Label is { Term: not Label.Constant, Equation: not Label.Ancillary }
        )
        let terms = Keep.Count > 0 || slopes.Length == 0 ? estimated : slopes
        from _ in Check.That(
            terms.Length <= MaxTerms,
            () => new LimitExceeded("The number of terms in a figure", MaxTerms, "Keep fewer.")
        )
        select Draw(input, terms);

    private Chart Draw(IReadOnlyList<IHasEstimates> results, AlignedTerm[] terms)
    {
        var titles = TitlesOf(results);
        string Name(int j) =>
            results.Count == 1 ? ""
            : Titles.Count > 0 ? titles[j]
            : Invariant($"({j + 1}) {titles[j]}").Trim();
        // The first term is at the top, and within a term so is the first result.
        IEnumerable<ChartPoint> Points(int j) =>
            from row in terms.Index()
            let estimate = row.Item.Estimates[j]
            where estimate is not null
            select new ChartPoint(
                estimate.Value,
                terms.Length - 1 - row.Index - ChartAxis.Dodge(j, results.Count),
                estimate.Low,
                estimate.High
            );
        var levels = results.Select(result => ConfidenceLevel ?? result.Estimates.ConfidenceLevel);
        return new(
            new(WithIntervals("Estimate", levels))
            {
                Reference = terms.All(term => term.Label.Scale == IntervalScale.Ratio) ? 1 : 0,
            },
            ChartAxis.OfCategories("", [.. terms.Reverse().Select(term => term.Shown)]),
            [.. results.Select((_, j) => new Series(Name(j), Mark.HorizontalIntervals, [.. Points(j)]))]
        )
        {
            Height = HeightFor(terms.Length, results.Count),
        };
    }

    internal static int HeightFor(int rows, int series) => Math.Clamp(120 + rows * (20 + 12 * series), 260, 3000);

    internal static string WithIntervals(string what, IEnumerable<double> levels) =>
        $"{what}, with {string.Join(" or ", levels.Distinct().Select(level => Invariant($"{100 * level:0.##}%")))} interval";
}
