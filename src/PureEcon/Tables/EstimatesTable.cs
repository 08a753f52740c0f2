using System.Globalization;

namespace PureEcon;

/// <summary>What an <see cref="EstimatesTable"/> shows beneath each estimate.</summary>
public enum Uncertainty
{
    /// <summary>Its standard error.</summary>
    StandardError,

    /// <summary>Its t or z statistic.</summary>
    Statistic,

    /// <summary>Its p-value.</summary>
    PValue,

    /// <summary>Its confidence interval.</summary>
    Interval,

    /// <summary>Nothing.</summary>
    None,
}

/// <summary>Fits, margins or any other estimates side by side, as in a paper.</summary>
public sealed record EstimatesTable : SideBySide, IStep<IReadOnlyList<IHasEstimates>, Report>
{
    private const int MaxDecimals = 15;

    /// <summary>The caption.</summary>
    public string Title { get; init; } = "";

    /// <inheritdoc cref="PureEcon.Uncertainty"/>
    public Uncertainty Uncertainty { get; init; }

    /// <summary>Significance levels. An estimate gets a star for each that its p-value is below.</summary>
    public ValueList<double> Stars { get; init; } = [];

    /// <summary>The digits after the point. By default three, or enough for two digits of the standard error.</summary>
    public int? Decimals { get; init; }

    /// <summary>The figures at the foot. One that no result has gets no row.</summary>
    public ValueList<FitStatistic> Statistics { get; init; } =
    [FitStatistic.Observations, FitStatistic.RSquared, FitStatistic.PseudoRSquared];

    /// <summary>Terms, written as in <see cref="SideBySide.Keep"/>, to replace by a row that says which results have them.</summary>
    public ValueList<(string Terms, string Label)> Indicate { get; init; } = [];

    /// <summary>Whether there are rows for absorbed and panel effects.</summary>
    public bool ShowEffects { get; init; } = true;

    /// <summary>Whether there is a row of counts for each variable that errors are clustered on.</summary>
    public bool ShowClusters { get; init; } = true;

    /// <summary>Sentences to put below the table.</summary>
    public ValueList<string> Remarks { get; init; } = [];

    /// <inheritdoc/>
    public Fin<Report> Run(IReadOnlyList<IHasEstimates> input, Execution? execution = null) =>
        from _ in CheckOptions()
        from terms in Align(input, Indicate.Select(each => each.Terms))
        select new Report(Title) { Tables = [Layout(input, terms)], Remarks = [.. Key(input), .. Remarks] };

    private Fin<Unit> CheckOptions() =>
        Decimals is < 0 or > MaxDecimals
            ? new InvalidOption(
                nameof(Decimals),
                Invariant($"A table cannot show {Decimals} decimals."),
                Invariant($"Ask for 0 to {MaxDecimals}.")
            )
            : Check.That(
                Stars.All(level => level is > 0 and < 1) && Stars.Distinct().Count() == Stars.Count,
                () =>
                    new InvalidOption(
                        nameof(Stars),
                        $"The levels {Stars} are not distinct and between 0 and 1.",
                        "Write 5% as 0.05."
                    )
            );

    private Table Layout(IReadOnlyList<IHasEstimates> results, AlignedTerm[] terms)
    {
        var (titles, foot) = (TitlesOf(results), Foot(results));
        string[] numbers = [.. results.Select((_, j) => Invariant($"({j + 1})"))];
        ValueList<Cell>[] body = [.. terms.SelectMany(ShownRows)];
        return new(
            ["", .. numbers],
            [.. body, .. foot.Select(row => ValueList.Create<Cell>([row.Label, .. row.Shown]))]
        )
        {
            Subheadings = titles.All(title => title == "") ? [] : ["", .. titles],
            Rules = [body.Length],
            Numbers = new(
                ["Term", "Figure", .. numbers.Zip(titles, (number, title) => $"{number} {title}".Trim())],
                [
                    .. terms.SelectMany(NumberRows),
                    .. foot.Select(row => ValueList.Create<Cell>([row.Label, "", .. row.Numbers])),
                ]
            ),
        };
    }

    private FootRow[] Foot(IReadOnlyList<IHasEstimates> results)
    {
        var labels = LabelsOf(results);
        return
        [
            .. Indicate.Select(each =>
                FootRow.YesOrNo(
                    each.Label,
                    results.Select(result => result.Estimates.Labels.Any(label => Matches(each.Terms, label)))
                )
            ),
            .. ShowEffects ? DesignRows.Effects(results, labels) : [],
            .. ShowClusters ? DesignRows.Clusters(results, labels) : [],
            .. Statistics
                .Select(statistic => FootRow.Of(statistic.Label, results.Select(statistic.In)))
                .Where(row => row.Shown.Any(cell => cell.Text is null)),
        ];
    }

    private IEnumerable<ValueList<Cell>> ShownRows(AlignedTerm term)
    {
        Cell Above(Estimate? estimate, int column) =>
            estimate is not null
                ? Cell.Typeset(
                    Digits(estimate.Value, DecimalsOf(estimate)),
                    Stars.Count(level => estimate.PValue < level)
                )
            : term.IsOmitted[column] ? "omitted"
            : "";
        yield return [term.Shown, .. term.Estimates.Select(Above)];
        if (Uncertainty != Uncertainty.None && term.Estimates.Any(estimate => estimate is not null))
            yield return
            [
                "",
                .. term.Estimates.Select(estimate => estimate is null ? "" : Cell.Typeset(Beneath(estimate))),
            ];
    }

    private string Beneath(Estimate estimate) =>
        Uncertainty switch
        {
            Uncertainty.Statistic => $"({Digits(estimate.Statistic, 2)})",
            Uncertainty.PValue => $"({Digits(estimate.PValue, 3)})",
            Uncertainty.Interval =>
                $"[{Digits(estimate.Low, DecimalsOf(estimate))}, {Digits(estimate.High, DecimalsOf(estimate))}]",
            _ => $"({Digits(estimate.StandardError, DecimalsOf(estimate))})",
        };

    /// <summary>A spreadsheet would read (0.12) as a negative number, so each figure has a named row, and p-values stand for stars.</summary>
    private IEnumerable<ValueList<Cell>> NumberRows(AlignedTerm term)
    {
        ValueList<Cell> Row(string figure, Func<Estimate, double> value) =>
            [
                term.Shown,
                figure,
                .. term.Estimates.Select(estimate => (Cell)(estimate is null ? Missing.Value : value(estimate))),
            ];
        yield return Row("Estimate", estimate => estimate.Value);
        if (Uncertainty == Uncertainty.StandardError)
            yield return Row("Std. err.", estimate => estimate.StandardError);
        if (Uncertainty == Uncertainty.Statistic)
            yield return Row("Statistic", estimate => estimate.Statistic);
        if (Uncertainty == Uncertainty.Interval)
        {
            yield return Row("Lower", estimate => estimate.Low);
            yield return Row("Upper", estimate => estimate.High);
        }
        if (Uncertainty == Uncertainty.PValue || Stars.Count > 0)
            yield return Row("p-value", estimate => estimate.PValue);
    }

    private int DecimalsOf(Estimate estimate)
    {
        var size = estimate.StandardError > 0 ? estimate.StandardError : Math.Abs(estimate.Value);
        return Decimals ?? (size > 0 ? (int)Math.Clamp(1 - Math.Floor(Math.Log10(size)), 3, 10) : 3);
    }

    private static string Digits(double value, int decimals) =>
        double.IsNaN(value) ? "." : value.ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);

    /// <summary>The sentence that explains brackets and stars, if there are any.</summary>
    private string[] Key(IReadOnlyList<IHasEstimates> results)
    {
        string Either(Func<Estimates, string> word) =>
            string.Join(" or ", results.Select(result => word(result.Estimates)).Distinct());
        var brackets = Uncertainty switch
        {
            Uncertainty.StandardError =>
                $"{Either(each => each.Draws is null ? "Standard errors" : "Posterior standard deviations")} in parentheses.",
            Uncertainty.Statistic =>
                $"{Either(each => each.DegreesOfFreedom.IsSome ? "t" : "z")} statistics in parentheses.",
            Uncertainty.PValue => "p-values in parentheses.",
            Uncertainty.Interval =>
                $"{Either(each => Invariant($"{100 * (ConfidenceLevel ?? each.ConfidenceLevel):0.##}%"))} {Either(each => each.Draws is null ? "confidence" : "credible")} intervals in brackets.",
            _ => "",
        };
        var stars = Stars
            .OrderDescending()
            .Select((level, i) => $"{new string('*', i + 1)} p < {Spelling.Number(level)}");
        return $"{brackets} {string.Join(", ", stars)}".Trim() is { Length: > 0 } key ? [key] : [];
    }
}
