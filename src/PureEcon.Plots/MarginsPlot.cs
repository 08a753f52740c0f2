namespace PureEcon.Plots;

/// <summary>
/// Margins against a variable that they were taken at: a line in a band for values, and points with intervals for a
/// factor's levels. Whatever else differs among the margins gives separate series.
/// </summary>
public sealed record MarginsPlot : IStep<IHasEstimates, Chart>
{
    /// <summary>The variable along the horizontal axis; by default the first that takes several values.</summary>
    public string? Along { get; init; }

    /// <summary>The data whose variable and value labels to use.</summary>
    public Dataset? Labels { get; init; }

    /// <inheritdoc/>
    public Fin<Chart> Run(IHasEstimates input, Execution? execution = null)
    {
        var estimates = input.Estimates;
        Margin[] margins = [.. estimates.Labels.Zip(estimates, (label, estimate) => new Margin(label, estimate))];
        string[] varying =
        [
            .. margins
                .SelectMany(margin => margin.Settings)
                .GroupBy(setting => setting.Factor)
                .Where(settings => settings.DistinctBy(setting => setting.Level).Count() > 1)
                .Select(settings => settings.Key),
        ];
        // Slopes that were taken at one place are only a list of estimates.
        if (varying.Length == 0 && Along is null)
            return new CoefficientPlot { Labels = Labels }.Run([estimates]);
        var along = Along ?? varying[0];
        if (Array.Find(margins, margin => margin.At(along) is null) is { } stray)
            return new InvalidOption(
                nameof(Along),
                $"The margin '{stray.Label.FullName}' was not taken at a value of '{along}'.",
                "Plot along a variable that every margin sets."
            );
        var chart = Draw(estimates, margins, along, [.. varying.Except([along])]);
        return IsCrowded(chart.X) ? OnItsSide(chart) : chart;
    }

    /// <summary>Whether the names of the levels would run into each other.</summary>
    private static bool IsCrowded(ChartAxis axis)
    {
        const int CharactersAcross = 70;
        var longestWord = axis
            .Ticks.SelectMany(tick => tick.Label.Split(' '))
            .Select(word => word.Length)
            .DefaultIfEmpty()
            .Max();
        return axis.Ticks.Count * (longestWord + 1) > CharactersAcross;
    }

    private static Chart OnItsSide(Chart chart)
    {
        var last = chart.X.Ticks.Count - 1;
        Series Turned(Series series) =>
            new(
                series.Name,
                Mark.HorizontalIntervals,
                [.. series.Points.Select(point => point with { X = point.Y, Y = last - point.X })]
            );
        return chart with
        {
            X = chart.Y,
            Y = ChartAxis.OfCategories(chart.X.Title, [.. chart.X.Ticks.Reverse().Select(tick => tick.Label)]),
            Series = [.. chart.Series.Select(Turned)],
            Height = CoefficientPlot.HeightFor(last + 1, chart.Series.Count),
        };
    }

    private Chart Draw(Estimates estimates, Margin[] margins, string along, string[] others)
    {
        var labels = Labels is null ? new TermLabels() : new TermLabels(Labels);
        Level[] levels = [.. margins.Select(margin => margin.At(along)!.Value).Distinct()];
        var isFactor = margins[0].Label.Cell.Any(level => level.Factor == along);
        var isContinuous = !isFactor && levels.All(level => level.Text is null);
        string[] slopes = [.. margins.Select(margin => margin.Label.Equation).Distinct()];
        string SlopeName(string slope) => labels.Term(new("", slope));
        string Name(Margin margin) =>
            string.Join(
                ", ",
                [
                    .. slopes.Length > 1 ? [SlopeName(margin.Label.Equation)] : Array.Empty<string>(),
                    .. margin
                        .Settings.Where(each => others.Contains(each.Factor))
                        .Select(each => labels.Setting(each.Factor, each.Level)),
                ]
            );
        var groups = margins
            .GroupBy(margin => (margin.Label.Equation, Others: others.Select(margin.At).ToValueList()))
            .ToArray();
        ChartPoint Point(Margin margin, int series)
        {
            var level = margin.At(along)!.Value;
            var x = isContinuous
                ? level.Number
                : Array.IndexOf(levels, level) + ChartAxis.Dodge(series, groups.Length);
            return new(x, margin.Estimate.Value, margin.Estimate.Low, margin.Estimate.High);
        }
        var what = slopes switch
        {
            [""] => "Prediction",
            [var only] => $"Effect of {SlopeName(only)}",
            _ => "Effect",
        };
        return new(
            isContinuous
                ? new(labels.Variable(along))
                : ChartAxis.OfCategories(
                    labels.Variable(along),
                    [.. levels.Select(level => labels.Value(along, level))]
                ),
            new(CoefficientPlot.WithIntervals(what, [estimates.ConfidenceLevel]))
            {
                Reference = slopes is [""] ? null : 0,
            },
            [
                .. groups.Select(
                    (group, j) =>
                        new Series(
                            Name(group.First()),
                            isContinuous ? Mark.Line : Mark.Points,
                            [.. group.Select(margin => Point(margin, j)).OrderBy(point => point.X)]
                        )
                ),
            ]
        )
        {
            Notes = estimates.Notes,
        };
    }

    private sealed record Margin(Label Label, Estimate Estimate)
    {
        public IEnumerable<CellLevel> Settings => TermLabels.Settings(Label);

        public Level? At(string variable) => Settings.FirstOrDefault(setting => setting.Factor == variable)?.Level;
    }
}
