namespace PureEcon;

/// <summary>Turns a user's formula of predictions, variables and coefficients into one that can be computed.</summary>
internal static class PredictionFormulas
{
    public static IEnumerable<Prediction> In(Expr formula) =>
        formula.Leaves().OfType<PredictionNode>().Select(node => node.Kind);

    /// <summary>Writes out each prediction. It is missing where a factor has a level that the sample lacked.</summary>
    public static Fin<Expr> Expand(this ModelFit fit, Expr formula) =>
        fit.Expand(formula, fit.Index + fit.Design.UnseenLevelGuard);

    /// <summary>Writes out each prediction as a formula of the given index.</summary>
    public static Fin<Expr> Expand(this ModelFit fit, Expr formula, Expr index)
    {
        Expr WrittenOut(PredictionNode node) =>
            fit.WhyWithheld(node.Kind) is { } reason ? new MalformedNode(reason)
            : ComposedPredictions.Of(fit, node.Kind) is { } composed
                ? composed.Lag(node.Periods).Rewrite(part => part is PredictionNode own ? WrittenOut(own) : part)
            : fit.Formula(node.Kind, index)
                .Match(
                    Succ: own => node.Periods == 0 ? own : own.Lag(node.Periods),
                    Fail: error => new MalformedNode(error)
                );
        return from resolved in fit.Coefficients.Resolve(formula, bareNamesAreCoefficients: false)
            from expanded in resolved
                .Rewrite(node => node is PredictionNode prediction ? WrittenOut(prediction) : node)
                .Checked()
            select expanded;
    }

    /// <summary>What a formula's predictions read besides the linear index.</summary>
    public static Fin<Expr[]> LeavesBesideIndex(this ModelFit fit, Expr formula) =>
        fit.Expand(formula, 0).Map(expanded => expanded.Leaves().ToArray());
}
