namespace PureEcon;

/// <summary>Formulas of a fit's predictions, variables and coefficients, over its own sample.</summary>
internal static class SampleFormulas
{
    public static Fin<RowStream> Stream(this ModelFit fit, IReadOnlyList<Expr> formulas, Execution? execution) =>
        from bound in Bind(fit, formulas)
        select bound.Stream(
            fit.Sample.Rows,
            Partition.OfRows(fit.Sample.Count),
            execution ?? Execution.Default,
            null,
            fit.Coefficients.ValueOf()
        );

    /// <summary>Each formula's values, in the order of the sample's rows.</summary>
    public static Fin<double[][]> Values(this ModelFit fit, IReadOnlyList<Expr> formulas, Execution? execution) =>
        Bind(fit, formulas)
            .Map(bound =>
                bound.Evaluate(fit.Sample.Rows, execution ?? Execution.Default, fit.Coefficients.ValueOf())
            );

    /// <summary>Each formula's sum, with the fit's weights.</summary>
    public static Fin<double[]> Totals(this ModelFit fit, IReadOnlyList<Expr> formulas, Execution? execution) =>
        fit.Stream(formulas, execution).Map(rows => rows.Scale(fit.Sample.Weights).Sum());

    /// <summary>Tests whose distribution rests on counting rows allow frequency weights alone.</summary>
    public static Fin<Unit> CheckCountsRows(this ModelFit fit, string test) =>
        Check.That(
            fit.Sample.WeightKind is null or WeightKind.Frequency,
            () =>
                new NotApplicable(
                    $"{test} needs unweighted data or frequency weights.",
                    "Refit without these weights."
                )
        );

    private static Fin<Evaluator> Bind(ModelFit fit, IReadOnlyList<Expr> formulas) =>
        fit.CheckHasRows()
            .Bind(_ => formulas.Each(formula => fit.Expand(formula, fit.Index)))
            .Bind(expanded => new Binder(fit.Sample.Data).Bind(expanded, Arithmetic.Model, withParameters: true));
}
