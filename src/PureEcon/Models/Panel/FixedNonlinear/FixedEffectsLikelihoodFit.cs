namespace PureEcon.Panel;

/// <summary>The complete rows that were left out because the effects, alone or with regressors, fit them perfectly.</summary>
/// <param name="Panels">The panels that lost all their rows.</param>
/// <param name="Rows">The rows.</param>
public sealed record UninformativeData(int Panels, int Rows);

/// <summary>A fitted likelihood from which fixed effects were conditioned out or concentrated out.</summary>
public sealed record FixedEffectsLikelihoodFit : LikelihoodFit, ILikelihoodFit
{
    private readonly EffectsLayout layout;
    private readonly Lazy<Expr>? effects;
    private readonly int parameters;

    internal FixedEffectsLikelihoodFit(Inference inference, ConditionalSolved solved, EffectsData data)
        : base(inference, [data.Equation], solved.Peak, Ignoring(solved.ObjectiveAt), default)
    {
        (layout, effects, parameters) = (
            data.Screen.Layout,
            solved.Effects,
            solved.Peak.Free + solved.EstimatedEffects
        );
        Panels = Sample.IsPanel ? PanelShape.Of(Sample, frequenciesRepeatPanels: true) : Option<PanelShape>.None;
        (Uninformative, AbsorbedDegreesOfFreedom) = (data.DroppedFrom(Sample), solved.EstimatedEffects);
    }

    /// <summary>The number and sizes of the panels; absent for a model that has none.</summary>
    public Option<PanelShape> Panels { get; }

    /// <inheritdoc cref="UninformativeData"/>
    public UninformativeData Uninformative { get; }

    /// <summary>The number of independent effects of absorbed factors, beyond any panel effects.</summary>
    public int AbsorbedDegreesOfFreedom { get; }

    int ILikelihoodFit.ParameterCount => parameters;

    internal override string LikelihoodKind => Specification.GetType().Name;

    /// <summary>Without a constant, an omitted term is part of the effects.</summary>
    internal override Expr OmittedTerms => Specification is FixedEffectsNegativeBinomial ? base.OmittedTerms : 0;

    private protected override IEnumerable<Figure> SampleFigures =>
        [
            .. Panels.AsEnumerable().SelectMany(shape => shape.Figures),
            .. layout.Absorbed.Length == 0
                ? []
                : new Figure[] { new("Absorbed", string.Join(' ', layout.Absorbed)) },
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        if (layout.IsBinary)
            return base.Formulas(index);
        (Prediction, Expr)[] free =
        [
            .. base.Formulas(index),
            (Prediction.MeanAtZeroEffect, Expr.Exp(MainIndex(index))),
            (Prediction.Rate, Expr.Exp(index)),
        ];
        if (effects is null)
            return free;
        var mean = Expr.Exp(MainIndex(index) + effects.Value);
        (Prediction, Expr)[] fitted =
        [
            (Prediction.MeanWithEffects, mean),
            (Prediction.AbsorbedEffects, effects.Value),
            (Prediction.Residual, OutcomeFormula - mean),
        ];
        return layout.IsPanel ? [.. free, .. fitted] : [.. fitted, .. free];
    }

    private static Func<Sample, ValueList<double>, Fin<ObjectiveValue>> Ignoring(
        Func<ValueList<double>, Fin<ObjectiveValue>> objectiveAt
    ) => (_, coefficients) => objectiveAt(coefficients);
}
