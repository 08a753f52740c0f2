namespace PureEcon.Treatment;

/// <summary>The efficiency bound of Frölich and Melly (2013), with a logit for each conditional probability in it.</summary>
internal static class QuantileEffectsVariance
{
    public static Fin<Matrix> Of(
        QuantileEffects model,
        ScoredRows rows,
        PotentialDistributions potential,
        double[][] quantiles
    )
    {
        double[][] densities = [potential.DensitiesOf(0, quantiles[0]), potential.DensitiesOf(1, quantiles[1])];
        if (!densities.All(arm => arm.All(density => density > 0 && double.IsFinite(density))))
            return QuantileGrid.NoDensity(rows.Frame.Outcome);

        Fin<double[]> Predict(string name, int[] among, Func<int, bool> happens) =>
            rows
                .Controls.At(among)
                .Binary(name, [.. among.Select(i => happens(i) ? 1.0 : 0)])
                .Map(predict => predict(rows.Controls));
        var occupied =
            from z in Enumerable.Range(0, 2)
            from d in Enumerable.Range(0, 2)
            let members = Covariates.Where(rows.Count, i => rows.Z[i] == z && rows.D[i] == d)
            where members.Length > 0
            select (Z: z, D: d, Members: members);
        return from uptake in Enumerable
                .Range(0, 2)
                .Each(z =>
                    Predict(model.Treatment, Covariates.Where(rows.Count, i => rows.Z[i] == z), i => rows.D[i] == 1)
                )
            let compliers = Moments.Mean(uptake[1]) - Moments.Mean(uptake[0])
            from _ in ScoredRows.CheckCompliers(compliers, model.Treatment, model.Instrument)
            from cells in occupied.Each(cell =>
                quantiles[cell.D]
                    .Each(quantile => Predict(model.Outcome, cell.Members, i => rows.Y[i] <= quantile))
                    .Map(below => new Stratum(
                        rows.Controls.ForEach(i => Chance(cell.D, uptake[cell.Z][i]) / Chance(cell.Z, rows.P[i])),
                        below,
                        [.. densities[cell.D].Select(density => 1 / (compliers * density))]
                    ))
            )
            select Matrix.Create(
                model.Quantiles.Count,
                model.Quantiles.Count,
                (j, k) => Covariance(model, rows, cells, Math.Min(j, k), Math.Max(j, k))
            );
    }

    private static double Chance(int value, double ofOne) => value == 1 ? ofOne : 1 - ofOne;

    private static double Covariance(QuantileEffects model, ScoredRows rows, Stratum[] cells, int j, int k)
    {
        var (sum, sign) = (0.0, model.ConservativeVariance ? 1 : -1);
        for (var i = 0; i < rows.Count; i++)
        {
            var (first, second) = (0.0, 0.0);
            foreach (var (weights, below, scales) in cells)
            {
                var within =
                    (Math.Min(below[j][i], below[k][i]) - below[j][i] * below[k][i]) * scales[j] * scales[k];
                var (gapJ, gapK) = (
                    (model.Quantiles[j] - below[j][i]) * scales[j],
                    (model.Quantiles[k] - below[k][i]) * scales[k]
                );
                sum += weights[i] * (within + gapJ * gapK);
                (first, second) = (first + weights[i] * gapJ, second + weights[i] * gapK);
            }
            sum += sign * rows.P[i] * (1 - rows.P[i]) * first * second;
        }
        return sum / rows.Count / rows.Count;
    }

    /// <summary>One value of the instrument and of the treatment.</summary>
    /// <param name="Weights">Pr(d | z, x) / Pr(z | x) in each row.</param>
    /// <param name="Below">For each quantile, each row's chance of an outcome at or below it.</param>
    /// <param name="Scales">For each quantile, one over the density times the share of compliers.</param>
    private sealed record Stratum(double[] Weights, double[][] Below, double[] Scales);
}
