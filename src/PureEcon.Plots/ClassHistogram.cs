using PureEcon.Mixtures;

namespace PureEcon.Plots;

/// <summary>For each class of a mixture, a histogram of one of its predictions over the sample. All have the same bins.</summary>
public abstract record ClassHistogram : IStep<FiniteMixtureFit, Chart>
{
    private protected ClassHistogram() { }

    /// <summary>The number of bins.</summary>
    public int Bins { get; init; } = 30;

    /// <summary>The classes to draw, numbered from one; by default all.</summary>
    public ValueList<int> Classes { get; init; } = [];

    /// <inheritdoc/>
    public Fin<Chart> Run(FiniteMixtureFit input, Execution? execution = null)
    {
        const int MaxBins = 1000;
        int[] numbers = [.. Classes.Count > 0 ? Classes : Enumerable.Range(1, input.Shares.Count)];
        if (Bins is < 1 or > MaxBins)
            return new InvalidOption(
                nameof(Bins),
                Invariant($"The figure would have {Bins} bins."),
                "Ask for 1 to 1,000."
            );
        if (
            input
                .Values([.. numbers.Select(k => KindOf(input, k).ToExpr())], execution)
                .Failed(out var values, out var error)
        )
            return error;
        if (!values.All(own => own.All(double.IsFinite)))
            return new NotApplicable("The prediction is undefined in some rows of the sample.", "Draw another.");
        var (low, high) = Range ?? (values.Min(own => own.Min()), values.Max(own => own.Max()));
        var width = high > low ? (high - low) / Bins : 1;
        Series SeriesOf(double[] own, int position)
        {
            var totals = new double[Bins];
            for (var i = 0; i < own.Length; i++)
                totals[Math.Min(Bins - 1, (int)((own[i] - low) / width))] += input.Sample.Weights?[i] ?? 1;
            // A bin is shared out among the classes, so that no bar hides another.
            double Edge(int bin, double part) => low + width * (bin + (position + part) / numbers.Length);
            return new(
                Invariant($"Class {numbers[position]}"),
                Mark.Bars,
                [
                    .. totals.Select(
                        (total, bin) =>
                            new ChartPoint(
                                Edge(bin, 0.5),
                                100 * total / input.Sample.TotalWeight,
                                Edge(bin, 0),
                                Edge(bin, 1)
                            )
                    ),
                ]
            );
        }
        ValueList<Series> series = [.. values.Select(SeriesOf)];
        var tallest = series.Max(each => each.Points.Max(point => point.Y));
        return new Chart(new(TitleOf(input)), new("Percent of the sample") { Range = (0, 1.05 * tallest) }, series);
    }

    private protected virtual (double Low, double High)? Range => null;

    private protected abstract Prediction KindOf(FiniteMixtureFit fit, int number);

    private protected abstract string TitleOf(FiniteMixtureFit fit);
}

/// <summary>The classes' posterior probabilities. Well separated classes leave the middle empty.</summary>
public sealed record ClassPosteriorPlot : ClassHistogram
{
    private protected override (double Low, double High)? Range => (0, 1);

    private protected override Prediction KindOf(FiniteMixtureFit fit, int number) =>
        Prediction.ClassPosterior(number);

    private protected override string TitleOf(FiniteMixtureFit fit) => "Posterior probability of the class";
}

/// <summary>The outcome that each class would have in each row.</summary>
public sealed record ClassMeanPlot : ClassHistogram
{
    /// <summary>What to draw in each class; by default the first of the fit's <see cref="FiniteMixtureFit.Means"/>.</summary>
    public Prediction? Prediction { get; init; }

    private protected override Prediction KindOf(FiniteMixtureFit fit, int number) =>
        (Prediction ?? fit.Means[0]).InClass(number);

    private protected override string TitleOf(FiniteMixtureFit fit) =>
        Prediction is null && fit.Categories.Count == 0
            ? $"Expected {new TermLabels(fit.Sample.Data).Variable(fit.Outcome)} in the class"
            : $"{Prediction ?? fit.Means[0]} in the class";
}
