namespace PureEcon;

/// <summary>The form in which a margin's slope is reported.</summary>
public enum SlopeKind
{
    /// <summary>The change in the response for a unit change in the variable (dydx).</summary>
    Derivative,

    /// <summary>The proportional change in the response for a proportional change in the variable (eyex).</summary>
    Elasticity,

    /// <summary>The proportional change in the response for a unit change in the variable (eydx).</summary>
    ProportionalInResponse,

    /// <summary>The change in the response for a proportional change in the variable (dyex).</summary>
    ProportionalInVariable,
}

/// <summary>Values at which to hold variables. Several values, of several variables, give every combination.</summary>
public sealed record Scenario(ValueList<(string Variable, ValueList<Expr> Values)> Settings)
{
    /// <summary>Holds a variable at each of some numbers, texts (<see cref="Expr.Text"/>) or formulas such as <c>"age + 1"</c>.</summary>
    public static Scenario Of(string variable, params ValueList<Expr> values) => new([(variable, values)]);

    /// <summary>Holds one more variable.</summary>
    public Scenario And(string variable, params ValueList<Expr> values) => new([.. Settings, (variable, values)]);
}

/// <summary>
/// Averages of a prediction, or of its slopes, over the estimation sample with some variables set: Stata's
/// <c>margins</c>. Standard errors come from exact derivatives, and take the regressors as fixed.
/// </summary>
public sealed record Margins : IStep<ModelFit, Estimates>
{
    /// <summary>Factors, or interactions of them, at each of whose levels to take a margin.</summary>
    public Terms Levels { get; init; } = Terms.None;

    /// <summary>Variables whose slopes to take; <c>"*"</c> for all. A factor's slopes are its changes from the base level.</summary>
    public Terms Slopes { get; init; } = Terms.None;

    /// <inheritdoc cref="PureEcon.SlopeKind"/>
    public SlopeKind SlopeKind { get; init; }

    /// <summary>Values at which to hold variables.</summary>
    public ValueList<Scenario> At { get; init; } = [];

    /// <summary>Holds every other variable at its mean, and every other indicator at its share.</summary>
    public bool AtMeans { get; init; }

    /// <summary>Gives equal shares to the levels of every factor that is not set.</summary>
    public bool AsBalanced { get; init; }

    /// <summary>Variables within each of whose groups to average separately.</summary>
    public Terms Over { get; init; } = Terms.None;

    /// <summary>The rows of the estimation sample to average over.</summary>
    public Expr? Where { get; init; }

    /// <summary>The prediction to average; null for the fit's default.</summary>
    public Prediction? Prediction { get; init; }

    /// <inheritdoc/>
    public Fin<Estimates> Run(ModelFit input, Execution? execution = null) =>
        from response in Response(input)
        from queries in new MarginPlan(this, input, response).Queries()
        from groups in MarginGroup.Of(input.Sample with { Execution = execution ?? Execution.Default }, Where, Over)
        from estimates in new MarginAverager(this, input).Average(queries.All, groups)
        select estimates with
        {
            Title =
                Slopes.IsEmpty ? "Predictive margins"
                : AtMeans ? "Marginal effects at the means"
                : "Average marginal effects",
            Legend = queries.Legend,
            MainEquation = "",
        };

    /// <summary>The index keeps its omitted terms, with coefficients of zero, to show which margins depend on them.</summary>
    private Fin<Expr> Response(ModelFit fit) =>
        Prediction is { IsResponse: false }
            ? new NotApplicable(
                $"The prediction {Prediction} depends on more than the coefficients, so it has no margins.",
                $"Choose among {string.Join(", ", fit.Predictions.Where(kind => kind.IsResponse))}."
            )
            : fit.Formula(Prediction, fit.Index + fit.OmittedTerms);
}
