using PureEcon.Durations;

namespace PureEcon.Treatment;

/// <summary>Cox's model as a conditional distribution. It reads only the outcome's ranks, so the outcome may be negative.</summary>
internal static class ProportionalOutcomes
{
    /// <summary>For each threshold, the chance in any rows of an outcome at or below it.</summary>
    public static Fin<Func<Covariates, double[]>[]> Fit(string outcome, GroupRows rows, double[] thresholds)
    {
        double[] values = [.. rows.Y.Distinct().Order()];
        var ranks = Array.ConvertAll(rows.Y, y => Array.BinarySearch(values, y));
        return Slopes(outcome, rows, ranks)
            .Map(slopes =>
            {
                double[] Risks(Covariates of) => Array.ConvertAll(of.Times(slopes), Math.Exp);
                var steps = BaselineSteps(ranks, values.Length, Risks(rows.X), rows.Weights);
                Func<Covariates, double[]> Below(double hazard) =>
                    of => Array.ConvertAll(Risks(of), risk => -Special.Expm1(-hazard * risk));
                return Array.ConvertAll(
                    thresholds,
                    threshold => Below(Sums.Of(steps.AsSpan(0, values.Count(value => value <= threshold))))
                );
            });
    }

    /// <summary>The coefficients, with zero for the constant.</summary>
    private static Fin<double[]> Slopes(string outcome, GroupRows rows, int[] ranks)
    {
        if (rows.X.Width == 1)
            return new double[1];
        Column[] regressors =
        [
            .. Enumerable.Range(1, rows.X.Width - 1).Select(j => new Column(Invariant($"x{j}"), rows.X.Column(j))),
        ];
        var model = new Cox(new("rank"), Terms.Of(regressors.Select(column => column.Name)))
        {
            Weights = rows.Weights is null ? null : Weights.Importance("weight"),
        };
        return Dataset
            .Of([
                new("rank", rows.X.ForEach(i => ranks[i] + 1)),
                new("weight", rows.X.ForEach(i => rows.Weights?[i] ?? 1)),
                .. regressors,
            ])
            .Bind(data => model.Run(data, rows.X.Rows.Execution))
            .Match<Fin<double[]>>(
                Succ: fit =>
                    fit.Coefficients.Count == regressors.Length
                        ? (double[])[0, .. fit.Coefficients.Values]
                        : Unfitted(outcome),
                Fail: error => error is Cancelled ? error : Unfitted(outcome)
            );
    }

    private static InsufficientData Unfitted(string outcome) =>
        new(
            $"Cox's model of '{outcome}' has no unique maximum in one of the groups.",
            "Use fewer regressors, or another method."
        );

    private static double[] BaselineSteps(int[] ranks, int count, double[] risks, double[]? weights)
    {
        var (steps, leaving, atRisk) = (new double[count], new double[count], 0.0);
        for (var i = 0; i < ranks.Length; i++)
        {
            steps[ranks[i]] += weights?[i] ?? 1;
            leaving[ranks[i]] += risks[i] * (weights?[i] ?? 1);
        }
        for (var rank = count - 1; rank >= 0; rank--)
            steps[rank] /= atRisk += leaving[rank];
        return steps;
    }
}
