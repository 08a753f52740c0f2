using PureEcon.Linear;

namespace PureEcon.Imputation;

/// <summary>Draws the variance from its posterior, the coefficients given it, and each value with its own error (Rubin 1987).</summary>
internal sealed record RegressionDraws : ImputationMethod
{
    /// <summary>A draw of the error's standard deviation, over its estimate.</summary>
    public static double DrawScale(LinearRegressionFit fit, Draws draws) =>
        Math.Sqrt(fit.Coefficients.Df / (2 * draws.Gamma(fit.Coefficients.Df / 2)));

    internal override Fin<Imputer> Fit(ImputationProblem problem) =>
        from fit in problem.Fit(new LinearRegression(problem.Gaps.Name, problem.Regressors))
        from index in DrawnIndexes.Of(fit)
        select new Imputer(
            fit,
            draws =>
            {
                var scale = DrawScale(fit, draws);
                var deviation = scale * fit.Squares.RootMeanSquaredError;
                return Array.ConvertAll(
                    index.Draw(problem.Rows, draws, scale)[0],
                    mean => mean + deviation * draws.Normal()
                );
            }
        );
}

/// <summary>Matches predictions at drawn coefficients to the donors' predictions at the estimates (Little 1988).</summary>
internal sealed record MatchingDraws(int Neighbours) : ImputationMethod
{
    internal override Fin<Unit> Admit(Gaps gaps) =>
        base.Admit(gaps).Bind(_ => ImputationModel.CheckRange(nameof(Neighbours), Neighbours, 1, gaps.Observed));

    internal override Fin<Imputer> Fit(ImputationProblem problem) =>
        from fit in problem.Fit(new LinearRegression(problem.Gaps.Name, problem.Regressors))
        from index in DrawnIndexes.Of(fit)
        let fitted = index.AtEstimates(fit.Sample.Rows)[0]
        let order = RowSet.Of([.. Enumerable.Range(0, fitted.Length).OrderBy(donor => fitted[donor])])
        let means = order.Gather(fitted)
        let values = order.Gather(fit.Sample.Rows.Gather(problem.Gaps.Column.Values))
        select new Imputer(
            fit,
            draws =>
                Array.ConvertAll(
                    index.Draw(problem.Rows, draws, RegressionDraws.DrawScale(fit, draws))[0],
                    mean => double.IsNaN(mean) ? mean : values[Donor(means, mean, draws)]
                )
        );

    private int Donor(double[] means, double target, Draws draws)
    {
        var above = SortedValues.CountBelow(means, target);
        var (below, donor) = (above - 1, 0);
        for (var rank = draws.Below(Math.Min(Neighbours, means.Length)); rank >= 0; rank--)
            donor =
                above == means.Length || (below >= 0 && target - means[below] <= means[above] - target)
                    ? below--
                    : above++;
        // Discrete regressors leave many donors tied, and their order in the data must not choose among them.
        var first = SortedValues.CountBelow(means, means[donor]);
        return first + draws.Below(SortedValues.CountBelow(means, Math.BitIncrement(means[donor])) - first);
    }
}
