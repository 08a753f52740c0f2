using PureEcon.Linear;

namespace PureEcon.Spatial;

/// <summary>
/// Moran's test that the errors of a regression are independent, against correlation through any of some weights. It is
/// the score test (e'We / s²)² / tr(W'W + WW), with a degree of freedom for each matrix.
/// </summary>
public sealed record MoranTest(params ValueList<SpatialWeights> ErrorLags) : IStep<LinearRegressionFit, TestResult>
{
    /// <inheritdoc cref="SpatialModel{TFit}.AllowSubset"/>
    public bool AllowSubset { get; init; }

    /// <inheritdoc/>
    public Fin<TestResult> Run(LinearRegressionFit input, Execution? execution = null) =>
        from _ in Check.That(
            input.Specification is LinearRegression { Weights: null, Absorb.IsEmpty: true },
            () =>
                new NotApplicable(
                    "Moran's test needs a regression without weights or absorbed factors.",
                    "Fit it without them."
                )
        )
        let run = execution ?? Execution.Default
        from bound in ErrorLags.Each(weights => new SpatialLayout(input.Sample, 1).Bind(weights, AllowSubset))
        from formula in input.Expand(Prediction.Residual)
        from residuals in Predict.Evaluate(input, formula, input.Sample.Data, run)
        from test in Test(
            [.. bound.Select(each => each.Matrix.PlusTranspose(run))],
            input.Sample.Rows.Gather(residuals)
        )
        select test with
        {
            Notes = [.. bound.SelectMany(each => each.Notes).Distinct()],
        };

    private static Fin<TestResult> Test(SparseMatrix[] symmetric, double[] residuals)
    {
        var variance = Sums.Dot(residuals, residuals) / residuals.Length;
        var covariance = Matrix.Create(
            symmetric.Length,
            symmetric.Length,
            (r, s) => SparseAlgebra.InnerProduct(symmetric[r], symmetric[s]) / 2
        );
        var triangle = Triangle.OfGram(covariance, CrossProducts.CollinearShare);
        if (triangle.Rank == 0 || variance == 0)
            return new InsufficientData(
                "Moran's test has no links, or no residuals, to work on.",
                "Give weights that link units of the sample, after a fit that is not exact."
            );
        var scores = triangle.SolveTransposed([
            .. triangle.Kept.Select(r => Sums.Dot(residuals, symmetric[r].Times(residuals)) / (2 * variance)),
        ]);
        return TestResult.ChiSquared(
            "Moran test that the errors are independent",
            Sums.Dot(scores, scores),
            triangle.Rank
        );
    }
}
