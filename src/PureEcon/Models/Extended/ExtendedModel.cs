namespace PureEcon.Extended;

/// <summary>
/// An outcome with any mix of endogenous regressors, selection and treatment: a recursive system with jointly normal
/// errors, fitted by maximum likelihood. At most four of its equations may be discrete, censored or in intervals.
/// </summary>
public abstract record ExtendedModel : RegressionModel<ExtendedFit>
{
    private protected ExtendedModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>The endogenous regressors, in any order.</summary>
    public ValueList<EndogenousRegressor> Endogenous { get; init; } = [];

    /// <summary>What decides where the outcome is seen; null if it is seen everywhere.</summary>
    public OutcomeSelection? Selection { get; init; }

    /// <summary>The treatment; null for none.</summary>
    public TreatmentAssignment? Treatment { get; init; }

    /// <summary>Whether the outcome's equation has a constant, or one for each level of an interacted treatment.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term of the outcome's index whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal sealed override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    /// <summary>How the outcome is seen.</summary>
    internal abstract Form Form { get; }

    private protected sealed override Fin<ExtendedFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate()
        from outcome in OutcomeOf(data)
        from stated in StatedSystem.Of(this, outcome, data)
        from bound in BoundSystem.Of(stated, new(data), execution)
        from notes in Identification.Check(bound, isConstrained: Constraints.Count > 0)
        from solved in new ExtendedEstimator(this, bound).Fit()
        select new ExtendedFit(solved, bound, notes);
}

/// <summary>An <see cref="ExtendedModel"/> of a continuous outcome: Stata's <c>eregress</c>.</summary>
public sealed record ExtendedLinear(string Outcome, Terms Regressors) : ExtendedModel(Outcome, Regressors)
{
    internal override string Title => "Extended linear regression";

    internal override Form Form => Form.Continuous;
}

/// <summary>An <see cref="ExtendedModel"/> of a binary outcome, of which any value but zero is a success: Stata's <c>eprobit</c>.</summary>
public sealed record ExtendedProbit(string Outcome, Terms Regressors) : ExtendedModel(Outcome, Regressors)
{
    internal override string Title => "Extended probit regression";

    internal override Form Form => Form.Binary;
}

/// <summary>An <see cref="ExtendedModel"/> of an ordered outcome: Stata's <c>eoprobit</c>.</summary>
public sealed record ExtendedOrderedProbit(string Outcome, Terms Regressors) : ExtendedModel(Outcome, Regressors)
{
    internal override string Title => "Extended ordered probit regression";

    internal override Form Form => Form.Ordered;
}

/// <summary>An <see cref="ExtendedModel"/> of an outcome that is seen as a point, or as an interval with one end or two: Stata's <c>eintreg</c>.</summary>
/// <param name="Outcome">The lower end; missing where there is none.</param>
/// <param name="Upper">The upper end; missing where there is none, and equal to the lower for a point.</param>
/// <param name="Regressors">The exogenous regressors.</param>
public sealed record ExtendedInterval(string Outcome, Expr Upper, Terms Regressors)
    : ExtendedModel(Outcome, Regressors)
{
    internal override string Title => "Extended interval regression";

    internal override Form Form => Form.Interval;
}
