using PureEcon.Treatment;

namespace PureEcon.Learning;

/// <summary>Effects whose controls were selected or learned. The controls' own coefficients are not estimated consistently, and are not given.</summary>
public sealed record DebiasedFit : EffectFit
{
    internal DebiasedFit(
        (Inference Inference, ValueList<PenalizedPath> Paths, int Folds) result,
        Design? controls = null,
        Design? instruments = null
    )
        : base(result.Inference)
    {
        (Lassos, FoldCount) = (result.Paths, result.Folds > 0 ? result.Folds : Option<int>.None);
        var chosen = Lassos.SelectMany(path => path.Chosen.Slopes).Select(slope => slope.Term).ToHashSet();
        static ValueList<string> NamesOf(Design? design) =>
            [.. design?.Columns.Select(column => column.Name) ?? []];
        (Controls, Instruments) = (NamesOf(controls), NamesOf(instruments));
        (SelectedControls, SelectedInstruments) = (
            [.. Controls.Where(chosen.Contains)],
            [.. Instruments.Where(chosen.Contains)]
        );
    }

    /// <summary>Each lasso that the estimator ran itself, in order. A learner's are not among them.</summary>
    public ValueList<PenalizedPath> Lassos { get; }

    /// <summary>The columns that those lassos could use as controls.</summary>
    public ValueList<string> Controls { get; }

    /// <summary>The ones that any of them selected, or was given.</summary>
    public ValueList<string> SelectedControls { get; }

    /// <summary>The columns that could be instruments.</summary>
    public ValueList<string> Instruments { get; }

    /// <summary>The ones that were selected.</summary>
    public ValueList<string> SelectedInstruments { get; }

    /// <summary>The number of folds, under cross-fitting.</summary>
    public Option<int> FoldCount { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            .. Counts("Controls", Controls, SelectedControls),
            .. Counts("Instruments", Instruments, SelectedInstruments),
            .. FoldCount.Map(count => new Figure("Cross-fitting folds", Cell.Count(count))),
        ];

    internal override Error WhyWithheld(Prediction kind) =>
        new NotApplicable(
            $"{Specification.Title} estimates effects and not the whole model, so it has no predictions or margins.",
            "Fit a Lasso or another learner to predict."
        );

    private static Figure[] Counts(string what, ValueList<string> all, ValueList<string> selected) =>
        all.Count == 0
            ? []
            : [new(what, Cell.Count(all.Count)), new($"{what} selected", Cell.Count(selected.Count))];
}
