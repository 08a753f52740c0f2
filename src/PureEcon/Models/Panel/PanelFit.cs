namespace PureEcon.Panel;

/// <summary>The number and sizes of the panels in a sample.</summary>
/// <param name="Variable">The panel variable.</param>
/// <param name="Count">The number of panels.</param>
/// <param name="Smallest">The fewest observations in a panel.</param>
/// <param name="Mean">Their mean number.</param>
/// <param name="HarmonicMean">The harmonic mean of their numbers.</param>
/// <param name="Largest">The most observations in a panel.</param>
public sealed record PanelShape(
    string Variable,
    double Count,
    double Smallest,
    double Mean,
    double HarmonicMean,
    double Largest
)
{
    /// <summary>Whether all panels have the same number of observations.</summary>
    public bool IsBalanced => Smallest == Largest;

    internal IEnumerable<Figure> Figures =>
        [
            new($"Panels ({Variable})", Cell.Count(Count)),
            new("Panel size: min, mean, max", Invariant($"{Smallest:N0}, {Mean:N1}, {Largest:N0}")),
        ];

    /// <summary>A frequency weight repeats either whole panels, or rows within their panel.</summary>
    internal static PanelShape Of(Sample sample, bool frequenciesRepeatPanels = false)
    {
        var (count, rows, reciprocals, smallest, largest) = (0.0, 0.0, 0.0, double.MaxValue, 0.0);
        var (starts, frequencies) = (sample.PanelStarts, sample.Frequencies);
        for (var panel = 0; panel < sample.Panels; panel++)
        {
            var (copies, size) =
                frequencies is null ? (1, starts[panel + 1] - starts[panel])
                : frequenciesRepeatPanels ? (frequencies[starts[panel]], starts[panel + 1] - starts[panel])
                : (1.0, Sums.Of(frequencies.AsSpan(starts[panel]..starts[panel + 1])));
            (count, rows, reciprocals) = (count + copies, rows + copies * size, reciprocals + copies / size);
            (smallest, largest) = (Math.Min(smallest, size), Math.Max(largest, size));
        }
        return new(sample.PanelId!.Name, count, smallest, rows / count, count / reciprocals, largest);
    }
}

/// <summary>A fitted panel model.</summary>
public abstract record PanelFit : ModelFit
{
    private protected PanelFit(Inference inference, bool frequenciesRepeatPanels = false)
        : base(inference) => Panels = PanelShape.Of(inference.Frame.Sample, frequenciesRepeatPanels);

    /// <summary>The number and sizes of the panels.</summary>
    public PanelShape Panels { get; }

    private protected override IEnumerable<Figure> SampleFigures => Panels.Figures;
}

/// <summary>A fitted linear model whose error is a panel effect plus an idiosyncratic part.</summary>
public abstract record ErrorComponentsFit : PanelFit
{
    private protected ErrorComponentsFit(Inference inference, double[] effects)
        : base(inference) => Effect = inference.Frame.Sample.PanelLookup()("u", effects);

    /// <summary>Each panel's predicted effect.</summary>
    private protected Expr Effect { get; }

    /// <summary>The effects of any other absorbed factors.</summary>
    private protected virtual Expr OtherEffects => 0;

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index) =>
        [
            .. base.Formulas(index).Where(each => each.Kind != Prediction.Residual),
            (Prediction.Residual, OutcomeFormula - index - OtherEffects),
            (Prediction.PanelEffect, Effect),
            (Prediction.LinearWithPanelEffect, index + Effect),
            (Prediction.IdiosyncraticResidual, OutcomeFormula - index - OtherEffects - Effect),
        ];
}
