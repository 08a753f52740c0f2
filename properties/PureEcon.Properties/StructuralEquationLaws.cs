using PureEcon.Linear;
using PureEcon.Structural;

namespace PureEcon.Properties;

/// <summary>Linear structural equations.</summary>
public class StructuralEquationLaws : ISuites
{
    private static readonly DataProcess Noise = "x1 x2 x3 u v e1 e2 e3"
        .Split(' ')
        .Aggregate<string, DataProcess>(
            new RowProcess { Units = 800, Seed = 23 },
            (process, name) => process.Normal(name)
        );

    private static readonly DataProcess Indicators = Noise
        .Then(
            new Generate("f", "0.5*x1 + u"),
            new Generate("y1", "1 + f + e1"),
            new Generate("y2", "0.8*f + 0.4*x2 + e2"),
            new Generate("y3", "2 - 1.2*f + e3")
        )
        .WithTruth(
            ("F:x1", 0.5),
            ("y2:F", 0.8),
            ("y2:x2", 0.4),
            ("y3:_cons", 2),
            ("var(e.F)", 1),
            ("var(e.y1)", 1)
        );

    private static readonly LinearStructural Factor = new([
        Arrow.Path("F", "y1 y2 y3"),
        Arrow.Path("x1", "F"),
        Arrow.Path("x2", "y2"),
    ])
    {
        Latents = ["F"],
    };

    /// <summary>y1 = 0.5 y2 + x1 + u and y2 = 1 - 0.4 y1 + x2 + 0.5 x3 + 0.5 u + v.</summary>
    private static readonly DataProcess Market = Noise
        .Then(
            new Generate("y2", "(1 - 0.4*(x1 + u) + x2 + 0.5*x3 + 0.5*u + v)/1.2"),
            new Generate("y1", "0.5*y2 + x1 + u")
        )
        .WithTruth(("y1:y2", 0.5), ("y2:y1", -0.4), ("y2:_cons", 1), ("cov(e.y1,e.y2)", 0.5));

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("sem: likelihood", Suite(Factor, Indicators)),
            ("sem: Satorra-Bentler", Suite(Factor with { Method = StructuralMethod.SatorraBentler }, Indicators)),
            (
                "sem: weighted moments",
                Suite(Factor with { Method = StructuralMethod.DistributionFree }, Indicators)
            ),
            (
                "sem: missing values",
                Suite(
                    Factor with
                    {
                        Method = StructuralMethod.MissingValues,
                        Vce = Vce.Robust,
                    },
                    Indicators.Then(
                        new Replace("y2", "cond(y1 > 2, ., y2)"),
                        new Replace("y3", "cond(x2 > 1, ., y3)")
                    )
                )
            ),
            ("sem: feedback", Suite(Pair("y2 x1", "y1 x2 x3"), Market)),
        ];

    public static TheoryData<int> Seeds => [1, 2, 3];

    private static LawSuite Suite(Model model, DataProcess process) => new(model, process) { Samples = 100 };

    private static LinearStructural Pair(string first, string second) =>
        new([Arrow.Path(first, "y1"), Arrow.Path(second, "y2"), Arrow.Covariance("y1", "y2")]);

    private static Dataset Drawn(DataProcess process, int seed) =>
        (process with { Seed = seed }).Simulate().ThrowIfFail();

    private static double Value(IHasEstimates fit, string name) => fit.Estimates[name].ThrowIfFail().Value;

    [Theory]
    [MemberData(nameof(Seeds))]
    public void One_equation_is_least_squares(int seed)
    {
        var data = Drawn(Market, seed);
        var paths = data.Fit(new LinearStructural([Arrow.Path("x1 x2", "y1")])).ThrowIfFail();
        var squares = data.Fit(new LinearRegression("y1", "x1 x2")).ThrowIfFail();
        Assert.Equal(
            squares.Coefficients.Values,
            paths.Coefficients.Values.Take(3),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(squares.Squares.Residual / data.RowCount, Value(paths, "var(e.y1)"), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Correlated_errors_give_iterated_SUR_and_LIML(int seed)
    {
        var data = Drawn(Market, seed);
        var system = new NonlinearSystem(("y1", "{a} + {b}*x1"), ("y2", "{c} + {d}*x2"))
        {
            Steps = WeightSteps.Iterated,
        };
        Assert.Equal(
            Value(data.Fit(system).ThrowIfFail(), "d"),
            Value(data.Fit(Pair("x1", "x2")).ThrowIfFail(), "y2:x2"),
            1e-5
        );
        var limited = new InstrumentalVariables("y1", "x1", "y2", "x2 x3")
        {
            Method = InstrumentMethod.LimitedInformation,
        };
        Assert.Equal(
            Value(data.Fit(limited).ThrowIfFail(), "y2"),
            Value(data.Fit(Pair("y2 x1", "x1 x2 x3")).ThrowIfFail(), "y1:y2"),
            1e-8
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_just_identified_system_is_two_stage_least_squares_by_any_method(int seed)
    {
        var data = Drawn(Market, seed);
        var expected = Value(data.Fit(new InstrumentalVariables("y2", "x2", "y1", "x1")).ThrowIfFail(), "y1");
        var reduced = Value(data.Fit(new LinearRegression("y2", "x1 x2")).ThrowIfFail(), "x1");
        foreach (var method in Enum.GetValues<StructuralMethod>())
        {
            var fit = data.Fit(Pair("y2 x1", "y1 x2") with { Method = method }).ThrowIfFail();
            Assert.Equal(expected, Value(fit, "y2:y1"), 1e-8);
            Assert.Equal(reduced, Value(fit.Postestimate(new PathEffects()).ThrowIfFail(), "y2:x1"), 1e-8);
        }
    }

    [Theory]
    [InlineData(2.5)]
    [InlineData(-1e-4)]
    [InlineData(1e5)]
    public void A_fixed_loading_only_sets_the_scale(double loading)
    {
        var data = Drawn(Indicators, 1);
        var usual = data.Fit(Factor).ThrowIfFail();
        var scaled = data.Fit(
                Factor with
                {
                    Arrows = [.. Factor.Arrows, Arrow.Path("F", "y1") with { Fixed = loading }],
                }
            )
            .ThrowIfFail();
        Assert.Equal(Value(usual, "y3:F"), Value(scaled, "y3:F") / loading, 1e-7);
        Assert.Equal(Value(usual, "var(e.F)"), Value(scaled, "var(e.F)") * loading * loading, 1e-7);
        Assert.Equal((double)usual.LogLikelihood, (double)scaled.LogLikelihood, 1e-7);
    }

    [Theory]
    [InlineData("x1")]
    [InlineData("x2")]
    [InlineData("y1")]
    public void A_distant_origin_changes_only_intercepts(string variable) =>
        Support.Holds(Laws.IgnoresRegressorOrigin(Factor, Drawn(Indicators, 2), variable, 2000));

    [Fact]
    public void Resampled_errors_are_near_the_robust_ones()
    {
        var data = Drawn(Indicators, 3);
        double Error(Vce vce) =>
            data.Fit(Factor with { Vce = vce }).ThrowIfFail().Coefficients["y3:F"].ThrowIfFail().StandardError;
        Assert.InRange(Error(Vce.Bootstrap(200, seed: 1)) / Error(Vce.Robust), 0.8, 1.25);
    }
}
