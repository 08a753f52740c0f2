namespace PureEcon.Imputation;

/// <summary>How one variable is drawn given others. Each method draws its parameters first, so that imputations differ by their uncertainty too.</summary>
public abstract record ImputationMethod
{
    private protected ImputationMethod() { }

    /// <summary>A normal linear regression, with parameters from their exact posterior under the usual flat prior.</summary>
    public static ImputationMethod Regression { get; } = new RegressionDraws();

    /// <summary>Whether the variable enters the equations of others as a factor.</summary>
    internal virtual bool IsCategorical => false;

    /// <summary>Predictive mean matching: the observed value of a row drawn from those whose linear predictions are nearest.</summary>
    /// <param name="neighbours">How many rows to draw from.</param>
    public static ImputationMethod Matching(int neighbours = 5) => new MatchingDraws(neighbours);

    /// <summary>Any family that has a sampler, with parameters from the normal approximation to their posterior.</summary>
    public static ImputationMethod Of(Family family) => new FamilyDraws(family);

    /// <summary>A normal regression for a variable that, where it is missing, is known to lie between limits. A missing limit is open.</summary>
    public static ImputationMethod Interval(Expr lower, Expr upper) => new IntervalDraws(lower, upper);

    internal virtual Fin<Unit> Admit(Gaps gaps) => gaps.CheckObserved();

    internal abstract Fin<Imputer> Fit(ImputationProblem problem);
}
