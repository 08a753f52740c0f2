namespace PureEcon;

/// <summary>What to predict. A fit lists the kinds that it offers in <see cref="ModelFit.Predictions"/>.</summary>
public sealed partial record Prediction
{
    private Prediction(string name, bool isResponse = false) => (Name, IsResponse) = (name, isResponse);

    /// <summary>The linear index, with the offset if there is one (xb).</summary>
    public static Prediction Linear { get; } = new(nameof(Linear), isResponse: true);

    /// <summary>The linear index without the offset (xb nooffset).</summary>
    public static Prediction LinearWithoutOffset { get; } = new(nameof(LinearWithoutOffset), isResponse: true);

    /// <summary>The expected outcome (mu).</summary>
    public static Prediction Mean { get; } = new(nameof(Mean), isResponse: true);

    /// <summary>The expected outcome without the offset (rate).</summary>
    public static Prediction Rate { get; } = new(nameof(Rate), isResponse: true);

    /// <summary>The standard error of the linear index (stdp).</summary>
    public static Prediction StandardError { get; } = new(nameof(StandardError));

    /// <summary>The outcome less its prediction. In a panel model it holds the panel's effect (residuals, ue).</summary>
    public static Prediction Residual { get; } = new(nameof(Residual));

    /// <summary>The derivative of a row's log likelihood in the linear index, at a scale of one (score).</summary>
    public static Prediction Score { get; } = new(nameof(Score));

    /// <summary>The panel's fixed or random effect (u).</summary>
    public static Prediction PanelEffect { get; } = new(nameof(PanelEffect));

    /// <summary>The linear index plus the panel's effect (xbu).</summary>
    public static Prediction LinearWithPanelEffect { get; } = new(nameof(LinearWithPanelEffect));

    /// <summary>The sum of the effects of the absorbed factors other than the panel (d).</summary>
    public static Prediction AbsorbedEffects { get; } = new(nameof(AbsorbedEffects));

    /// <summary>The linear index plus those effects (xbd).</summary>
    public static Prediction LinearWithAbsorbedEffects { get; } = new(nameof(LinearWithAbsorbedEffects));

    /// <summary>The outcome less the linear index and all effects (e).</summary>
    public static Prediction IdiosyncraticResidual { get; } = new(nameof(IdiosyncraticResidual));

    /// <summary>The change in the linear index since the previous period.</summary>
    public static Prediction LinearDifference { get; } = new(nameof(LinearDifference));

    /// <summary>The change in the outcome less the change in the linear index.</summary>
    public static Prediction ResidualDifference { get; } = new(nameof(ResidualDifference));

    /// <summary>The mean of a family before it was truncated, censored, inflated or given a hurdle.</summary>
    public static Prediction UnderlyingMean { get; } = new(nameof(UnderlyingMean), isResponse: true);

    /// <summary>The row's term of the log likelihood.</summary>
    public static Prediction LogDensity { get; } = new(nameof(LogDensity));

    /// <summary>The linear index of a named equation, with its offset.</summary>
    public static Prediction Index(string equation) =>
        new($"{nameof(Index)}({equation})", isResponse: true) { Equation = equation };

    /// <summary>The probability of one count.</summary>
    public static Prediction Probability(double count) => Probability(count, count);

    /// <summary>The probability of an outcome from one end to the other, both included. An end may be infinite.</summary>
    public static Prediction Probability(double low, double high) =>
        new(Invariant($"{nameof(Probability)}({low}, {high})"), isResponse: true) { Range = (low, high) };

    /// <summary>The same probability in the family before it was truncated, censored, inflated or given a hurdle.</summary>
    public static Prediction UnderlyingProbability(double low, double high) =>
        new(Invariant($"{nameof(UnderlyingProbability)}({low}, {high})"), isResponse: true)
        {
            Range = (low, high),
            IsUnderlying = true,
        };

    /// <summary>The probability of one category of the outcome, given by its level or its value label.</summary>
    public static Prediction Outcome(Level category) =>
        new($"{nameof(Outcome)}({category})", isResponse: true) { Category = category };

    /// <summary>The same probability in the family before it was inflated or otherwise modified.</summary>
    public static Prediction UnderlyingOutcome(Level category) =>
        new($"{nameof(UnderlyingOutcome)}({category})", isResponse: true)
        {
            Category = category,
            IsUnderlying = true,
        };

    /// <summary>The probability that an inflated ordered outcome comes from its ordered part (ppar).</summary>
    public static Prediction Participation { get; } = new(nameof(Participation), isResponse: true);

    /// <summary>The expectation of one outcome of a system of equations.</summary>
    public static Prediction MeanOf(string outcome) => new($"{nameof(MeanOf)}({outcome})", isResponse: true);

    /// <summary>That outcome less its expectation.</summary>
    public static Prediction ResidualOf(string outcome) => new($"{nameof(ResidualOf)}({outcome})");

    internal Level? Category { get; private init; }

    internal bool IsUnderlying { get; private init; }

    internal string? Equation { get; private init; }

    internal (double Low, double High)? Range { get; private init; }

    /// <summary>The standard error of a new outcome about the linear index (stdf).</summary>
    public static Prediction ForecastStandardError { get; } = new(nameof(ForecastStandardError));

    /// <summary>The standard error of the residual (stdr).</summary>
    public static Prediction ResidualStandardError { get; } = new(nameof(ResidualStandardError));

    /// <summary>The row's entry on the diagonal of the hat matrix (leverage).</summary>
    public static Prediction Leverage { get; } = new(nameof(Leverage));

    /// <summary>The residual over its standard error (rstandard).</summary>
    public static Prediction StandardizedResidual { get; } = new(nameof(StandardizedResidual));

    /// <summary>The same, with the error variance estimated without the row (rstudent).</summary>
    public static Prediction StudentizedResidual { get; } = new(nameof(StudentizedResidual));

    /// <summary>Cook's measure of how far the coefficients move without the row (cooksd).</summary>
    public static Prediction CooksDistance { get; } = new(nameof(CooksDistance));

    /// <summary>The residual over the square root of the family's variance function (pearson).</summary>
    public static Prediction PearsonResidual { get; } = new(nameof(PearsonResidual));

    /// <summary>The signed square root of the row's deviance (deviance).</summary>
    public static Prediction DevianceResidual { get; } = new(nameof(DevianceResidual));

    /// <summary>The quantile of a count plus uniform noise (qz).</summary>
    public static Prediction JitteredQuantile { get; } = new(nameof(JitteredQuantile), isResponse: true);

    /// <summary>The quantile of a count, which is an integer (qy).</summary>
    public static Prediction CountQuantile { get; } = new(nameof(CountQuantile));

    /// <summary>The probability that the row is the one chosen, or ranked first, in its set (pr, pc1).</summary>
    public static Prediction Choice { get; } = new(nameof(Choice), isResponse: true);

    /// <summary>The probability of the row given that its innermost nest is chosen (condp).</summary>
    public static Prediction ChoiceWithinNest { get; } = new(nameof(ChoiceWithinNest));

    /// <summary>The probability that the choice falls in the row's nest, at the level that a variable defines.</summary>
    public static Prediction ChoiceOfNest(string variable) => new($"{nameof(ChoiceOfNest)}({variable})");

    /// <summary>The predictions that a fit may withhold, with a reason.</summary>
    internal static Prediction[] Diagnostics =>
        [
            ForecastStandardError,
            ResidualStandardError,
            Leverage,
            StandardizedResidual,
            StudentizedResidual,
            CooksDistance,
        ];

    /// <summary>Whether it depends on the estimates only through the coefficients, as margins require.</summary>
    internal bool IsResponse { get; }

    private string Name { get; }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The prediction as part of a formula, for <see cref="Margins.Response"/> and <see cref="NonlinearPrediction"/>.</summary>
    public Expr ToExpr() => new PredictionNode(this);

    /// <inheritdoc cref="ToExpr"/>
    public static implicit operator Expr(Prediction kind) => kind.ToExpr();
}

/// <summary>Stands for a prediction until a fit gives its formula.</summary>
internal sealed record PredictionNode(Prediction Kind) : PlaceholderNode($"predict({Kind})");
