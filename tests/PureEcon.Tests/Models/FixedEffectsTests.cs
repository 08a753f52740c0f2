using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

public class FixedEffectsTests
{
    private static readonly FixedEffects Plain = new("y", "x1 x2");

    private static FixedEffectsFit Fit(FixedEffects model) => Staff.Fit(model).Succeeds();

    private static FixedEffectsFit Fit(Vce vce) => Fit(Plain with { Vce = vce });

    [Fact]
    public void Coefficients_match_plm_with_a_constant_through_the_means()
    {
        Fit(Plain)
            .Has(
                [0.878014945168, -0.40851509638, 11.1824047459],
                [0.0675304127399, 0.0760686393704, 0.224647965003]
            );
        Assert.Equal(205, Fit(Plain).ResidualDf());
    }

    [Fact]
    public void The_effects_are_described_and_tested_as_with_indicators()
    {
        var fit = Fit(Plain);
        var test = fit.EffectsTest.Present();
        Match(
            [1.20588241052, 1.01493455236, 0.258138276033, 5.93856292757, -347.538767389],
            [
                fit.Components.Panel,
                fit.Components.Idiosyncratic,
                fit.EffectsCorrelation,
                test.Statistic,
                fit.LogLikelihood,
            ]
        );
        Assert.Equal((59, 205), (test.DegreesOfFreedom, test.DenominatorDegreesOfFreedom.Present()));
    }

    [Fact]
    public void R_squared_is_a_squared_correlation_within_between_and_overall()
    {
        var (within, between, overall) = Fit(Plain).RSquared;
        Match([0.51408927554, 0.558505771723, 0.467928851605], [within, between, overall]);
    }

    [Fact]
    public void Panels_of_one_row_count_and_nested_effects_cost_no_degrees_of_freedom()
    {
        var fit = Fit(Vce.Robust);
        var panels = fit.Panels;
        Match(
            [267, 60, 1, 4.45, 3.82978723404, 5],
            [fit.Observations, panels.Count, panels.Smallest, panels.Mean, panels.HarmonicMean, panels.Largest]
        );
        fit.HasErrors([0.063852599611, 0.0674056300834, 0.200975758513]);
        Assert.Equal((60, 59), (fit.Variance.Clusters.Present(), fit.ResidualDf()));
        Assert.True(fit.EffectsTest.IsNone);
    }

    [Fact]
    public void Clustered_errors_match_sandwich()
    {
        Fit(Vce.Cluster("id")).SameAs(Fit(Vce.Robust));
        Fit(Vce.Cluster("region")).HasErrors([0.0505788406093, 0.08051273036, 0.150167271859]);
        Fit(Vce.Cluster("region", "trade")).HasErrors([0.0329348081217, 0.0541848532969, 0.0849417581505]);
    }

    [Fact]
    public void Bias_reduced_errors_and_their_degrees_of_freedom_match_clubSandwich()
    {
        var fit = Fit(Vce.Hc2(adjustDegreesOfFreedom: true));
        fit.HasErrors([0.0640252717142, 0.0673321138934, 0.20154683478]);
        Match(
            [36.5576915035, 36.2543984979, 35.9423194308],
            fit.Coefficients.Select(row => row.DegreesOfFreedom.Present())
        );
    }

    [Fact]
    public void Each_kind_of_weight_matches_lm()
    {
        Fit(Plain with { Weights = Weights.Analytic("pw") })
            .Has(
                [0.875191195433, -0.446324625711, 11.1480102703],
                [0.066231761793, 0.0757052777168, 0.220874722472]
            );
        Fit(Plain with { Weights = Weights.Sampling("pw") })
            .HasErrors([0.0672623499333, 0.0653442778798, 0.209158046071]);
        Fit(Plain with { Weights = Weights.Frequency("pf") })
            .StartsWith([0.813433189341, -0.39881017597], [0.0448594884616, 0.0494958739689]);
    }

    public static TheoryData<string, double, double[], double[]> WithIndicators =>
        new()
        {
            { "t", 201, [0.884574134942, -0.420311439701], [0.0680099540944, 0.0770915682166] },
            { "t plant", 195, [0.887295489992, -0.444854822172], [0.0692577543169, 0.0785151624075] },
            // Sites and workers form three disconnected groups, and regions are nested in workers' effects.
            { "site", 196, [0.833069404844, -0.415565636471], [0.0669466200755, 0.0741202947405] },
            { "site region", 196, [0.833069404844, -0.415565636471], [0.0669466200755, 0.0741202947405] },
            { "t plant site", 186, [0.845918351587, -0.458191720613], [0.0682608464069, 0.0759637570674] },
        };

    [Theory]
    [MemberData(nameof(WithIndicators))]
    public void Absorbed_factors_match_lm_with_indicators(
        string absorbed,
        double df,
        double[] slopes,
        double[] errors
    )
    {
        var fit = Fit(Plain with { Absorb = absorbed });
        fit.StartsWith(slopes, errors);
        Assert.Equal(df, fit.ResidualDf());
    }

    [Fact]
    public void Absorbing_periods_gives_the_robust_errors_of_listing_them()
    {
        var listed = Fit(new FixedEffects("y", "x1 x2 i.t") { Vce = Vce.Robust });
        Fit(Plain with { Absorb = "t", Vce = Vce.Robust })
            .StartsWith([.. listed.Coefficients.Values.Take(2)], listed.Errors()[..2]);
    }
}
