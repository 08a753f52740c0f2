namespace PureEcon.Imputation;

/// <summary>Imputes one variable from complete ones: Stata's <c>mi impute regress</c>, <c>pmm</c>, <c>logit</c> and their like.</summary>
/// <param name="Method">How it is drawn.</param>
/// <param name="Variable">The incomplete variable.</param>
/// <param name="Regressors">What predicts it. Include every variable of the later analysis, its outcome above all.</param>
public sealed record UnivariateImputation(ImputationMethod Method, string Variable, Terms Regressors)
    : ImputationModel
{
    /// <summary>Weights for the fit of the method's model.</summary>
    public Weights? Weights { get; init; }

    private protected override Fin<ImputedData> Impute(Dataset data, bool[] chosen, Execution execution) =>
        from column in data.Column(Variable)
        let gaps = Gaps.Of(column, chosen)
        from _ in Method.Admit(gaps).Bind(_ => CheckApart(Regressors, [gaps], data))
        from imputer in Method.Fit(new(gaps, Regressors, data, chosen, Weights, execution))
        from drawn in Replicates.RunAll(
            "imputation",
            Imputations,
            execution,
            (index, _) => imputer.Draw(new(Seed, index)).Bind(values => Filled(gaps, values))
        )
        from patches in drawn.Each(patch => patch)
        select new ImputedData(data, [gaps], patches.Select(patch => new[] { patch }))
        {
            Notes = [.. imputer.Notes],
        };
}
