namespace PureEcon;

/// <summary>Bootstrap and jackknife variances: the whole estimator run again, in parallel, on other units.</summary>
internal static class ResampledVariance
{
    public static Fin<VarianceEstimate> Bootstrap(
        Vce.Bootstrapped vce,
        Clustering clusters,
        Sample sample,
        Solution solution,
        Sandwich sandwich,
        Func<Sample, Fin<Solution>> refit
    ) =>
        from plan in Plan(vce, clusters, sample, sandwich)
        from replicates in Refit(
            vce,
            vce.Replications,
            replicate => plan.Draw(vce.Seed, replicate),
            sample,
            solution,
            refit
        )
        select Spread(
            vce,
            solution,
            replicates,
            1.0 / (replicates.Values.Count - 1),
            double.PositiveInfinity,
            plan.Clusters
        );

    public static Fin<VarianceEstimate> Jackknife(
        Vce vce,
        Clustering clusters,
        Sample sample,
        Solution solution,
        Sandwich sandwich,
        Func<Sample, Fin<Solution>> refit
    ) =>
        from plan in Plan(vce, clusters, sample, sandwich)
        from replicates in Refit(vce, plan.Clusters, plan.Without, sample, solution, refit)
        let count = replicates.Values.Count
        select Spread(vce, solution, replicates, (count - 1.0) / count, count - 1, plan.Clusters);

    private static Fin<ResamplingPlan> Plan(Vce vce, Clustering clusters, Sample sample, Sandwich sandwich) =>
        clusters.Groups is null && sandwich.UnitFrequencies is not null
            ? new InvalidOption(
                nameof(Vce),
                $"The {vce} cannot split a unit that a frequency weight repeats.",
                "Expand the data, or resample clusters."
            )
            : new ResamplingPlan(clusters.Groups ?? Grouping.Separate(sample.Units));

    /// <summary>A replicate that lacks one of the coefficients has failed, since the others then mean something else.</summary>
    private static Fin<Replicates<double[]>> Refit(
        Vce vce,
        int count,
        Func<int, int[]> units,
        Sample sample,
        Solution solution,
        Func<Sample, Fin<Solution>> refit
    ) =>
        Replicates.Run(
            $"{vce}",
            count,
            sample.Execution,
            (replicate, execution) =>
                refit(sample.OfUnits(units(replicate), execution))
                    .Bind<double[]>(refitted =>
                        refitted.Labels.Equals(solution.Labels)
                            ? refitted.Values
                            : new InsufficientData(
                                $"The resample could not estimate {Spelling.Quoted(solution.Labels.Except(refitted.Labels).Take(3).Select(label => label.Term))}.",
                                "Merge or drop rare levels."
                            )
                    )
        );

    /// <summary>The spread is that of the working parameters: a constant far from the data would swamp the rest.</summary>
    private static VarianceEstimate Spread(
        Vce vce,
        Solution solution,
        Replicates<double[]> replicates,
        double factor,
        double df,
        int clusters
    )
    {
        var values = Matrix.OfRows(replicates.Values, replicates.Values[0].Length);
        double[] means = [.. Enumerable.Range(0, values.Columns).Select(j => Moments.Mean(values.Column(j)))];
        var deviations = RowTable.Of(
            Matrix
                .Create(values.Rows, values.Columns, (i, j) => values[i, j] - means[j])
                .Times(solution.InverseBasis.Transpose())
        );
        var summary = new VarianceSummary(vce)
        {
            Replications = values.Rows,
            FailedReplications = replicates.Failed,
        };
        return new(
            solution.Basis,
            RowStream.Of(deviations, Execution.Default.Nested).Gram().Times(factor),
            df,
            summary
        )
        {
            Replicates = values,
            RankLimit = Math.Min(values.Rows, clusters) - 1,
            Notes = [.. replicates.Notes],
        };
    }
}
