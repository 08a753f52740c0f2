namespace PureEcon.Panel;

/// <summary>A fitted <see cref="FixedEffectsBinary"/> model. Its log likelihood and variance are those of the uncorrected fit.</summary>
public sealed record FixedEffectsBinaryFit : IndexFit, ILikelihoodFit
{
    private readonly Expr effects;
    private readonly int parameters;

    internal FixedEffectsBinaryFit(
        Inference inference,
        BinarySolved solved,
        EffectsData data,
        (Estimates Averages, Expr Effects) partial
    )
        : base(inference, [data.Equation], solved.Uncorrected.Point.Log)
    {
        (Panels, Uninformative) = (PanelShape.Of(Sample, frequenciesRepeatPanels: true), data.DroppedFrom(Sample));
        (LogLikelihood, parameters) = (
            solved.Uncorrected.Point.Value,
            Coefficients.Count + solved.Uncorrected.EffectCount
        );
        (PartialEffects, effects) = partial;
    }

    /// <summary>The number and sizes of the panels.</summary>
    public PanelShape Panels { get; }

    /// <inheritdoc cref="UninformativeData"/>
    public UninformativeData Uninformative { get; }

    /// <summary>
    /// Each term's average effect on the probability, corrected as the slopes are: its change from 0 to 1 if it has only those values,
    /// and otherwise its derivative. Uninformative rows count, with an effect of zero.
    /// </summary>
    public Estimates PartialEffects { get; }

    /// <inheritdoc/>
    public double LogLikelihood { get; }

    Option<double> ILikelihoodFit.NullLogLikelihood => default;

    int ILikelihoodFit.ParameterCount => parameters;

    internal override string LikelihoodKind => Specification.Title;

    /// <summary>An omitted term is part of the effects.</summary>
    internal override Expr OmittedTerms => 0;

    private FixedEffectsBinary Model => (FixedEffectsBinary)Specification;

    private protected override IEnumerable<Figure> SampleFigures => Panels.Figures;

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Time effects", Model.Effects == EffectDimensions.Panels ? "no" : "yes"),
            new("Bias correction", $"{Model.Correction}"),
            new("Log likelihood", Cell.Fixed(LogLikelihood, 4)),
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            (Prediction.MeanWithEffects, Model.Link.Mean(MainIndex(index) + effects)),
            (Prediction.AbsorbedEffects, effects),
            (Prediction.MeanAtZeroEffect, Model.Link.Mean(MainIndex(index))),
            .. base.Formulas(index),
        ];
}
