namespace PureEcon.Treatment;

/// <summary>A fit that weights its rows to make the arms alike, by probabilities or by their use as matches.</summary>
internal interface IReweighted
{
    Arms Arms { get; }

    /// <summary>The covariates that it means to balance.</summary>
    ValueList<DesignColumn> Balanced { get; }

    /// <summary>In each row of the sample, the treatment, the row's weight towards its arm's mean, and then some formulas.</summary>
    Fin<double[][]> WithWeights(Expr[] formulas, Execution? execution);

    static Fin<IReweighted> Of(ModelFit fit) =>
        fit is IReweighted reweighted
            ? Fin<IReweighted>.Succ(reweighted)
            : new NotApplicable("Balance needs a weighting or matching fit, with its data.", "Fit one of those.");
}
