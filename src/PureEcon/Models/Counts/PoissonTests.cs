namespace PureEcon.Counts;

/// <summary>The deviance and Pearson tests of a Poisson model's fit: Stata's <c>estat gof</c>.</summary>
public sealed record PoissonGoodnessOfFit : IStep<CountFit, PoissonFitTests>
{
    /// <inheritdoc/>
    public Fin<PoissonFitTests> Run(CountFit input, Execution? execution = null)
    {
        var (y, mean) = ((Expr)input.OutcomeVariable!, (Expr)Prediction.Mean);
        var df = (int)input.Observations - ((ILikelihoodFit)input).ParameterCount;
        return from _ in CheckPoisson(input, "The goodness-of-fit test")
            from sums in input.Totals(
                [ExponentialFamily.Poisson.Deviance(y, mean), ExponentialFamily.Poisson.PearsonSquare(y, mean)],
                execution
            )
            select new PoissonFitTests(
                TestResult.ChiSquared("Deviance test", sums[0], df),
                TestResult.ChiSquared("Pearson test", sums[1], df)
            );
    }

    internal static Fin<Unit> CheckPoisson(CountFit fit, string test) =>
        fit.Family is not PoissonFamily
            ? new NotApplicable(
                $"{test} is of the Poisson model, and this fit is {fit.Family.Name}.",
                "Compare frequencies with CellTest."
            )
        : fit.Observations <= fit.Coefficients.Count
            ? new InsufficientData($"{test} needs more observations than coefficients.", "Use fewer regressors.")
        : fit.CheckCountsRows(test);
}

/// <summary>The result of <see cref="PoissonGoodnessOfFit"/>.</summary>
public sealed record PoissonFitTests(TestResult Deviance, TestResult Pearson) : Reportable
{
    private protected override Report Describe() =>
        new("Goodness of fit of the Poisson model")
        {
            Header = [.. Deviance.Figures("Deviance"), .. Pearson.Figures("Pearson")],
        };
}

/// <summary>
/// Cameron and Trivedi's (1990) test of equidispersion after a Poisson fit: the regression, without a constant, of
/// ((y - μ)² - y) / μ on μ, or on one. Its coefficient estimates the negative binomial's α, or δ.
/// </summary>
public sealed record OverdispersionTest(Overdispersion Against = Overdispersion.Quadratic)
    : IStep<CountFit, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(CountFit input, Execution? execution = null)
    {
        var (y, mean, quadratic) = (
            (Expr)input.OutcomeVariable!,
            (Expr)Prediction.Mean,
            Against == Overdispersion.Quadratic
        );
        return from _ in PoissonGoodnessOfFit.CheckPoisson(input, "The overdispersion test")
            from rows in input.Stream([quadratic ? mean : 1, ((y - mean) * (y - mean) - y) / mean], execution)
            let regression = CrossProducts.Of(rows.Weigh(input.Sample.Weights)).Regress(1, [0])
            let df = input.Observations - 1
            from estimates in Estimates.Of(
                [(quadratic ? "alpha" : "delta", regression.Coefficients[0])],
                regression.Inverse.Times(regression.ResidualSumOfSquares / df),
                df
            )
            select estimates with
            {
                Title = "Test of equidispersion",
            };
    }
}
