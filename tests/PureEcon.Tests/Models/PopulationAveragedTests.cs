using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests.Models;

public class PopulationAveragedTests
{
    private static readonly PopulationAveraged Plain = new("y", "x1 x2") { Stopping = new(Tolerance: 1e-13) };

    private static PopulationAveragedFit Fit(PopulationAveraged model) => Staff.Fit(model).Succeeds();

    private static void Gives(
        PopulationAveraged model,
        double[] values,
        double[] errors,
        double[] robustErrors,
        double[] firstRow
    )
    {
        var fit = Fit(model);
        fit.Has(values, errors);
        Fit(model with { Vce = Vce.Robust }).HasErrors(robustErrors);
        Match(firstRow, fit.WorkingCorrelation.Row(0)[1..].ToArray());
    }

    [Fact]
    public void The_exchangeable_structure_matches_geepack()
    {
        Gives(
            Plain,
            [0.940763437413, -0.406869400382, 10.9850659227],
            [0.0644613235791, 0.0727915867097, 0.259361645383],
            [0.0580666111067, 0.0629257235392, 0.221072469752],
            [0.548226879325, 0.548226879325, 0.548226879325, 0.548226879325]
        );
        Close(2.21712998827, Fit(Plain).Scale);
    }

    [Fact]
    public void The_independent_structure_is_least_squares()
    {
        var model = Plain with { Correlation = Correlation.Independent };
        Gives(
            model,
            [1.19053447332, -0.394920075849, 10.2178029993],
            [0.0820498669343, 0.0938023784241, 0.275612620045],
            [0.0758538804371, 0.0917607012867, 0.295314029258],
            [0, 0, 0, 0]
        );
        Fit(model with { SmallSampleScale = true })
            .HasErrors(Staff.Fit(new LinearRegression("y", "x1 x2")).Succeeds().Errors());
        Fit(model with { SmallSampleRobust = true, Vce = Vce.Cluster("region") })
            .HasErrors([0.0739349379578, 0.105586347664, 0.315435595765]);
    }

    [Fact]
    public void Unstructured_correlations_pair_rows_by_time_across_gaps() =>
        Gives(
            Plain with
            {
                Correlation = Correlation.Unstructured,
            },
            [0.906038871671, -0.417377327571, 11.0381501948],
            [0.0559668628421, 0.0640822884195, 0.237971966543],
            [0.061348191564, 0.0746107218478, 0.220876943224],
            [0.510297995459, 0.445407186939, 0.669785520052, 0.397513440095]
        );

    [Fact]
    public void A_fixed_matrix_is_indexed_by_time() =>
        Gives(
            Plain with
            {
                Correlation = Correlation.Fixed(Matrix.Create(5, 5, (i, j) => Math.Pow(0.5, Math.Abs(i - j)))),
            },
            [0.977655338953, -0.413991158567, 10.8461683427],
            [0.0683902337817, 0.0800582622394, 0.254350786708],
            [0.0581143169787, 0.0689635031139, 0.218062623715],
            [0.5, 0.25, 0.125, 0.0625]
        );

    [Fact]
    public void A_first_order_autoregression_decays_geometrically() =>
        Gives(
            Plain with
            {
                Correlation = Correlation.Autoregressive(),
            },
            [0.968310602012, -0.394449703426, 11.0138842106],
            [0.0700314318376, 0.0827082710447, 0.269098743473],
            [0.0675165499639, 0.0753645072206, 0.247926189711],
            [0.572509977346, 0.32776767416, 0.187650263708, 0.107431648224]
        );

    [Fact]
    public void A_second_order_autoregression_follows_Yule_and_Walker() =>
        Gives(
            Plain with
            {
                Correlation = Correlation.Autoregressive(2),
            },
            [0.942896209638, -0.420196023888, 11.1244333114],
            [0.0708030514555, 0.0810509730433, 0.28003531498],
            [0.0672107935543, 0.0736400904607, 0.254538808629],
            [0.577998392669, 0.509082359457, 0.368816905844, 0.290938549622]
        );

    [Fact]
    public void Stationary_correlations_are_zero_past_their_order() =>
        Gives(
            Plain with
            {
                Regressors = "x1 x2 z",
                Correlation = Correlation.Stationary(3),
            },
            [0.989164508308, -0.408321925639, 0.511146770618, 10.7968776264],
            [0.0572135891177, 0.0659283351382, 0.146566645866, 0.229098474946],
            [0.0782265728389, 0.077981796508, 0.145417928993, 0.298784088725],
            [0.480317899754, 0.400867745091, 0.534022600516, 0]
        );

    [Fact]
    public void Nonstationary_correlations_are_free_within_their_band() =>
        Gives(
            Plain with
            {
                Outcome = "rw",
                Correlation = Correlation.Nonstationary(2),
            },
            [-0.0534958587186, 0.0226796119866, 1.99486419687],
            [0.0429781183966, 0.0507936842475, 0.140441919846],
            [0.0411084540889, 0.0512005698036, 0.128990476143],
            [-0.00950097842026, 0.00600106744151, 0, -0]
        );

    [Fact]
    public void Panels_with_gaps_are_left_out_unless_gaps_are_ignored()
    {
        var model = Plain with { Correlation = Correlation.Autoregressive() };
        var forced = model with { IgnoreGaps = true };
        Fit(model).Noted(NoteKind.RowsDropped, "gaps in time");
        Match([211, 264], [Fit(model).Observations, Fit(forced).Observations]);
        Gives(
            forced,
            [0.94162056944, -0.40509373625, 10.9629441315],
            [0.0642296288236, 0.0745258446336, 0.248847619087],
            [0.0602897612199, 0.0708268089161, 0.220575986528],
            [0.56949868877, 0.324328756511, 0.184704801563, 0.1051891423]
        );
    }

    [Fact]
    public void An_offset_has_a_coefficient_of_one() =>
        Gives(
            Plain with
            {
                Offset = "z",
            },
            [0.943881899226, -0.422162458413, 10.9870074763],
            [0.0640127892177, 0.0723258406504, 0.248269915406],
            [0.0622930169302, 0.0600618504694, 0.243115797068],
            [0.478198983282, 0.478198983282, 0.478198983282, 0.478198983282]
        );

    [Fact]
    public void The_constant_can_be_left_out() =>
        Gives(
            Plain with
            {
                Constant = false,
            },
            [0.929690688877, -0.391517215347],
            [0.0543722297962, 0.0616584322217],
            [0.0622023397568, 0.0679873360036],
            [0.99451224474, 0.99451224474, 0.99451224474, 0.99451224474]
        );

    [Fact]
    public void Importance_and_sampling_weights_multiply_each_panels_equations()
    {
        Gives(
            Plain with
            {
                Weights = Weights.Importance("pw"),
            },
            [0.933025980254, -0.440049571048, 10.9541200855],
            [0.0464918616213, 0.0533927175149, 0.190875533909],
            [0.0646998385031, 0.061647493124, 0.259821340569],
            [0.57310748489, 0.57310748489, 0.57310748489, 0.57310748489]
        );
        Fit(Plain with { Weights = Weights.Sampling("pw") })
            .HasErrors([0.0646998385031, 0.061647493124, 0.259821340569]);
    }

    [Fact]
    public void Frequency_weights_repeat_whole_panels() =>
        Gives(
            Plain with
            {
                Weights = Weights.Frequency("pf"),
            },
            [0.877039488597, -0.408703883074, 11.0670095423],
            [0.0462110051699, 0.0510160391075, 0.181822419416],
            [0.0402733208006, 0.0434903393384, 0.147364531034],
            [0.547974588365, 0.547974588365, 0.547974588365, 0.547974588365]
        );

    [Fact]
    public void The_scale_multiplies_the_conventional_variance_alone()
    {
        var estimated = Fit(Plain);
        Fit(Plain with { Dispersion = Dispersion.Deviance }).SameAs(estimated);
        Fit(Plain with { Dispersion = Dispersion.Fixed(4) })
            .Has(
                [.. estimated.Coefficients.Values],
                [.. estimated.Errors().Select(error => error * 2 / Math.Sqrt(estimated.Scale))]
            );
    }

    [Fact]
    public void On_a_balanced_panel_the_exchangeable_coefficients_are_those_of_maximum_likelihood()
    {
        var ml = Grunfeld.Fit(new MaximumLikelihoodRandomEffects("invest", "value capital")).Succeeds();
        Grunfeld
            .Fit(Plain with { Outcome = "invest", Regressors = "value capital" })
            .Succeeds()
            .HasValues([.. ml.Coefficients.Values.Take(3)]);
    }

    [Fact]
    public void A_fit_that_does_not_converge_is_an_error_with_its_last_iterate()
    {
        var error = Assert.IsType<NotConverged>(
            Staff
                .Fit(Plain with { Stopping = new(1e-13, MaxIterations: 1) })
                .Fails("did not converge", "more iterations")
        );
        var oneStep = Fit(Plain with { Stopping = new(Tolerance: 1e9) }).Coefficients;
        Assert.Equal(1, error.Iterations);
        Assert.Equal(oneStep.Names.Zip(oneStep.Values), error.LastIterate);
    }

    [Fact]
    public void Impossible_options_are_refused()
    {
        static void Refused(PopulationAveraged model, string words) => Staff.Fit(model).Fails(words);
        static Correlation Equal(int size, double value) =>
            Correlation.Fixed(Matrix.Create(size, size, (i, j) => i == j ? 1 : value));
        Refused(Plain with { Correlation = Correlation.Autoregressive(0) }, "not positive");
        Refused(Plain with { Correlation = Correlation.Stationary(int.MaxValue) }, "Every panel");
        Refused(Plain with { Correlation = Equal(4, 0.5) }, "5 periods");
        Refused(Plain with { Correlation = Equal(5, -0.5) }, "not positive definite");
        Refused(Plain with { Correlation = Correlation.Nonstationary(1) }, "not positive definite");
        Refused(Plain with { Dispersion = Dispersion.Fixed(0) }, "not positive");
        Refused(Plain with { SmallSampleRobust = true }, "robust variance");
        Refused(Plain with { Stopping = new(double.NaN) }, "must be positive");
        Refused(Plain with { Vce = Vce.Hc2() }, "leverages");
    }
}
