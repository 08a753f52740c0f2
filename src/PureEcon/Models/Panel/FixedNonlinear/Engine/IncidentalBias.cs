namespace PureEcon.Panel;

/// <summary>
/// The leading bias that estimated effects give to sums over the rows of a binary model (Fernández-Val and Weidner 2016). With F the
/// probability and f its derivative, a row's expected information is f² / (F (1 - F)), and its skew is that times f′ / f.
/// </summary>
/// <param name="Fit">The model's rows and factors.</param>
/// <param name="Point">The slopes, and the effects that fit best with them.</param>
/// <param name="Scores">Each row's weighted derivative in its index.</param>
/// <param name="Information">Its weighted expected information.</param>
/// <param name="Skews">Its weighted skew.</param>
/// <param name="Projected">The regressors less their projection on the effects under that information.</param>
/// <param name="Lags">How many periods an outcome goes on affecting the regressors.</param>
internal sealed record IncidentalBias(
    AbsorbedSolution Fit,
    AbsorbedPoint Point,
    double[] Scores,
    double[] Information,
    double[] Skews,
    ProjectedRows Projected,
    int Lags
)
{
    private (double[], double[])? errors;

    public static Fin<IncidentalBias> At(AbsorbedSolution fit, AbsorbedPoint point, FixedEffectsBinary model)
    {
        var link = model.Link;
        var columns = fit.Likelihood.Compute(
            point.Index,
            (_, index) =>
            {
                var information = Expr.Max(
                    -link.LogMean(index).Derivative(index) * link.LogComplement(index).Derivative(index),
                    1e-100
                );
                return [information, information * (link == Link.Probit ? -index : -Expr.Tanh(index / 2))];
            }
        );
        fit.Likelihood.Weighted(columns);
        return from projected in fit.Likelihood.Project(columns[0])
            select new IncidentalBias(
                fit,
                point,
                fit.Likelihood.Derivatives(point.Index).Scores,
                columns[0],
                columns[1],
                projected,
                (model.Correction as BiasCorrection.ByFormula)?.Lags ?? 0
            );
    }

    /// <summary>
    /// For each row, the variance of the error in its effects, and the covariance of that error with its regressors that
    /// earlier outcomes cause. As in <c>logitfe</c>, every level of a factor counts alike, whatever its number of rows.
    /// </summary>
    public (double[] Variances, double[] Feedback) Errors => errors ??= ErrorsOfEffects();

    /// <summary>The expectation of the slopes' concentrated scores at the truth.</summary>
    public double[] OfScores()
    {
        var (variances, feedback) = Errors;
        var factors = new double[variances.Length];
        for (var row = 0; row < factors.Length; row++)
            factors[row] = -Skews[row] * variances[row] / 2 - Information[row] * feedback[row];
        var sums = Projected.Rows.Scale(factors).Sum();
        return [.. Fit.Design.Kept.Select(column => sums[column])];
    }

    private (double[], double[]) ErrorsOfEffects()
    {
        var (sample, variances, feedback) = (Fit.Sample, new double[Scores.Length], new double[Scores.Length]);
        foreach (var (f, factor) in Fit.Likelihood.Factors.Index())
        {
            // A frequency repeats a panel with its effect, but adds rows to a period's one effect.
            var isPanel = f == 0 && Fit.Layout.HasPanelEffects;
            var copies = isPanel ? sample.PanelWeights : null;
            var (sizes, information) = (factor.Totals(sample.Weights), factor.Totals(Information));
            var meanSize = sample.Observations / (copies is null ? factor.Count : Sums.Of(copies));
            double[] own =
            [
                .. sizes.Select(
                    (size, level) => meanSize / size * Math.Pow(copies?[level] ?? 1, 2) / information[level]
                ),
            ];
            for (var row = 0; row < variances.Length; row++)
                variances[row] += own[factor.Codes[row]];
            if (isPanel && Lags > 0)
                AddFeedback(own, feedback);
        }
        return (variances, feedback);
    }

    /// <summary>Lags go by the time variable, and a lag's sum is scaled up for the periods that have none.</summary>
    private void AddFeedback(double[] panelVariances, double[] feedback)
    {
        var (sample, key) = (Fit.Sample, (PanelKey)Fit.Sample.Data.Panel);
        var times = sample.Rows.Gather(sample.Data[key.Time!].Values);
        for (var panel = 0; panel < sample.Panels; panel++)
        {
            var (start, size) = (sample.PanelStarts[panel], sample.Blocks.SizeOf(panel));
            var scale = panelVariances[panel] / (sample.Weights?[start] ?? 1);
            for (var row = start + 1; row < start + size; row++)
            for (var earlier = row - 1; earlier >= start; earlier--)
            {
                var lag = (times[row] - times[earlier]) / key.Delta;
                if (lag > Math.Min(Lags, size - 1))
                    break;
                feedback[row] += scale * size / (size - lag) * Scores[earlier];
            }
        }
    }
}
