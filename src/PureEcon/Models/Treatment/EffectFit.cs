namespace PureEcon.Treatment;

/// <summary>A fit that estimates an effect and no model of the rows.</summary>
public abstract record EffectFit : ModelFit
{
    private protected EffectFit(Inference inference)
        : base(inference) { }

    internal override Error? WhyWithheld(Prediction kind) =>
        new NotApplicable(
            $"{Specification.Title} estimates an average effect alone, and has no predictions or margins.",
            "Use regression adjustment for each row's effect."
        );

    private protected sealed override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [(Prediction.Linear, Missing.Value)];
}
