namespace PureEcon;

/// <summary>The analysis of variance of a least-squares regression.</summary>
/// <param name="Total">The outcome's sum of squares, about its mean unless the model has no constant.</param>
/// <param name="Residual">The residual sum of squares.</param>
/// <param name="Observations">The number of points in the regression.</param>
/// <param name="ResidualDegreesOfFreedom">Their number less that of the parameters, absorbed ones included.</param>
/// <param name="HasConstant">Whether the model has a constant.</param>
public sealed record SumsOfSquares(
    double Total,
    double Residual,
    double Observations,
    double ResidualDegreesOfFreedom,
    bool HasConstant
)
{
    /// <summary>A sum of squares below this share of the one that it came from is rounding error.</summary>
    internal const double RoundingShare = 1e-24;

    /// <summary>The explained sum of squares.</summary>
    public double Model => Total - Residual;

    /// <summary>The explained share; NaN if the outcome does not vary.</summary>
    public double RSquared => Math.Max(0, 1 - Residual / Total);

    /// <summary>The explained share, adjusted for degrees of freedom.</summary>
    public double AdjustedRSquared =>
        1 - Residual / ResidualDegreesOfFreedom / (Total / (Observations - (HasConstant ? 1 : 0)));

    /// <summary>The estimated standard deviation of the errors.</summary>
    public double RootMeanSquaredError => Math.Sqrt(Residual / ResidualDegreesOfFreedom);

    internal double LogLikelihood => NormalLogLikelihood(Residual, Observations);

    internal Option<double> NullLogLikelihood =>
        HasConstant ? NormalLogLikelihood(Total, Observations) : Option<double>.None;

    /// <summary>A note if the fit is exact, since every statistic that divides by the residuals is then undefined.</summary>
    internal Note[] NotesOn(string outcome) =>
        Total == 0
            ?
            [
                new(
                    NoteKind.Unavailable,
                    outcome,
                    $"'{outcome}' does not vary in this regression, so R-squared and the tests are undefined."
                ),
            ]
        : Residual <= RoundingShare * Total
            ?
            [
                new(
                    NoteKind.Caution,
                    outcome,
                    $"The regressors fit '{outcome}' exactly, so standard errors are only rounding error."
                ),
            ]
        : [];

    internal static double NormalLogLikelihood(double squares, double observations) =>
        -observations / 2 * (1 + Math.Log(2 * Math.PI * squares / observations));

    internal static SumsOfSquares Of(LinearSolution solution, Counting counting)
    {
        var problem = solution.Problem;
        // Removing effects from an outcome that they explain leaves rounding error, and not zeros.
        var varies =
            solution.TotalSumOfSquares
            > RoundingShare * (problem.OriginalSquares?[problem.Frame.OutcomeColumn] ?? 0);
        return new(
            varies ? solution.TotalSumOfSquares : 0,
            varies ? solution.ResidualSumOfSquares : 0,
            counting.Observations,
            counting.Observations - solution.Regression.Rank - counting.Absorbed,
            problem.Frame.HasConstant
        );
    }
}
