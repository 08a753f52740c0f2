using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

public class RandomEffectsTests
{
    private static readonly RandomEffects Gls = new("y", "x1 x2 z");
    private static readonly CorrelatedRandomEffects Mundlak = new("y", "x1 x2 z");
    private static readonly MaximumLikelihoodRandomEffects Ml = new("y", "x1 x2");

    // The errors alternate in sign, so panel means vary less than independent errors would make them.
    private static readonly Dataset NoEffects = StaffAfter(new Replace("y", "x1 + (2 * mod(t, 2) - 1) * rw"));

    [Theory]
    [InlineData(ComponentsMethod.HarmonicMean)]
    [InlineData(ComponentsMethod.SwamyArora)]
    public void On_a_balanced_panel_both_methods_match_plm(ComponentsMethod method) =>
        Grunfeld
            .Fit(new RandomEffects("invest", "value capital") { Method = method })
            .Succeeds()
            .Has([0.10930531485, 0.308036026024, -53.943601378], [0.0099138134577, 0.016387303087, 25.6969760081]);

    [Fact]
    public void On_an_unbalanced_panel_the_components_use_the_harmonic_mean_size()
    {
        var fit = Staff.Fit(Gls).Succeeds();
        fit.Has(
            [0.985884392733, -0.419113892996, 0.642840525578, 10.848747448],
            [0.0663213944787, 0.0750676007602, 0.117065474948, 0.241989212403]
        );
        Match(
            [0.700422679064, 1.01493455236, 1.06046370311, 306.056892892],
            [
                fit.Components.Panel,
                fit.Components.Idiosyncratic,
                fit.RootMeanSquaredError,
                fit.ModelTest.Present().Statistic,
            ]
        );
        Match(
            [0.513675112134, 0.662539568995, 0.567332471249],
            [fit.RSquared.Within, fit.RSquared.Between, fit.RSquared.Overall]
        );
        var theta = fit.Theta;
        Match(
            [0.176964555233, 0.230656020214, 0.45617637349, 0.45617637349, 0.45617637349],
            [theta.Min, theta.Percentile5, theta.Median, theta.Percentile95, theta.Max]
        );
        fit.WithinCoefficients.SameAs(Staff.Fit(new FixedEffects("y", "x1 x2")).Succeeds());
    }

    [Fact]
    public void Swamy_and_Aroras_method_matches_gretl() =>
        Staff
            .Fit(Gls with { Method = ComponentsMethod.SwamyArora })
            .Succeeds()
            .Has(
                [0.980333782564, -0.418765611689, 0.642750383761, 10.8663669095],
                [0.0659944991768, 0.0746792734779, 0.119665639541, 0.242369932816]
            );

    [Fact]
    public void Clustered_errors_are_those_of_the_transformed_regression_with_z_tests()
    {
        Staff
            .Fit(Gls with { Vce = Vce.Robust })
            .Succeeds()
            .HasErrors([0.0614939358846, 0.0587872262836, 0.140545230773, 0.23379049947]);
        var fit = Staff.Fit(Gls with { Vce = Vce.Cluster("region") }).Succeeds();
        fit.HasErrors([0.0467517342778, 0.0764135260541, 0.118403435466, 0.188883670822]);
        Assert.True(fit.Coefficients.DegreesOfFreedom.IsNone);
    }

    [Fact]
    public void Without_panel_effects_the_fit_is_pooled_least_squares_and_says_so()
    {
        var pooled = NoEffects.Fit(new LinearRegression("y", "x1 x2")).Succeeds();
        var gls = NoEffects.Fit(new RandomEffects("y", "x1 x2")).Succeeds();
        gls.Has([.. pooled.Coefficients.Values], pooled.Errors());
        gls.Noted(NoteKind.Boundary, "zero");
        var ml = NoEffects.Fit(Ml).Succeeds();
        Close(pooled.LogLikelihood, ml.LogLikelihood);
        Assert.Equal((0, 1), (ml.Components.Panel, ml.EffectsTest.Present().PValue));
        ml.Noted(NoteKind.Boundary, "sigma_u");
    }

    [Fact]
    public void Mundlaks_model_adds_the_means_of_the_regressors_that_vary_within_panels()
    {
        var fit = Staff.Fit(Mundlak).Succeeds();
        Assert.Equal(["x1", "x2", "z", "means:x1", "means:x2", "_cons"], fit.Coefficients.Names);
        fit.Has(
            [0.878014945168, -0.40851509638, 0.60700911164, 0.944422621901, -0.187788908663, 8.36762603807],
            [0.0678462367846, 0.0764243947166, 0.11349426686, 0.199250848547, 0.233322238769, 0.603321140389]
        );
        var robust = Staff.Fit(Mundlak with { Vce = Vce.Robust }).Succeeds();
        Match(
            [23.4582737836, 38.0284052735],
            [fit.MundlakTest.Present().Statistic, robust.MundlakTest.Present().Statistic]
        );
    }

    [Fact]
    public void Mundlaks_slopes_are_the_within_slopes_with_factors_lags_and_a_condition()
    {
        const string Regressors = "c.x1##i.union L.x2 i.t";
        var within = Staff.Fit(new FixedEffects("y", Regressors) { Where = "plant != 3" }).Succeeds().Coefficients;
        var fit = Staff.Fit(new CorrelatedRandomEffects("y", Regressors) { Where = "plant != 3" }).Succeeds();
        Match(within.Values.SkipLast(1), fit.Coefficients.Values.Take(within.Count - 1));
    }

    [Fact]
    public void Maximum_likelihood_matches_lme4_with_errors_from_the_full_Hessian()
    {
        var fit = Staff.Fit(Ml).Succeeds();
        fit.Has(
            [0.943471952682, -0.406755020908, 10.9765378504, 1.08272424039, 1.01002918603],
            [0.0661956615331, 0.0733680581592, 0.262442964078, 0.120608423217, 0.0496478666703]
        );
        Match(
            [-434.990550216, 182.245137654, 91.1977030419],
            [fit.LogLikelihood, fit.ModelTest.Present().Statistic, fit.EffectsTest.Present().Statistic]
        );
    }

    [Fact]
    public void Intervals_are_on_the_log_scale_for_sigma_and_the_probit_scale_for_rho()
    {
        var fit = Staff.Fit(Ml).Succeeds();
        var (sigma, rho) = (fit.Coefficients["/sigma_u"].Succeeds(), fit.Derived.Present()[0]);
        Match([0.870361267977, 1.34690251492], [sigma.Low, sigma.High]);
        Match(
            [0.534694696101, 0.062675911816, 0.41215167486, 0.654009000016],
            [rho.Value, rho.StandardError, rho.Low, rho.High]
        );
    }

    [Fact]
    public void Robust_maximum_likelihood_sums_scores_by_panel() =>
        Staff
            .Fit(Ml with { Vce = Vce.Robust })
            .Succeeds()
            .HasErrors([0.0617536618985, 0.0627810150194, 0.223303324881, 0.133245183805, 0.0380412480768]);

    [Fact]
    public void Maximum_likelihood_can_go_without_a_constant() =>
        Staff
            .Fit(Ml with { Constant = false })
            .Succeeds()
            .Has(
                [0.957123428012, -0.382492067436, 10.9764199747, 1.01350285558],
                [0.0686674345903, 0.0760514083402, 1.02864469171, 0.0501644490347]
            );

    [Fact]
    public void Importance_weights_multiply_each_panels_likelihood() =>
        Staff
            .Fit(Ml with { Weights = Weights.Importance("pw") })
            .Succeeds()
            .Has(
                [0.935227699102, -0.439781610104, 10.9471392831, 1.12328532245, 0.992858812498],
                [0.0475858326374, 0.0537860613497, 0.192716639165, 0.0902616053904, 0.0357637148034]
            );
}
