namespace PureEcon;

/// <summary>One equation of a <see cref="Forecast"/>: a fit, which converts to it implicitly, or an identity.</summary>
public sealed record ForecastEquation
{
    private readonly VariableNode outcome;
    private readonly Expr formula;

    private ForecastEquation(VariableNode outcome, Expr formula, ModelFit? fit) =>
        (this.outcome, this.formula, Fit) = (outcome, formula, fit);

    /// <summary>The variable that the equation determines.</summary>
    public string Variable => outcome.Name;

    internal ModelFit? Fit { get; }

    /// <summary>A fit's equation. By default its prediction includes whatever effects the fit estimated.</summary>
    public static ForecastEquation Of(ModelFit fit, Prediction? prediction = null)
    {
        var chosen = prediction ?? Fullest(fit);
        // A model in differences removes the panel effect, which the outcome's own lag then brings back.
        var outcome =
            chosen == Prediction.LinearDifference
                ? (VariableNode)fit.OutcomeVariable.Difference()
                : fit.OutcomeVariable;
        var addsAbsorbed =
            prediction is null
            && chosen == Prediction.LinearWithPanelEffect
            && fit.Predictions.Contains(Prediction.AbsorbedEffects);
        return new(outcome, addsAbsorbed ? chosen.ToExpr() + Prediction.AbsorbedEffects : chosen, fit);
    }

    /// <summary>A variable that equals a formula of others, without error.</summary>
    public static ForecastEquation Identity(string variable, Expr formula) =>
        new(new(variable, default), formula, null);

    /// <inheritdoc cref="Of"/>
    public static implicit operator ForecastEquation(ModelFit fit) => Of(fit);

    /// <inheritdoc/>
    public override string ToString() => $"{outcome} = {formula}";

    /// <summary>The variable's value in terms of the others: a differenced outcome has its lags moved to the right.</summary>
    internal Fin<Expr> RightSide()
    {
        if (outcome.Shift.Lag != 0)
            return new InvalidVariable(
                Variable,
                $"The outcome '{outcome}' is not in the current period.",
                "Fit the model to the variable or its difference."
            );
        var lags = outcome
            .Shift.Expand()
            .Skip(1)
            .Select(term => -term.Weight * new VariableNode(Variable, new(term.Lag, 0)));
        if (Fit is null)
            return formula.Parameters is [var named, ..]
                ? new InvalidVariable(
                    named,
                    $"The identity {this} names a coefficient.",
                    "Put a number in its place."
                )
                : formula.Checked();
        return from leaves in Fit.LeavesBesideIndex(formula)
            from _ in Check.That(
                !leaves.Contains(Fit.OutcomeVariable)
                    && !leaves.Contains(outcome)
                    && !leaves.Contains(ModelFit.IndexVariance),
                () =>
                    new NotApplicable(
                        $"{formula} does not predict '{outcome}'.",
                        "Use a prediction of the outcome."
                    )
            )
            from expanded in Fit.Expand(formula)
            select Expr.Sum([expanded, .. lags]);
    }

    /// <summary>The standard deviation of the equation's error in its own sample, with estimated effects counted as parameters.</summary>
    internal Fin<double> ErrorDeviation(Execution execution)
    {
        if (Fit is not { Sample: var sample } fit)
            return 0.0;
        var index = Expr.Variable("(index)");
        return from response in fit.Expand(formula, index)
            from _ in Check.That(
                response.Derivative(index) is ConstantNode,
                () =>
                    new NotApplicable(
                        $"The model of '{Variable}' is not linear, so it has no additive error to simulate.",
                        "Simulate the coefficients alone."
                    )
            )
            from predicted in fit.Expand(formula)
            from bound in new Binder(sample.Data).Bind(
                [Expr.Pow(outcome - predicted, 2)],
                Arithmetic.Data,
                withParameters: true
            )
            let squares = bound.Evaluate(sample.Rows, execution, fit.Coefficients.ValueOf())[0]
            let effects = response.Leaves().OfType<LookupNode>().Sum(effect => effect.Levels.Count - 1)
            let df = fit.Observations - fit.Coefficients.Count - effects
            select Math.Sqrt(Moments.Mean(squares, sample.Weights) * fit.Observations / Math.Max(df, 1));
    }

    private static Prediction Fullest(ModelFit fit) =>
        new[]
        {
            Prediction.LinearWithPanelEffect,
            Prediction.LinearWithAbsorbedEffects,
            Prediction.LinearDifference,
        }.FirstOrDefault(fit.Predictions.Contains) ?? fit.Predictions[0];
}
