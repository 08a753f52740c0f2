namespace PureEcon;

/// <summary>
/// Predictions that are formulas of a fit's other predictions. Any fit, a saved one included, gets those between two
/// ends by offering <see cref="Prediction.LatentDeviation"/>, and joins retransformation by listing its own formulas.
/// </summary>
internal static class ComposedPredictions
{
    /// <summary>Null for a prediction that is left to the fit.</summary>
    public static Expr? Of(ModelFit fit, Prediction kind) =>
        (kind.Window, kind.FromLogs) switch
        {
            ({ } window, _) => OrFailure(DeviationOf(fit, kind).Bind(deviation => Between(window, deviation))),
            (_, { } method) when IsPlainRegression(fit) => OrFailure(
                fit.LevelFactor(method).Map(factor => Expr.Exp(Prediction.Linear) * factor)
            ),
            _ => null,
        };

    /// <summary>Least squares whose one error is the outcome less the index. Its variance is no coefficient, and is taken as known.</summary>
    private static bool IsPlainRegression(ModelFit fit) =>
        fit is IHasErrorVariance
        && fit.PanelVariable is null
        && !fit.Predictions.Contains(Prediction.AbsorbedEffects);

    /// <summary>The mean of the exponentiated error.</summary>
    private static Fin<double> LevelFactor(this ModelFit fit, Retransformation method) =>
        method == Retransformation.Smearing
            ? fit.Totals([Expr.Exp(Prediction.Residual), 1], null).Map(sums => sums[0] / sums[1])
            : Math.Exp(((IHasErrorVariance)fit).ErrorVariance / 2);

    private static Fin<Expr> DeviationOf(ModelFit fit, Prediction kind) =>
        fit.Predictions.Contains(Prediction.LatentDeviation) ? Prediction.LatentDeviation.ToExpr()
        : IsPlainRegression(fit) ? (Expr)Math.Sqrt(((IHasErrorVariance)fit).ErrorVariance)
        : new NotApplicable(
            $"{fit.Specification.Title} has no normal outcome, and so no prediction {kind}.",
            $"Choose among {string.Join(", ", fit.Predictions)}."
        );

    private static Fin<Expr> Between(PredictionWindow asked, Expr deviation)
    {
        var (low, high) = (Closed(asked.Low, double.NegativeInfinity), Closed(asked.High, double.PositiveInfinity));
        var window = new NormalWindow(Prediction.Linear, deviation, low, high);
        var formula = asked.Measure switch
        {
            WindowMeasure.ProbabilityBetween => window.Probability,
            WindowMeasure.TruncatedMean => window.TruncatedMean,
            _ => window.CensoredMean,
        };
        if (low is null || high is null)
            return formula;
        var isOrdered = Expr.IsMissing(low) | low < high;
        return isOrdered.Evaluate().Exists(holds => holds == 0)
            ? new InvalidOption(
                nameof(Prediction),
                $"The lower end {low} is not below the upper end {high}.",
                "Give the lower end first."
            )
            : Expr.If(isOrdered, formula, Missing.Value);
    }

    private static Expr? Closed(Expr? end, double open) =>
        end is ConstantNode { Value: var value } && (double.IsNaN(value) || value == open) ? null : end;

    private static Expr OrFailure(Fin<Expr> formula) => formula.IfFail(error => new MalformedNode(error));
}
