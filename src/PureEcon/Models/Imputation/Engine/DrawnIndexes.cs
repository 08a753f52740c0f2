namespace PureEcon.Imputation;

/// <summary>Formulas of a fit's indexes, at parameters drawn about its estimates.</summary>
internal sealed class DrawnIndexes
{
    private readonly Estimates estimates;
    private readonly Evaluator formulas;
    private readonly Matrix root;
    private readonly Dictionary<string, int> positions;

    private DrawnIndexes(Estimates estimates, Evaluator formulas)
    {
        (this.estimates, this.formulas, root) = (estimates, formulas, estimates.CovarianceRoot);
        positions = estimates.Labels.Index().ToDictionary(each => each.Item.FullName, each => each.Index);
    }

    /// <summary>The main index and, for a family, its ancillary ones in order.</summary>
    public static Fin<DrawnIndexes> Of(ModelFit fit)
    {
        if (!fit.Coefficients.Covariance.IsFinite)
            return new InsufficientData(
                $"The model that imputes '{fit.Outcome}' has no standard errors to draw its coefficients with.",
                "Use fewer regressors."
            );
        var index = fit.Index + fit.Design.UnseenLevelGuard;
        Expr[] indexes =
            fit is FamilyFit likelihood && likelihood.IndexesAt(index) is var at
                ? [at.Main, .. likelihood.Family.Ancillaries.Select(each => at[each.Name])]
                : [index];
        return new Binder(fit.Sample.Data)
            .Bind(indexes, Arithmetic.Data, withParameters: true)
            .Map(bound => new DrawnIndexes(fit.Coefficients, bound));
    }

    public double[][] AtEstimates(RowSet rows) => At(rows, new double[estimates.Count]);

    /// <summary>The parameters' errors are normal, with their estimated covariance times the square of a scale.</summary>
    public double[][] Draw(RowSet rows, Draws draws, double scale = 1) =>
        At(rows, root.Times([.. Enumerable.Range(0, root.Columns).Select(_ => scale * draws.Normal())]));

    private double[][] At(RowSet rows, double[] errors) =>
        formulas.Evaluate(
            rows,
            Execution.Default.Nested,
            name => positions.TryGetValue(name, out var j) ? estimates.Values[j] + errors[j] : 0
        );
}
