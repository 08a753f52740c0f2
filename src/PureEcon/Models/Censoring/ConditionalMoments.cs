using static PureEcon.Expr;

namespace PureEcon.Censoring;

/// <summary>
/// Tests of a tobit's moments (Pagan and Vella 1989): N times the uncentred R² from regressing one on the moments and
/// all the scores.
/// </summary>
internal sealed class ConditionalMoments(TobitFit fit, Execution execution)
{
    /// <summary>The third and fourth moments.</summary>
    public Fin<TestResult> Normality() => Test("Conditional moment test of normality", [Residual(3), Residual(4)]);

    /// <summary>The second moment times some columns, or times the regressors if null.</summary>
    public Fin<TestResult> ConstantVariance(Terms? variables) =>
        from columns in variables is null ? ColumnsOf(fit.Outcome) : ColumnsOf(variables)
        from centred in Centred([.. columns.Where(column => column.Variables.Count > 0)])
        from test in Test(
            "Conditional moment test of constant variance",
            [.. centred.Select(column => Residual(2) * column)]
        )
        select test;

    /// <summary>The expectation, given what is seen, of a power of the standardized error, less that of a standard normal.</summary>
    private Expr Residual(int power)
    {
        Expr Standardized(Expr value) => (value - Prediction.Linear) / Prediction.LatentDeviation;
        Expr Below(Expr z) =>
            -InverseMills(z)
            * power switch
            {
                1 => 1,
                2 => z,
                3 => 2 + z * z,
                _ => z * (3 + z * z),
            };
        var (y, lower, upper) = ((Expr)fit.OutcomeVariable!, fit.Limits.Lower, fit.Limits.Upper);
        var normalMoment = power % 2 == 0 ? power - 1 : 0;
        var residual = Join([.. Enumerable.Repeat(Standardized(y), power)], Operations.Multiply, 1) - normalMoment;
        // The upper tail is the lower tail of minus the error.
        residual = upper is null
            ? residual
            : If(y >= upper, Math.Pow(-1, power) * Below(-Standardized(upper)), residual);
        return lower is null ? residual : If(y <= lower, Below(Standardized(lower)), residual);
    }

    private Fin<TestResult> Test(string name, Expr[] moments) =>
        from _ in fit.CheckCountsRows($"The {char.ToLowerInvariant(name[0])}{name[1..]}")
        from __ in Check.That(
            ((ILikelihoodFit)fit).ParameterCount == fit.Coefficients.Count,
            () =>
                new NotApplicable(
                    "A conditional moment test needs the unconstrained maximum.",
                    "Fit the tobit without constraints."
                )
        )
        from ofMean in ColumnsOf(fit.Outcome).Bind(Conditioned)
        from ofScale in ColumnsOf(NormalFamily.Scale).Bind(Conditioned)
        let scores = (Expr[])
            [
                .. ofMean.Select(column => Residual(1) / Prediction.LatentDeviation * column),
                .. ofScale.DefaultIfEmpty(1).Select(column => Residual(2) * column),
            ]
        from rows in fit.Stream([.. scores, .. moments, 1], execution)
        let tested = scores.Length + moments.Length
        let regression = CrossProducts
            .Of(rows.Weigh(fit.Sample.Weights))
            .Regress(tested, [.. Enumerable.Range(0, tested)])
        let df = regression.Kept.Count(column => column >= scores.Length)
        from ___ in Check.That(
            df > 0 && regression.Rank < fit.Sample.Count,
            () =>
                new InsufficientData(
                    "The test's moments add nothing to the model's own scores, or use up the observations.",
                    "Test other variables, or fewer."
                )
        )
        select TestResult.ChiSquared(name, Math.Max(0, fit.Observations - regression.ResidualSumOfSquares), df);

    private Fin<Expr[]> ColumnsOf(string equation) =>
        fit.Columns.Where(each => each.Column.Equation == equation).Select(each => each.Column.Formula).ToArray();

    private Fin<Expr[]> ColumnsOf(Terms variables) =>
        from terms in Design.Expand(variables, fit.Sample.Data)
        from _ in terms.SelectMany(term => term.Parts).Each(part => CheckComplete(part.Variable))
        from design in Design.Build(terms, new(fit.Sample.Data), fit.Sample.Rows, fit.Sample.Frequencies, execution)
        select design.Columns.Select(column => column.Formula).ToArray();

    private Fin<Unit> CheckComplete(VariableNode variable) =>
        new Binder(fit.Sample.Data)
            .Evaluate(variable, execution)
            .Bind(column =>
                Check.That(
                    fit.Sample.Rows.Gather(column.Values).All(double.IsFinite),
                    () =>
                        new InvalidVariable(
                            $"{variable}",
                            $"'{variable}' is missing in some of the tobit's rows.",
                            "Fit the tobit to the rows that have it."
                        )
                )
            );

    /// <summary>Beside a constant, centring keeps the span, and keeps a column far from zero from passing for collinear.</summary>
    private Fin<Expr[]> Conditioned(Expr[] columns) =>
        columns.Any(column => column.Variables.Count == 0) ? Centred(columns) : columns;

    private Fin<Expr[]> Centred(Expr[] columns) =>
        fit.Totals([.. columns, 1], execution)
            .Map(sums =>
                columns
                    .Select(
                        (column, j) =>
                            column.Variables.Count == 0 ? column : column - sums[j] / sums[columns.Length]
                    )
                    .ToArray()
            );
}
