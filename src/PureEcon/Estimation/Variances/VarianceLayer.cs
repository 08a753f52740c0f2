namespace PureEcon;

/// <summary>The one place where a model's scores and bread, or its refits, become a covariance matrix.</summary>
internal static class VarianceLayer
{
    public static Fin<VarianceEstimate> Estimate(
        Vce vce,
        Sample sample,
        Solution solution,
        Sandwich sandwich,
        Func<Sample, Fin<Solution>> refit
    )
    {
        if (vce is Vce.ModelBased or Vce.Clustered or Vce.Autocorrelated or Vce.Nearby)
            return Analytic(vce, sample, solution.Basis, sandwich);
        if (vce is Vce.ScoreProducts)
            return sandwich.InverseOuterProduct is { } inverse
                ? new VarianceEstimate(solution.Basis, inverse(), sandwich.ResidualDf, new(vce))
                : new InvalidOption(
                    nameof(Vce),
                    "The outer product of the scores is a variance only for a likelihood summed over rows.",
                    "Use a conventional or robust variance."
                );
        return from ways in Clustering.Of(sample, [.. vce.Variables], sandwich.UnitFrequencies)
            from estimate in vce switch
            {
                Vce.Leveraged leveraged => LeverageVariance.Estimate(leveraged, ways[0], solution, sandwich),
                Vce.Bootstrapped bootstrap => ResampledVariance.Bootstrap(
                    bootstrap,
                    ways[0],
                    sample,
                    solution,
                    sandwich,
                    refit
                ),
                _ => ResampledVariance.Jackknife(vce, ways[0], sample, solution, sandwich, refit),
            }
            select WithCounts(estimate, ways);
    }

    /// <summary>The variances that need only the sandwich. Moment conditions and auxiliary regressions use them too.</summary>
    public static Fin<VarianceEstimate> Analytic(Vce vce, Sample sample, Matrix basis, Sandwich sandwich) =>
        vce switch
        {
            Vce.ModelBased => new VarianceEstimate(basis, sandwich.ModelBased, sandwich.ResidualDf, new(vce)),
            Vce.Autocorrelated serial => KernelVariance.Estimate(serial, sample, basis, sandwich),
            Vce.Nearby nearby => ConleyVariance.Estimate(nearby, sample, basis, sandwich),
            _ => Clustering
                .Of(sample, [.. vce.Variables], sandwich.UnitFrequencies)
                .Map(ways => WithCounts(Clustered(vce, ways, basis, sandwich), ways)),
        };

    /// <summary>The degrees of freedom of tests on a sandwich: one less than the clusters, if there are any.</summary>
    public static double TestDf(Sandwich sandwich, IEnumerable<Clustering> ways) =>
        double.IsFinite(sandwich.ResidualDf) && ways.Any(way => way.Variables.Count > 0)
            ? ways.Min(way => way.Count) - 1
            : sandwich.ResidualDf;

    private static VarianceEstimate WithCounts(VarianceEstimate estimate, Clustering[] ways)
    {
        var named = ways.Where(way => way.Variables.Count > 0)
            .Select(way => new ClusterCount(way.Variables, way.Count));
        return estimate with { Summary = estimate.Summary with { Clusterings = [.. named] } };
    }

    /// <summary>
    /// With several variables, the sandwiches of their intersections are added and subtracted in turn
    /// (Cameron, Gelbach and Miller 2011), each with its own small-sample factor.
    /// </summary>
    private static VarianceEstimate Clustered(Vce vce, Clustering[] ways, Matrix basis, Sandwich sandwich)
    {
        var scores = sandwich.Scores;
        Matrix Term(Clustering way) =>
            way.Groups is null
                ? sandwich.ExpectedMeat
                    ?? scores.Weigh(sandwich.UnitFrequencies?.Select(frequency => 1 / frequency).ToArray()).Gram()
                : RowStream.Of(scores.SumBy([way.Groups])[0], scores.Execution).Gram();
        var meat = ways.Aggregate(
            Matrix.Zero(scores.Width, scores.Width),
            (sum, way) =>
                sum.Plus(
                    Term(way),
                    (way.Variables.Count % 2 == 0 && ways.Length > 1 ? -1 : 1) * sandwich.GroupFactor(way.Count)
                )
        );
        var estimate = new VarianceEstimate(
            basis,
            sandwich.Bread.Around(meat).Times(sandwich.SmallSampleFactor),
            TestDf(sandwich, ways),
            new(vce)
        )
        {
            RankLimit = (int)Math.Min(int.MaxValue, ways.Min(way => way.Count) - 1),
        };
        return ways.Length > 1
            ? Repaired(
                estimate,
                sandwich.ModelBased,
                "The multiway covariance had negative eigenvalues, which were set to zero. Clusters may be too few."
            )
            : estimate;
    }

    /// <summary>
    /// A difference of sandwiches can be indefinite even when its diagonal is positive. The usual repair sets the
    /// reported covariance's negative eigenvalues to zero. Where its scales are so far apart that rounding would
    /// swamp the small ones, the standardized working parameters are repaired in its place.
    /// </summary>
    public static VarianceEstimate Repaired(VarianceEstimate estimate, Matrix scale, string note)
    {
        const double Resolution = 1e-10;
        double[] units = [.. scale.Diagonal().Select(variance => variance > 0 ? Math.Sqrt(variance) : 1)];
        var scaled = Spectrum.Of(estimate.Working, units).Values;
        if (scaled[0] >= -Resolution * Math.Abs(scaled[^1]))
            return estimate;

        var reported = estimate.Basis.Around(estimate.Working);
        var sizes = Array.ConvertAll(reported.Diagonal(), Math.Abs);
        var largest = sizes.Max();
        var resolvable = sizes.Min() > Resolution * largest;
        return estimate with
        {
            Basis = resolvable ? Matrix.Identity(reported.Rows) : estimate.Basis,
            Working = resolvable
                ? WithoutNegativeEigenvalues(reported, [.. sizes.Select(_ => Math.Sqrt(largest))])
                : WithoutNegativeEigenvalues(estimate.Working, units),
            Notes = [.. estimate.Notes, new(NoteKind.IndefiniteVariance, nameof(Vce), note)],
        };
    }

    private static Matrix WithoutNegativeEigenvalues(Matrix covariance, double[] units)
    {
        var scaled = Spectrum.Of(covariance, units).Apply(value => Math.Max(value, 0));
        return Matrix.Create(scaled.Rows, scaled.Rows, (i, j) => scaled[i, j] * (units[i] * units[j]));
    }
}
