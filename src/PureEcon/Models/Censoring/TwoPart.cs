namespace PureEcon.Censoring;

/// <summary>The model of a two-part outcome where it is positive.</summary>
public sealed record PositivePart
{
    private PositivePart(ExponentialFamily? generalizedFamily, bool inLogs) =>
        (GeneralizedFamily, InLogs) = (generalizedFamily, inLogs);

    /// <summary>A linear regression of the outcome's logarithm.</summary>
    public static PositivePart Logs { get; } = new(null, inLogs: true);

    /// <summary>A linear regression of the outcome.</summary>
    public static PositivePart Levels { get; } = new(null, inLogs: false);

    /// <summary>A generalized linear model, such as the gamma with a log link, which needs no retransformation.</summary>
    public static PositivePart Generalized(ExponentialFamily family) => new(family, inLogs: false);

    /// <summary>Null for a linear regression.</summary>
    internal ExponentialFamily? GeneralizedFamily { get; }

    internal bool InLogs { get; }

    internal Family Family =>
        GeneralizedFamily is { } family
            ? family with
            {
                Dispersion = 1,
                Estimate = family.Support.IsCount ? DispersionEstimate.One : DispersionEstimate.Pearson,
            }
            : new NormalFamily();

    /// <inheritdoc/>
    public override string ToString() =>
        GeneralizedFamily is { } family ? $"{family.Name} with a {family.Link} link"
        : InLogs ? "regression in logs"
        : "regression in levels";

    /// <summary>What is modelled.</summary>
    internal Expr ResponseOf(Expr outcome) => InLogs ? Expr.Log(outcome) : outcome;
}

/// <summary>A binary model of whether the outcome is positive, and another of how large it then is (Cragg 1971; Duan and others 1983).</summary>
/// <param name="Outcome">The outcome, in levels: zero or positive.</param>
/// <param name="Regressors">The regressors of its size.</param>
public sealed record TwoPart(string Outcome, Terms Regressors) : RegressionModel<TwoPartFit>(Outcome, Regressors)
{
    /// <summary>The regressors of the first part, the equation <c>positive</c>; by default those of the second.</summary>
    public Terms? ParticipationRegressors { get; init; }

    /// <summary>How the probability of a positive outcome depends on its index.</summary>
    public Link Link { get; init; } = Link.Probit;

    /// <inheritdoc cref="PositivePart"/>
    public PositivePart Positives { get; init; } = PositivePart.Logs;

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal override string Title => $"Two-part model: {Link}, and {Positives}";

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    private protected override Fin<TwoPartFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => Positives.Family.Validate())
        from outcome in OutcomeOf(data)
        from fit in new TwoPartEstimator(this, outcome, new(data)).Fit(execution)
        select fit;
}
