using PureEcon.Binary;
using PureEcon.Linear;
using PureEcon.Spatial;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The figures are from known-answers/spatial.R.</summary>
public class SpatialTests
{
    internal static readonly Dataset Periods = Dataset
        .Read(Fixture("spatial.csv"))
        .Transform(new DeclarePanel("id", "t"))
        .Succeeds();
    internal static readonly Dataset Section = Dataset
        .Read(Fixture("spatial.csv"))
        .Transform(new Keep("t == 1"))
        .Succeeds();
    internal static readonly Locations Plane = Locations.Planar("east", "north");
    internal static readonly SpatialWeights W = Section.Fit(new NearestNeighbourWeights("id", Plane, 4)).Succeeds();
    internal static readonly SpatialWeights M = Section
        .Fit(new DistanceWeights("id", Plane) { Cutoff = 2.5, Name = "M" })
        .Succeeds();

    [Fact]
    public void Moran_matches_spdep() =>
        Close(
            2.644029285,
            Section.Fit(new LinearRegression("y", "x z")).Postestimate(new MoranTest(W)).Succeeds().Statistic
        );

    [Fact]
    public void Conley_matches_the_sum_over_all_pairs()
    {
        var globe = Locations.Spherical("east", "north");
        var data = Section.Transform(new Generate("high", "y > 2"), new Generate("noisy", "z + h")).Succeeds();
        void Has(Model model, params double[] errors) =>
            Agree(errors, model.Estimate(data).Succeeds().Coefficients.Select(each => each.StandardError), 1e-7);
        Close(297.3903718, Section.Fit(new UnitDistance("id", globe, 1, 2)).Succeeds());
        Has(
            new LinearRegression("y", "x z") { Vce = Vce.Conley(Plane, 2) },
            0.1719951507,
            0.1457340541,
            0.2191060156
        );
        Has(
            new Logit("high", "x z") { Vce = Vce.Conley(globe, 100, DistanceKernel.Uniform) },
            0.3577373487,
            0.2269353282,
            0.2947038004
        );
        Has(
            new InstrumentalVariables("y", "x", "z", "noisy") { Vce = Vce.Conley([("east", 2), ("north", 3)]) },
            0.193886835,
            0.1744414018,
            0.2129664864
        );
    }

    [Fact]
    public void Likelihoods_and_impacts_match_spatialreg()
    {
        var model = new MaximumLikelihoodSpatial("y", "x z") { OutcomeLags = [W] };
        var durbin = Section.Fit(model with { RegressorLags = [new(W, "x")] }).Succeeds();
        Agree(
            [1.06607708, -0.7738558003, 1.40727957, 0.248649436, 0.236138797, -106.3829709],
            [.. durbin.Coefficients.Values.SkipLast(1), durbin.LogLikelihood],
            1e-6
        );
        Agree(
            [1.093329438, -0.7838080546, 0.6278294727, -0.229276256, 1.721158911, -1.013084311],
            new SpatialImpacts().Run(durbin).Succeeds().Values,
            1e-6
        );
        var both = Section.Fit(model with { ErrorLags = [M] }).Succeeds();
        Agree(
            [1.029192423, -0.7725656016, 1.392353328, 0.2323075, 0.1682909148, -106.4906055],
            [.. both.Coefficients.Values.SkipLast(1), both.LogLikelihood],
            1e-5
        );
    }

    [Fact]
    public void GS2SLS_matches_spatialreg_and_the_dense_formulas()
    {
        var model = new SpatialRegression("y", "x z") { OutcomeLags = [W] };
        Matches(
            model,
            Section,
            [1.041429558, -0.7719871474, 1.019620772, 0.4432945484],
            [0.186763064, 0.1941857281, 0.4395445382, 0.2097446562]
        );
        Matches(
            model with
            {
                ErrorLags = [M],
            },
            Section,
            [1.048800894, -0.7646772147, 0.9021642074, 0.5207936801, -0.2270263036],
            [0.1882337598, 0.1945838653, 0.3588550702, 0.1665316784, 0.733609792]
        );
        Matches(
            model with
            {
                ErrorLags = [M, W],
            },
            Section,
            [0.9972254908, -0.7002503473, 0.771612471, 0.5684926016, 0.6276504314, -0.6687358562],
            [0.1833957526, 0.1849545781, 0.3217269406, 0.1518011387, 0.980017977, 0.3638109287]
        );
    }

    [Fact]
    public void Panels_match_the_likelihood_of_the_full_covariance()
    {
        SpatialPanel Model(SpatialEffects effects) =>
            new("y", "x z", effects) { OutcomeLags = [W], ErrorLags = [M] };
        Matches(
            Model(SpatialEffects.Fixed),
            Periods,
            [0.8442198904, -0.4741195707, 0.4144821687, 0.4287875612, 1.000472142, -173.6499671],
            [0.09661732161, 0.09742594062, 0.1290136004, 0.309455944, 0.06523393991]
        );
        Matches(
            Model(SpatialEffects.Random),
            Periods,
            [
                0.8744685024,
                -0.4987741445,
                1.01212221,
                0.3373230055,
                0.507676543,
                0.9257675487,
                1.005887817,
                -298.4449153,
            ],
            [0.08761722174, 0.09052222498, 0.2203829307, 0.1015518124, 0.2213361731, 0.121261851, 0.06601128962]
        );
        Matches(
            Model(SpatialEffects.RandomInErrors),
            Periods,
            [
                0.8862921924,
                -0.4990411651,
                1.003486332,
                0.3443647252,
                0.424057727,
                0.9282135805,
                1.011831208,
                -299.0092077,
            ],
            [0.08850010275, 0.09132052486, 0.2545026954, 0.1142666961, 0.2478236896, 0.1218570453, 0.06673135792]
        );
    }

    [Fact]
    public void Shared_errors_match_nlme_and_the_full_covariance()
    {
        var decay = new SpatialGls("y", "x z", SharedErrors.ExponentialDecay(Plane));
        Matches(
            decay,
            Periods,
            [0.9702884561, -0.5345285625, 1.542990878, 0.8602881728, 1.242713763, 0.6927850551, -319.8177143],
            [0.1025353615, 0.1068340771, 0.1936769462, 0.1449675496, 0.08028943546, 0.4378297785]
        );
        Matches(
            new SpatialGls("y", "x", SharedErrors.CommonShocks("z h")),
            Section,
            [1.04305343, 2.324559581, 0.5685623291, 1.486969087, -111.483448],
            [0.1963597973, 0.5595944185, 0.3387602741, 0.1385076812]
        );
        var regional = Section.Fit(decay with { Errors = SharedErrors.RegionalShocks("region", "h") }).Succeeds();
        Agree(
            [1.03440323, -0.7749144737, 1.953198205, -107.0849878],
            [.. regional.Coefficients.Values.Take(3), regional.LogLikelihood],
            1e-5
        );
        var smooth = Section.Fit(decay).Succeeds();
        Close(-106.4358165, smooth.LogLikelihood, 1e-8);
        Assert.Contains(smooth.Notes, note => note is { Kind: NoteKind.Boundary, Subject: "/sigma_e" });
    }

    [Fact]
    public void The_errors_of_impacts_are_those_of_the_dense_multiplier()
    {
        var fit = Section
            .Fit(new SpatialRegression("y", "x z") { OutcomeLags = [W, M], RegressorLags = [new(M, "x")] })
            .Succeeds();
        static MathNet.Numerics.LinearAlgebra.Matrix<double> Dense(SpatialWeights weights) =>
            MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfIndexed(
                60,
                60,
                Enumerable
                    .Range(0, 60)
                    .SelectMany(row =>
                        weights.ToMatrix().EntriesOf(row).Select(entry => (row, entry.Column, entry.Value))
                    )
            );
        var (w, m, b) = (Dense(W), Dense(M), fit.Coefficients.Values);
        var s = (w.Power(0) - b[4] * w - b[5] * m).Inverse();
        var effects = s * b[0] + s * m * b[3];
        var slopes = new[] { s, 0 * s, 0 * s, s * m, s * w * effects, s * m * effects };
        double Error(double[] gradient) => Math.Sqrt(fit.Coefficients.Covariance.Between(gradient, gradient)) / 60;
        var impacts = new SpatialImpacts { Variables = "x" }
            .Run(fit)
            .Succeeds();
        Agree(
            [
                effects.Trace() / 60,
                Error([.. slopes.Select(slope => slope.Trace())]),
                Error([.. slopes.Select(slope => slope.RowSums().Sum())]),
            ],
            [impacts[0].Value, impacts[0].StandardError, impacts[2].StandardError],
            1e-9
        );
    }

    [Fact]
    public void The_largest_eigenvalue_is_found_without_symmetry()
    {
        // The cycle's eigenvalues are the cube roots of 8, two of them complex.
        var cycle = SpatialWeights
            .Of("id", [(1, 2, 1), (2, 3, 1), (3, 1, 8), (4, 1, 5)])
            .Bind(raw => raw.Normalize(Normalization.Spectral))
            .Succeeds();
        Close(4, cycle.LargestWeight, 1e-12);
        SpatialWeights
            .Of("id", [(1, 2, 1), (2, 3, 1)])
            .Bind(raw => raw.Normalize(Normalization.Spectral))
            .Fails("every eigenvalue is zero");
    }

    [Fact]
    public void Residuals_and_lags_follow_their_definitions_in_a_panel()
    {
        var fit = Periods
            .Fit(new SpatialPanel("y", "x region", SpatialEffects.Fixed) { OutcomeLags = [W], ErrorLags = [M] })
            .Succeeds();
        var b = fit.Coefficients.Values;
        var data = new Predict("u", Prediction.Residual)
            .Run(fit)
            .Transform(
                new SpatialLag("wy", W, "y"),
                new Generate("own", Expr.Variable("y") - b[0] * Expr.Variable("x") - b[1] * Expr.Variable("wy"))
            )
            .Succeeds();
        Agree(data.Values("own"), data.Values("u"), 1e-9);
        Close(
            b[^1] * b[^1],
            new Predict("e", Prediction.IdiosyncraticResidual).Run(fit).Succeeds().Values("e").Sum(e => e * e)
                / 120,
            1e-6
        );
        Assert.Contains(
            fit.Notes,
            note => note.Message == "'region' is omitted because it does not vary within units."
        );
    }

    private static void Agree(double[] expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);

    /// <summary>The values end with the log likelihood, if there is one.</summary>
    private static void Matches(Model model, Dataset data, double[] values, double[] errors)
    {
        var fit = model.Estimate(data).Succeeds();
        Agree(
            values,
            fit is ILikelihoodFit likelihood
                ? fit.Coefficients.Values.Append(likelihood.LogLikelihood)
                : fit.Coefficients.Values,
            5e-6
        );
        Agree(errors, fit.Coefficients.Select(each => each.StandardError), 5e-6);
    }
}
