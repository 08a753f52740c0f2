using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon.Cli;

/// <summary>A fit's typed properties under the names of Stata's <c>e()</c>.</summary>
internal static class StoredResults
{
    public static Statistics Of(ModelFit fit) =>
        new()
        {
            { "N", fit.Observations },
            { "df_m", fit.ModelDegreesOfFreedom },
            { "df_r", fit.Coefficients.DegreesOfFreedom },
            { "rank", fit.Coefficients.Rank },
            { "N_clust", fit.Variance.Clusters },
            { "N_reps", fit.Variance.Replications.Map(count => (double)count) },
            fit.ModelTest.AsEnumerable().SelectMany(Results.Of).Where(each => each.Key is "F" or "chi2" or "p"),
            fit is ILikelihoodFit likelihood
                ? new Statistics { { "ll", likelihood.LogLikelihood }, { "ll_0", likelihood.NullLogLikelihood } }
                : [],
            fit is PanelFit panel ? Of(panel.Panels) : [],
            OwnTo(fit),
        };

    private static Statistics OwnTo(ModelFit model) =>
        model switch
        {
            LinearRegressionFit fit => new() { Of(fit.Squares), { "df_a", fit.AbsorbedDegreesOfFreedom } },
            FirstDifferencesFit fit => Of(fit.Squares),
            BetweenEffectsFit fit => new() { Of(fit.Squares), Of(fit.RSquared) },
            FixedEffectsFit fit => new()
            {
                Of(fit.Squares),
                Of(fit.RSquared),
                Of(fit.Components),
                new Statistics { ["tss"] = fit.OverallSumOfSquares },
                { "corr", fit.EffectsCorrelation },
                { "df_a", fit.AbsorbedDegreesOfFreedom },
                { "df_b", fit.ModelDegreesOfFreedom },
                Test(fit.EffectsTest, "F_f", "p_f"),
            },
            RandomEffectsFit fit => new()
            {
                Of(fit.RSquared),
                Of(fit.Components),
                { "rmse", fit.RootMeanSquaredError },
                new Statistics { ["Tbar"] = fit.Panels.HarmonicMean },
                fit.Panels.IsBalanced
                    ? new Statistics { ["theta"] = fit.Theta.Median }
                    : Of(fit.Theta),
                fit is CorrelatedRandomEffectsFit correlated
                    ? Test(correlated.MundlakTest, "chi2_mundlak", "p_mundlak")
                    : [],
            },
            RandomEffectsMlFit fit => new()
            {
                Of(fit.Components),
                { "ll_c", fit.PooledLogLikelihood },
                Test(fit.EffectsTest, "chi2_c", "p_c"),
            },
            PopulationAveragedFit fit => new()
            {
                ["phi"] = fit.Scale,
                ["chi2_dev"] = fit.PearsonChiSquared,
                ["chi2_dis"] = fit.PearsonDispersion,
                ["deviance"] = fit.Deviance,
                ["dispers"] = fit.DevianceDispersion,
                ["df_pear"] = fit.PearsonDegreesOfFreedom,
                ["dif"] = fit.Changes[^1],
                ["tol"] = ((PopulationAveraged)fit.Specification).Stopping.Tolerance,
            },
            _ => [],
        };

    private static Statistics Test(LanguageExt.Option<TestResult> test, string statistic, string pValue) =>
        new()
        {
            { statistic, test.Map(present => present.Statistic) },
            { pValue, test.Map(present => present.PValue) },
        };

    private static Statistics Of(PanelShape panels) =>
        new()
        {
            ["N_g"] = panels.Count,
            ["g_min"] = panels.Smallest,
            ["g_avg"] = panels.Mean,
            ["g_max"] = panels.Largest,
            ["Tbar"] = panels.Mean,
            ["Tcon"] = panels.IsBalanced ? 1 : 0,
        };

    private static Statistics Of(SumsOfSquares squares) =>
        new()
        {
            ["mss"] = squares.Model,
            ["rss"] = squares.Residual,
            ["tss"] = squares.Total,
            ["r2"] = squares.RSquared,
            ["r2_a"] = squares.AdjustedRSquared,
            ["rmse"] = squares.RootMeanSquaredError,
        };

    private static Statistics Of(PanelRSquared fit) =>
        new()
        {
            ["r2_w"] = fit.Within,
            ["r2_b"] = fit.Between,
            ["r2_o"] = fit.Overall,
        };

    private static Statistics Of(VarianceComponents parts) =>
        new()
        {
            ["sigma_u"] = parts.Panel,
            ["sigma_e"] = parts.Idiosyncratic,
            ["sigma"] = parts.Total,
            ["rho"] = parts.PanelShare,
        };

    private static Statistics Of(ThetaSummary theta) =>
        new()
        {
            ["thta_min"] = theta.Min,
            ["thta_5"] = theta.Percentile5,
            ["thta_50"] = theta.Median,
            ["thta_95"] = theta.Percentile95,
            ["thta_max"] = theta.Max,
        };
}
