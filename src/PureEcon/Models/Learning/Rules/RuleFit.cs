namespace PureEcon.Learning;

/// <summary>
/// A fit that has no coefficients. A regression predicts <see cref="Prediction.Mean"/>. A classifier predicts
/// <see cref="Prediction.MostLikely"/>, and each category's probability as <see cref="Prediction.Outcome"/>.
/// </summary>
public abstract record RuleFit : LearnedFit
{
    private protected RuleFit(Model model, TrainingSet training, Rule rule)
        : base(model, training, []) => Predictor = rule;

    internal sealed override GroupPredictor Predictor { get; }

    private protected sealed override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) => [];
}
