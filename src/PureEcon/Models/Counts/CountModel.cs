namespace PureEcon.Counts;

/// <summary>A model of a count whose mean is exponential in the regressors.</summary>
public abstract record CountModel : LikelihoodModel<CountFit>
{
    private protected CountModel(string outcome, Terms regressors)
        : base(outcome, regressors) { }

    /// <summary>The time or population at risk, whose log is added to the index. Rows where it is not positive are left out.</summary>
    public Expr? Exposure { get; init; }

    private protected sealed override Expr? MainOffset => WithExposure(Offset, Exposure);

    internal static Expr? WithExposure(Expr? offset, Expr? exposure) =>
        exposure is null ? offset
        : offset is null ? Expr.Log(exposure)
        : offset + Expr.Log(exposure);

    private protected sealed override CountFit Describe(FamilySolved solved) => new(solved);
}

/// <summary>A fitted model of a count. As in Stata, under truncation or censoring its default prediction is the mean without them.</summary>
public sealed record CountFit : FamilyFit
{
    internal CountFit(FamilySolved solved)
        : base(solved) { }

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        base.Formulas(index)
            .OrderByDescending(each => Family is LimitedFamily && each.Kind == Prediction.UnderlyingMean);
}
