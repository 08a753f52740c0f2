namespace PureEcon;

/// <summary>
/// Wild replicates of a two-stage least-squares t statistic, from each cluster's products of the orthonormal
/// instruments with a few combinations of columns. After the passes that form those, no replicate reads a row.
/// The errors of the equation and of the first stage share a cluster's multiplier, and both are estimated under
/// the null hypothesis: the restricted efficient bootstrap of Davidson and MacKinnon (2010). With no endogenous
/// regressor it is the restricted bootstrap of least squares.
/// </summary>
internal sealed class WildReplicates
{
    private readonly InstrumentSpace space;
    private readonly Grouping clusters;
    private readonly int[] endogenous;
    private readonly int[] excluded;

    // The residuals under the null hypothesis are the first of these plus the gap times the second.
    private readonly double[][] residuals;
    private readonly Matrix[] residualSums;
    private readonly Matrix[] projectedSums;
    private readonly Matrix[] firstStageSums;

    // The error in the restriction is a mix of the moments, whose part on the exogenous regressors never changes.
    private readonly double[] fixedMix;
    private readonly double[] endogenousWeights;
    private readonly Matrix fixedSums;
    private readonly Matrix[] excludedSums;

    /// <param name="estimate">Two-stage least squares.</param>
    /// <param name="clusters">Each row's cluster.</param>
    /// <param name="restriction">The restriction's weights on the kept columns.</param>
    public WildReplicates(InstrumentedSolution estimate, Grouping clusters, double[] restriction)
    {
        (space, this.clusters) = (estimate.Space, clusters);
        endogenous = [.. Enumerable.Range(0, space.Endogenous.Length)];
        excluded = IsLinear ? [] : [.. Enumerable.Range(space.IncludedCount, space.ExcludedCount)];

        var (inverse, included) = (estimate.Mixed.Inverse, space.IncludedCount);
        var step = estimate.Mixed.Spread(inverse.Times(1 / inverse.Between(restriction, restriction)));
        residuals = [estimate.ResidualWeights, step.Transpose().Times(restriction)];
        residualSums = [.. residuals.Select(ClusterSums)];
        projectedSums = IsLinear ? [] : [.. residuals.Select(space.Projection).Select(ClusterSums)];
        firstStageSums = [.. space.Endogenous.Select(space.ResidualOf).Select(ClusterSums)];

        fixedMix =
        [
            .. estimate.Influence.Transpose().Times(restriction).Select((weight, i) => i < included ? weight : 0),
        ];
        endogenousWeights = restriction[included..];
        fixedSums = ClusterSums(space.Whitener.Transpose().Times(fixedMix));
        excludedSums = [.. excluded.Select(i => ClusterSums(space.Whitener.Row(i).ToArray()))];
    }

    /// <summary>Without endogenous regressors, a replicate's error and scores are linear in the gap.</summary>
    public bool IsLinear => endogenous.Length == 0;

    /// <summary>What one unit of the gap adds to the process of a linear model.</summary>
    public WildProcess GapEffect => new(new(residualSums[1]), Matrix.Zero(0, space.Count), []);

    /// <summary>The process that generates replicates when the estimate is a gap above the hypothesis.</summary>
    public WildProcess Process(double gap)
    {
        var restricted = residuals[0].ToArray();
        Sums.AddScaled(restricted, residuals[1], gap);
        var (explained, unexplained) = (space.Explained.Times(restricted), space.Unexplained.Times(restricted));

        // The first stage is efficient when it has the restricted residuals among its regressors.
        var squares = Sums.Dot(unexplained, unexplained);
        double[] loadings =
        [
            .. space.Endogenous.Select(column =>
                squares > 0 ? Sums.Dot(space.Unexplained.Column(column), unexplained) / squares : 0
            ),
        ];
        return new(
            new(residualSums[0].Plus(residualSums[1], gap)),
            Matrix.Create(
                endogenous.Length,
                space.Count,
                (j, i) => space.Explained[i, space.Endogenous[j]] - loadings[j] * explained[i]
            ),
            [
                .. endogenous.Select(j => new ClusterProducts(
                    firstStageSums[j].Plus(projectedSums[0].Plus(projectedSums[1], gap), loadings[j])
                )),
            ]
        );
    }

    /// <summary>Writes each cluster's score, and returns the replicate's error in the restriction.</summary>
    public double Replicate(WildProcess process, double[] multipliers, double[] scores)
    {
        var moments = process.Errors.Total(multipliers);
        var noise = Matrix.OfRows(
            [.. process.FirstStageErrors.Select(errors => errors.Total(multipliers))],
            space.Count
        );
        var (slopes, mix) = SecondStage(process.FirstStage.Plus(noise), moments);

        // The replicate's residuals are the multiplied errors, less a combination of the instruments.
        var fitted = moments.ToArray();
        Array.Clear(fitted, space.IncludedCount, space.ExcludedCount);
        foreach (var j in endogenous)
        {
            Sums.AddScaled(fitted.AsSpan(..space.IncludedCount), noise.Row(j), -slopes[j]);
            Sums.AddScaled(
                fitted.AsSpan(space.IncludedCount..),
                process.FirstStage.Row(j)[space.IncludedCount..],
                slopes[j]
            );
        }
        for (var cluster = 0; cluster < scores.Length; cluster++)
        {
            var multiplied = process.Errors.Mixed(cluster, mix);
            foreach (var j in endogenous)
                multiplied -= slopes[j] * process.FirstStageErrors[j].Mixed(cluster, mix);
            var explained = Sums.Dot(fixedSums.Row(cluster), fitted);
            for (var k = 0; k < excluded.Length; k++)
                explained += mix[excluded[k]] * Sums.Dot(excludedSums[k].Row(cluster), fitted);
            scores[cluster] = multipliers[cluster] * multiplied - explained;
        }
        return Sums.Dot(mix, moments);
    }

    /// <summary>
    /// The errors in the endogenous regressors' slopes, and the mix of the moments that is the error in the
    /// restriction. Both are NaN in a replicate that is not identified.
    /// </summary>
    private (double[] Slopes, double[] Mix) SecondStage(Matrix firstStage, double[] moments)
    {
        if (IsLinear)
            return ([], fixedMix);
        var relevant = firstStage.Select(endogenous, excluded);
        var pseudoInverse = Triangle
            .OfPositiveDefinite(relevant.Times(relevant.Transpose()))
            .Match(triangle => triangle.Inverse().Times(relevant), () => relevant.Times(double.NaN));
        var unmet = endogenousWeights.ToArray();
        Sums.AddScaled(unmet, firstStage.Times(fixedMix), -1);
        return (
            pseudoInverse.Times(moments.AsSpan(space.IncludedCount..)),
            [.. fixedMix.AsSpan(..space.IncludedCount), .. pseudoInverse.Transpose().Times(unmet)]
        );
    }

    /// <summary>For each cluster, the orthonormal instruments' products with a combination of columns.</summary>
    private Matrix ClusterSums(double[] weights) =>
        space
            .Problem.Rows.TimesProductWith(weights)
            .SumBy([clusters])[0]
            .ToMatrix()
            .Times(space.Whitener.Transpose());
}

/// <summary>The model under a null hypothesis, in the coordinates of the instruments.</summary>
/// <param name="Errors">The equation's residuals.</param>
/// <param name="FirstStage">A row for the expected value of each endogenous regressor.</param>
/// <param name="FirstStageErrors">What that leaves of each.</param>
internal sealed record WildProcess(ClusterProducts Errors, Matrix FirstStage, ClusterProducts[] FirstStageErrors);

/// <summary>Each cluster's products of the instruments with some errors, laid out for sums in both directions.</summary>
internal sealed class ClusterProducts(Matrix byCluster)
{
    private readonly Matrix byInstrument = byCluster.Transpose();

    public double[] Total(double[] multipliers) => byInstrument.Times(multipliers);

    public double Mixed(int cluster, double[] mix) => Sums.Dot(byCluster.Row(cluster), mix);
}
