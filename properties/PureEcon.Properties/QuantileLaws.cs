using FsCheck.Fluent;
using PureEcon.Quantiles;

namespace PureEcon.Properties;

public class QuantileLaws : ISuites
{
    private static readonly FamilyProcess Normal = new(new NormalFamily()) { Units = 400 };
    private static readonly QuantileRegression Median = new("y", "x1 x2");

    // If a jittered count's median is to be 0.5 + exp(xb), the count must be that plus symmetric noise, rounded down.
    private static readonly DataProcess Counts = (Normal with { Slopes = [0, 0], Intercept = 0 })
        .Then(new Replace("y", "max(0, floor(0.5 + exp(2 + 0.3*x1 - 0.2*x2) + 2*y))"))
        .WithTruth(("x1", 0.3), ("x2", -0.2), ("_cons", 2));

    private static readonly CountQuantileRegression Count = new("y", "x1 x2") { Replications = 4 };

    public IEnumerable<(string, LawSuite)> Suites =>
        [
            ("median", new(Median, Normal)),
            ("median, robust", new(Median with { Vce = Vce.Robust }, Normal)),
            ("median, Powell", new(Median with { Vce = Vce.Robust, Density = QuantileDensity.Kernel }, Normal)),
            ("median, clustered", new(Median with { Vce = Vce.Cluster("cluster") }, Normal with { Units = 1000 })),
            ("median of a count", new(Count, Counts)),
            ("median of a count, clustered", new(Count with { Vce = Vce.Cluster("cluster") }, Counts)),
        ];

    [Law]
    public Property Reflecting_the_outcome_reflects_the_quantile() =>
        OnSamples(
            (model, data) =>
                Laws.SameEstimates(
                    data.Fit(model),
                    data.Transform(new Replace("y", "1 - y"), new Replace("x1", "-x1"), new Replace("x2", "-x2"))
                        .Fit(model with { Quantile = 1 - model.Quantile }),
                    "x1",
                    "x2"
                )
        );

    [Law]
    public Property The_fit_follows_a_linear_change_of_the_outcome() =>
        OnSamples(
            (model, data) =>
                Verdict.Of(
                    from fit in data.Fit(model)
                    from changed in data.Transform(new Replace("y", "1000*y + 7*x1")).Fit(model)
                    select Verdict.All(
                        Verdict.Close(
                            "The slope",
                            1000 * fit.Coefficients[0].Value + 7,
                            changed.Coefficients[0].Value,
                            1e-7
                        ),
                        Verdict.Close("The deviations", 1000 * fit.Deviations, changed.Deviations, 1e-6)
                    )
                )
        );

    [Law]
    public Property Moving_a_row_further_from_the_fit_changes_nothing() =>
        OnSamples(
            (model, data) =>
                Laws.SameValues(
                    data.Fit(model),
                    data.Fit(model)
                        .Postestimate(new Predict("e", Prediction.Residual))
                        .Transform(new Replace("y", "y + 1e6*(e > 1e-6)*(mod(id, 7) == 0)"))
                        .Fit(model)
                )
        );

    [Law]
    public Property Zero_is_a_subgradient() =>
        OnSamples(
            (model, data) =>
                Verdict.All(
                    HasZeroSubgradient(model with { Weights = Weights.Sampling("weight") }, data),
                    HasZeroSubgradient(model with { Vce = Vce.Bootstrap(2) }, Tied(data))
                )
        );

    [Theory]
    [InlineData(0.5, "y", "x1 x2")]
    [InlineData(0.02, "y * exp(x1)", "x1 x2")]
    [InlineData(0.9, "y / x2", "x1 x2 rare")]
    [InlineData(0.5, "round(y)", "i.weight rare")]
    [InlineData(0.3, "max(y, 0)", "x1 x2")]
    public void Preprocessing_changes_nothing(double quantile, string outcome, string regressors)
    {
        var data = (Normal with { Units = 20_000 })
            .Simulate()
            .Transform(new Replace("y", outcome), new Generate("rare", "id <= 3"));
        var model = new QuantileRegression("y", regressors)
        {
            Quantile = quantile,
            Weights = Weights.Sampling("weight"),
            Vce = Vce.Bootstrap(5),
        };
        var (reduced, whole) = (
            data.Fit(model).ThrowIfFail(),
            data.Fit(model with { Preprocess = false }).ThrowIfFail()
        );
        Assert.Equal(whole.Coefficients.Values, reduced.Coefficients.Values, (a, b) => Math.Abs(a - b) < 1e-9);
        Support.Holds(Laws.IgnoresThreads(model, data.ThrowIfFail()));
    }

    private static Property OnSamples(Func<QuantileRegression, Dataset, Verdict> law) =>
        Prop.ForAll(
            Normal.Variations(),
            process =>
                (process with { Slopes = [process.Slopes[0], 0.2] }).Obeys(data =>
                    law(Median with { Quantile = 0.1 + 0.8 * new Draws(process.Seed).Uniform() }, data)
                )
        );

    private static Dataset Tied(Dataset data) =>
        data.Transform(new Replace("y", "round(y)"), new Replace("x1", "round(x1)"), new Replace("x2", "x2 > 0"))
            .ThrowIfFail();

    /// <summary>The objective's slope is at least zero in every direction, of which some fifty are tried.</summary>
    private static Verdict HasZeroSubgradient(QuantileRegression model, Dataset data) =>
        Verdict.Of(
            from predicted in data.Fit(model).Postestimate(new Predict("e", Prediction.Residual))
            let draws = new Draws(1)
            let slopes = Enumerable
                .Range(0, 50)
                .Select(_ =>
                    SlopeAlong(
                        model,
                        draws.Normal() + draws.Normal() * Expr.Variable("x1") + draws.Normal() * Expr.Variable("x2")
                    )
                )
            from sums in predicted.Transform(
                new Collapse([.. slopes.Select((slope, i) => new Aggregate($"slope{i}", Statistic.Sum, slope))])
            )
            select Verdict.That(sums.Columns.All(sum => sum[0] > -1e-9), "The objective falls in some direction.")
        );

    private static Expr SlopeAlong(QuantileRegression model, Expr change)
    {
        var residual = Expr.Variable("e");
        var side = Expr.If(Expr.Abs(residual) < 1e-9, change, residual);
        return (model.Weights?.Value ?? 1) * change * (model.Quantile - (side < 0));
    }
}
