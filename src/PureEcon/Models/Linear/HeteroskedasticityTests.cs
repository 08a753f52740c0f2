namespace PureEcon.Linear;

/// <summary>The statistic that a <see cref="HeteroskedasticityTest"/> takes from its regression of squared residuals.</summary>
public enum HeteroskedasticityForm
{
    /// <summary>Half the explained sum of squares, which assumes normal errors.</summary>
    Normal,

    /// <summary>Koenker's N times R-squared, which does not (iid).</summary>
    Studentized,

    /// <summary>The regression's F statistic, which does not either (fstat).</summary>
    F,
}

/// <summary>Breusch and Pagan's (1979) test that the error variance does not depend on some variables: Stata's <c>estat hettest</c>.</summary>
public sealed record HeteroskedasticityTest : IStep<LinearRegressionFit, TestResult>
{
    private const string Name = "The Breusch-Pagan test";

    /// <summary>The variables. With none, and without <see cref="WithRegressors"/>, it is the fitted values.</summary>
    public Terms Variables { get; init; } = Terms.None;

    /// <summary>Adds the model's regressors to the variables (rhs).</summary>
    public bool WithRegressors { get; init; }

    /// <inheritdoc cref="HeteroskedasticityForm"/>
    public HeteroskedasticityForm Form { get; init; }

    /// <inheritdoc/>
    public Fin<TestResult> Run(LinearRegressionFit input, Execution? execution = null) =>
        from auxiliary in AuxiliaryRegression.ForTest(input, Name, execution)
        from listed in auxiliary.Columns(Variables)
        from squares in auxiliary.ExplainVariance(
            WithRegressors ? [.. listed, .. auxiliary.Regressors]
            : Variables.IsEmpty ? [auxiliary.Fitted]
            : listed
        )
        select Test(squares.Explained, squares.Total, squares.Df, input.Observations);

    private TestResult Test(double explained, double total, int df, double observations)
    {
        const string Title = "Breusch-Pagan test of constant variance";
        var residualDf = observations - df - 1;
        return Form switch
        {
            HeteroskedasticityForm.Normal => TestResult.ChiSquared(Title, explained / 2, df),
            HeteroskedasticityForm.Studentized => TestResult.ChiSquared(
                Title,
                observations * explained / total,
                df
            ),
            _ => TestResult.F(Title, explained / df / ((total - explained) / residualDf), df, residualDf),
        };
    }
}

/// <summary>White's (1980) test of constant variance, against the regressors and all their products: Stata's <c>estat imtest, white</c>.</summary>
public sealed record WhiteTest : IStep<LinearRegressionFit, TestResult>
{
    /// <inheritdoc/>
    public Fin<TestResult> Run(LinearRegressionFit input, Execution? execution = null) =>
        from auxiliary in AuxiliaryRegression.ForTest(input, "White's test", execution)
        from regressors in auxiliary.Centered(auxiliary.Regressors)
        let products = regressors.SelectMany((first, i) => regressors.Skip(i).Select(second => first * second))
        // One column beyond the limit is enough to be refused.
        from squares in auxiliary.ExplainVariance([.. regressors, .. products.Take(Design.MaxColumns)])
        select TestResult.ChiSquared(
            "White's test of constant variance",
            input.Observations * squares.Explained / squares.Total,
            squares.Df
        );
}
