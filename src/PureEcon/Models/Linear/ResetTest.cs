namespace PureEcon.Linear;

/// <summary>Ramsey's (1969) F test that the second to fourth powers of the fitted values add nothing: Stata's <c>estat ovtest</c>.</summary>
public sealed record ResetTest : IStep<LinearRegressionFit, TestResult>
{
    /// <summary>Takes the powers of each regressor, and not of the fitted values (rhs).</summary>
    public bool OfRegressors { get; init; }

    /// <inheritdoc/>
    public Fin<TestResult> Run(LinearRegressionFit input, Execution? execution = null) =>
        from auxiliary in AuxiliaryRegression.ForTest(input, "The RESET test", execution)
        let hasConstant = input.Squares.HasConstant
        let bases = OfRegressors ? auxiliary.Regressors : [auxiliary.Fitted]
        // Only with a constant do the powers span the same space from any origin.
        from centered in hasConstant ? auxiliary.Centered(bases) : bases
        let columns = auxiliary.Regressors.Concat(centered.SelectMany(Powers)).ToArray()
        from products in auxiliary.Products(columns, auxiliary.Residual, input.Sample.Weights, hasConstant)
        let wider = products.Regress(
            products.Gram.Rows - 1,
            [.. Enumerable.Range(0, columns.Length + 1).Skip(hasConstant ? 0 : 1)]
        )
        from _ in auxiliary.CheckTestable(wider.Rank - input.Coefficients.Count, wider.Rank)
        select Test(input, wider);

    private static Expr[] Powers(Expr x) => [x * x, x * x * x, x * x * x * x];

    private static TestResult Test(LinearRegressionFit fit, Regression wider)
    {
        var (added, df) = (wider.Rank - fit.Coefficients.Count, fit.Observations - wider.Rank);
        var gain = Math.Max(0, fit.Squares.Residual - wider.ResidualSumOfSquares);
        var caution = new Note(
            NoteKind.Caution,
            nameof(Vce),
            $"The test assumes errors of constant variance, and does not use the fit's {fit.Variance.Vce} variance."
        );
        return TestResult.F(
            "Ramsey's RESET test of the functional form",
            gain / added / (wider.ResidualSumOfSquares / df),
            added,
            df
        ) with
        {
            Notes = fit.Variance.Vce == Vce.Conventional ? [] : [caution],
        };
    }
}
