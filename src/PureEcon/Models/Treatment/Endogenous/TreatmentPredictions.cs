namespace PureEcon.Treatment;

/// <summary>The predictions of an outcome whose index has an endogenous binary treatment.</summary>
internal static class TreatmentPredictions
{
    /// <summary>An arm's mean potential outcome at an index, among those who chose a level or, for null, among all.</summary>
    public delegate Expr PotentialMean(int arm, Expr index, int? chosen);

    /// <summary><paramref name="main"/> is the outcome's index written out in its variables, so that the treatment can be set in it.</summary>
    public static IEnumerable<(Prediction Kind, Expr Formula)> Of(
        VariableNode treatment,
        Expr main,
        Expr choice,
        PotentialMean mean
    )
    {
        Expr Under(int level) =>
            main.Rewrite(node =>
                node is IndicatorNode indicator && indicator.Source == treatment
                    ? (Expr)(indicator.Level.Number == level ? 1 : 0)
                : node == treatment ? (Expr)level
                : node
            );
        Expr Mean(int arm, int? chosen) => mean(arm, Under(arm), chosen);
        Expr Effect(int? chosen) => Mean(1, chosen) - Mean(0, chosen);
        Expr AsChosen(Func<int, Expr> given) =>
            new IndicatorNode(treatment, 0.0) * given(0) + new IndicatorNode(treatment, 1.0) * given(1);
        var effect = Prediction.Mean.TreatmentEffect(1, 0);
        yield return (effect, Effect(null));
        yield return (effect.Knowing(KnownErrors.Implied), AsChosen(level => Effect(level)));
        yield return (Prediction.Mean.Knowing(KnownErrors.Implied), AsChosen(level => Mean(level, level)));
        for (var arm = 0; arm <= 1; arm++)
        {
            yield return (Prediction.Mean.UnderTreatment(arm), Mean(arm, null));
            yield return (Prediction.Propensity(arm), Expr.NormalCdf(arm == 1 ? choice : -choice));
            for (var chosen = 0; chosen <= 1; chosen++)
                yield return (Prediction.RegimeMean(arm, chosen), Mean(arm, chosen));
        }
    }
}
