namespace PureEcon.Counts;

/// <summary>A model of a count whose mean is exponential in the regressors.</summary>
public abstract record CountModel : LikelihoodModel<CountFit>
{
    private protected CountModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>The time or population at risk, whose log is added to the index. Rows where it is not positive are left out.</summary>
    public Expr? Exposure { get; init; }

    private protected sealed override Expr? MainOffset =>
        Exposure is null ? Offset
        : Offset is null ? Expr.Log(Exposure)
        : Offset + Expr.Log(Exposure);

    private protected sealed override CountFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>A fitted model of a count.</summary>
public sealed record CountFit : FamilyFit
{
    internal CountFit(FamilySolved solved)
        : base(solved) { }
}
