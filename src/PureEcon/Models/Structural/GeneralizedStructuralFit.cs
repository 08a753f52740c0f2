namespace PureEcon.Structural;

/// <summary>A fitted <see cref="GeneralizedStructural"/>. A prediction is of the first outcome unless <see cref="Prediction.For"/> names another.</summary>
public sealed record GeneralizedStructuralFit : LatentFit
{
    private readonly EffectPredictor predictor;

    internal GeneralizedStructuralFit(
        Inference inference,
        LatentSolved solved,
        EffectLayout layout,
        Quadrature quadrature,
        JointOutcomes joint,
        Expr term,
        IEnumerable<(Label, Expr)> heldLoadings
    )
        : base(inference, solved, layout, quadrature)
    {
        (Separate, ModelTest) = ([.. joint.Parts], default);
        var own = joint.Parts.SelectMany(
            (part, position) =>
                EffectReport
                    .OfPooled(part)
                    .Select(function =>
                        (
                            joint.Parts.Length == 1 || function.Label.Term.Contains('(', StringComparison.Ordinal)
                                ? function.Label
                                : function.Label with
                                {
                                    Term = $"{function.Label.Term}({part.Outcome})",
                                },
                            joint.Renamed(position, function.Formula)
                        )
                    )
        );
        (Label, Expr)[] functions = [.. heldLoadings, .. layout.Blocks.SelectMany(block => block.Reported), .. own];
        Derived = functions.Length == 0 ? default : Coefficients.Derive(functions).ToOption();

        var conditional = joint.Parts.SelectMany(
            (part, position) =>
                from each in GivenEffects(
                    part,
                    position == 0 ? IndexNode.Here : part.Index,
                    layout.Shifts.Select(shift => shift.Equation)
                )
                from kind in position == 0
                    ? new[] { each.Kind, each.Kind.For(part.Outcome) }
                    : [each.Kind.For(part.Outcome)]
                select (kind, joint.Renamed(position, each.Formula))
        );
        var usual = joint.Parts[0].Categories.Count > 0 ? joint.Parts[0].Predictions[0] : Prediction.Mean;
        predictor = PredictorOf(solved.System, term, layout, conditional) with
        {
            Family = joint.Parts[0].FittedFamily,
            First = Effects.Count == 0 ? usual : usual.Given(EffectsAt.PosteriorMean),
            MarksItsRows = true,
        };
        UsualMargin = usual;
    }

    /// <summary>Each outcome's own fit, without the latent variables.</summary>
    public ValueList<LikelihoodFit> Separate { get; }

    /// <summary>The loadings that are held, the latent variables' variances and correlations, and the outcomes' own derived parameters.</summary>
    public override Option<Estimates> Derived { get; }

    internal override GroupPredictor Predictor => predictor;

    internal override Prediction UsualMargin { get; }

    internal override string LikelihoodKind => string.Join(" and ", Separate.Select(part => part.LikelihoodKind));
}
