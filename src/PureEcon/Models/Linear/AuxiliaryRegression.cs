namespace PureEcon.Linear;

/// <summary>The regressions on a fit's own sample that its specification tests are made of.</summary>
internal sealed class AuxiliaryRegression(LinearRegressionFit fit, Execution execution)
{
    private readonly Binder binder = new(fit.Sample.Data);
    private readonly Sample sample = fit.Sample with { Execution = execution };

    public Expr[] Regressors =>
        [.. fit.Columns.Where(each => each.Column.Atoms.Count > 0).Select(each => each.Column.Formula)];

    public Expr Fitted =>
        fit.Index.Substitute(
            fit.Coefficients.Parameters()
                .Zip(fit.Coefficients.Values, (name, value) => (name, (Expr)value))
                .ToDictionary()
        );

    public Expr Residual => fit.OutcomeVariable - Fitted;

    public static Fin<AuxiliaryRegression> Of(LinearRegressionFit fit, string purpose, Execution? execution) =>
        fit.Absorbs
            ? new NotApplicable($"{purpose} is not available with absorbed factors.", "Enter them as i.name.")
            : new AuxiliaryRegression(fit, execution ?? Execution.Default);

    /// <summary>For a test, whose residuals must be real ones, with variances that the weights account for.</summary>
    public static Fin<AuxiliaryRegression> ForTest(LinearRegressionFit fit, string test, Execution? execution) =>
        fit.Specification.Weights?.Kind is WeightKind.Sampling or WeightKind.Importance
            ? new NotApplicable(
                $"{test} is not available with sampling or importance weights.",
                "Use analytic or frequency weights."
            )
        : fit.Squares.Residual <= SumsOfSquares.RoundingShare * fit.Squares.Total
            ? new InsufficientData(
                $"The regressors fit '{fit.Outcome}' exactly, so there are no residuals to test.",
                "Check the model."
            )
        : Of(fit, test, execution);

    /// <summary>The columns of further terms, which must have a value in every row of the sample.</summary>
    public Fin<Expr[]> Columns(Terms variables) =>
        from terms in Design.Expand(variables, sample.Data)
        from _ in terms.SelectMany(term => term.Parts).Each(part => CheckComplete(part.Variable))
        from design in Design.Build(terms, binder, sample.Rows, sample.Frequencies, execution)
        select design.Columns.Select(column => column.Formula).ToArray();

    /// <summary>Formulas measured from values near their means, so that their powers and products are not nearly collinear.</summary>
    public Fin<Expr[]> Centered(Expr[] formulas) =>
        Bind(formulas, 0, centered: true)
            .Map(frame => formulas.Select((formula, j) => formula - frame.Origins[j + 1]).ToArray());

    /// <summary>The cross-products of a constant, the regressors and, last, the outcome.</summary>
    public Fin<CrossProducts> Products(Expr[] regressors, Expr outcome, double[]? weights, bool centered = true) =>
        from frame in Bind(regressors, outcome, centered)
        let products = CrossProducts.Of(frame.Rows.Weigh(weights))
        from _ in Check.That(
            products.Gram.IsFinite,
            () =>
                new NotApplicable(
                    "The variables are too large for their powers and products to be computed.",
                    "Rescale them."
                )
        )
        select products;

    /// <summary>Regresses the squared residuals, scaled to average one, on some columns and a constant.</summary>
    public Fin<(double Explained, double Total, int Df)> ExplainVariance(Expr[] columns)
    {
        var scaled = fit.Precision * Expr.Pow(Residual, 2) / (fit.Squares.Residual / fit.Observations);
        return from products in Products(columns, scaled, sample.Frequencies)
            let outcome = products.Gram.Rows - 1
            let regression = products.Regress(outcome, [.. Enumerable.Range(0, columns.Length + 1)])
            let total = products.Centered()[outcome, outcome]
            from _ in CheckTestable(regression.Rank - 1, regression.Rank)
            from __ in Check.That(
                total > SumsOfSquares.RoundingShare * fit.Observations,
                () =>
                    new InsufficientData(
                        "All residuals have the same size, so their variance has nothing to explain.",
                        "Check the model."
                    )
            )
            select (Math.Max(0, total - regression.ResidualSumOfSquares), total, regression.Rank - 1);
    }

    public Fin<Unit> CheckTestable(int restrictions, int parameters) =>
        restrictions < 1
            ? new NotApplicable(
                "The test's variables are constant, or add nothing to the model's own.",
                "Use variables that take more values."
            )
        : parameters >= fit.Observations
            ? new InsufficientData(
                $"The test needs {Spelling.Count(parameters, "parameter")}, which use up the observations.",
                "Test with fewer variables."
            )
        : Check.Passed;

    private Fin<Frame> Bind(Expr[] regressors, Expr last, bool centered) =>
        regressors.Length > Design.MaxColumns
            ? new LimitExceeded(
                "The number of variables in the test's regression",
                Design.MaxColumns,
                "Test with fewer variables."
            )
            : Frame.Bind(
                binder,
                sample,
                new([.. regressors.Select(formula => new DesignColumn("", [formula]))], []),
                fit.OutcomeVariable,
                centered,
                [last]
            );

    private Fin<Unit> CheckComplete(VariableNode variable) =>
        from column in binder.Evaluate(variable, execution)
        from _ in Check.That(
            sample.Rows.Gather(column.Values).All(double.IsFinite),
            () =>
                new InvalidVariable(
                    $"{variable}",
                    $"'{variable}' is missing in part of the estimation sample.",
                    "Fit the model to the rows that have it."
                )
        )
        select Unit.Default;
}
