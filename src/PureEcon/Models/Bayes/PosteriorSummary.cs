namespace PureEcon.Bayes;

/// <summary>One quantity's posterior. The figures on mixing are missing if it never varies.</summary>
/// <param name="Equation">Its equation, or empty.</param>
/// <param name="Term">Its name.</param>
/// <param name="Mean">The posterior mean.</param>
/// <param name="StandardDeviation">The posterior standard deviation.</param>
/// <param name="Median">The posterior median.</param>
/// <param name="Low">The lower credible limit.</param>
/// <param name="High">The upper credible limit.</param>
/// <param name="EffectiveSize">The number of independent draws that would give as precise a mean.</param>
/// <param name="SplitRHat">Near one if the halves of the chains agree.</param>
/// <param name="GelmanRubin">The same over whole chains, Stata's Rc; missing for one chain.</param>
public sealed record PosteriorQuantity(
    string Equation,
    string Term,
    double Mean,
    double StandardDeviation,
    double Median,
    double Low,
    double High,
    double EffectiveSize,
    double SplitRHat,
    double GelmanRubin
)
{
    /// <summary>The standard error of the mean that is due to sampling the posterior.</summary>
    public double MonteCarloError => StandardDeviation == 0 ? 0 : StandardDeviation / Math.Sqrt(EffectiveSize);
}

/// <summary>Some quantities' posteriors.</summary>
public sealed record PosteriorSummary : Reportable
{
    private readonly string title;
    private readonly double level;

    private PosteriorSummary(string title, double level, int draws, ValueList<PosteriorQuantity> quantities) =>
        (this.title, this.level, Draws, Quantities) = (title, level, draws, quantities);

    /// <summary>The number of draws, over all chains.</summary>
    public int Draws { get; }

    /// <summary>The quantities.</summary>
    public ValueList<PosteriorQuantity> Quantities { get; }

    internal static PosteriorSummary Of(
        string title,
        IEnumerable<(Label Label, ValueList<double> Draws)> columns,
        int chains,
        double level,
        bool isShortest = false
    )
    {
        var count = 0;
        PosteriorQuantity Summarize((Label Label, ValueList<double> Draws) column)
        {
            var draws = column.Draws.AsSpan();
            var ((low, high), mixing) = (
                isShortest ? PosteriorDraws.ShortestInterval(draws, level) : PosteriorDraws.Interval(draws, level),
                ChainMixing.Of(draws, chains)
            );
            count = draws.Length;
            return new(
                column.Label.Equation,
                column.Label.Term,
                Moments.Mean(draws),
                Moments.StandardDeviation(draws),
                PosteriorDraws.Quantile(draws, 0.5),
                low,
                high,
                mixing.EffectiveSize,
                mixing.SplitRHat,
                mixing.GelmanRubin
            );
        }
        ValueList<PosteriorQuantity> quantities = [.. columns.Select(Summarize)];
        return new(isShortest ? $"{title}, with intervals of highest density" : title, level, count, quantities);
    }

    private protected override Report Describe()
    {
        var (percent, hasEquations) = (
            Invariant($"{100 * level:0.##}%"),
            Quantities.DistinctBy(each => each.Term).Count() < Quantities.Count
        );
        return new(title)
        {
            Header = [new("Draws", Cell.Count(Draws))],
            Tables =
            [
                new(
                    [
                        "Term",
                        "Mean",
                        "Std. dev.",
                        "MCSE",
                        "Median",
                        $"Lower {percent}",
                        $"Upper {percent}",
                        "Effective draws",
                        "Split R-hat",
                        "Rc",
                    ],
                    [
                        .. Quantities.Select(each =>
                            ValueList.Create<Cell>(
                                hasEquations ? new Label(each.Equation, each.Term).FullName : each.Term,
                                each.Mean,
                                each.StandardDeviation,
                                each.MonteCarloError,
                                each.Median,
                                each.Low,
                                each.High,
                                Cell.Fixed(each.EffectiveSize, 0),
                                Cell.Fixed(each.SplitRHat, 3),
                                Cell.Fixed(each.GelmanRubin, 3)
                            )
                        ),
                    ]
                ),
            ],
        };
    }
}

/// <summary>Summarizes the draws of a posterior, or of combinations or margins that were taken from one.</summary>
public sealed record SummarizePosterior : IStep<IHasEstimates, PosteriorSummary>
{
    /// <summary>Gives the shortest intervals (HPD), and not those with equal tails.</summary>
    public bool HighestDensity { get; init; }

    /// <inheritdoc/>
    public Fin<PosteriorSummary> Run(IHasEstimates input, Execution? execution = null) =>
        KeepDraws
            .Of(input)
            .Map(draws =>
                PosteriorSummary.Of(
                    "Posterior summary",
                    input.Estimates.Labels.Zip(draws.Columns),
                    draws.Chains,
                    input.Estimates.ConfidenceLevel,
                    HighestDensity
                )
            );
}
