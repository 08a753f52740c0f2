namespace PureEcon.Learning;

/// <summary>What a <see cref="Learner{TFit}"/> has learned. Any coefficients that it has come without standard errors.</summary>
public abstract record LearnedFit : ModelFit
{
    /// <param name="model">The learner.</param>
    /// <param name="training">Its sample.</param>
    /// <param name="coefficients">Those of a linear index; none for a rule of another kind, which a <see cref="GroupPredictor"/> applies.</param>
    private protected LearnedFit(
        Model model,
        TrainingSet training,
        IReadOnlyList<(DesignColumn Column, double Value)> coefficients
    )
        : base(model, training.Sample, training.Design, training.Outcome, coefficients) { }

    private protected sealed override ValueList<OutcomeCategory> Classes => Predictor?.OutcomeCategories ?? [];
}
