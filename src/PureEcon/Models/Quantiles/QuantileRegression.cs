namespace PureEcon.Quantiles;

/// <summary>How the density of the errors at the quantile is estimated, on which every analytic variance rests.</summary>
public enum QuantileDensity
{
    /// <summary>From the distance between fits at two neighbouring quantiles (Hendricks and Koenker 1992).</summary>
    Fitted,

    /// <summary>From the residuals near zero, with a uniform kernel (Powell 1991).</summary>
    Kernel,

    /// <summary>From the residuals, with a normal kernel (Koenker 2005).</summary>
    NormalKernel,
}

/// <summary>The rule for how far the neighbouring quantiles are.</summary>
public enum QuantileBandwidth
{
    /// <summary>Hall and Sheather's (1988), for intervals of 95 percent.</summary>
    HallSheather,

    /// <summary>Bofinger's (1975), which is wider in large samples.</summary>
    Bofinger,

    /// <summary>Chamberlain's (1994), from the interval of an order statistic.</summary>
    Chamberlain,
}

/// <summary>A conditional quantile that is linear in the regressors (Koenker and Bassett 1978): Stata's <c>qreg</c>.</summary>
public sealed record QuantileRegression(string Outcome, Terms Regressors)
    : RegressionModel<QuantileRegressionFit>(Outcome, Regressors)
{
    /// <summary>The quantile, between 0 and 1.</summary>
    public double Quantile { get; init; } = 0.5;

    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>The density estimator. Null means the fitted one for conventional and robust variances, and the kernel for clusters or regressors that span no constant.</summary>
    public QuantileDensity? Density { get; init; }

    /// <inheritdoc cref="QuantileBandwidth"/>
    public QuantileBandwidth Bandwidth { get; init; }

    /// <summary>Whether a large sample is first reduced to the rows near the fit, which changes only the speed.</summary>
    public bool Preprocess { get; init; } = true;

    internal override string Title =>
        Quantile == 0.5 ? "Median regression" : Invariant($"Quantile regression at {Quantile}");

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    internal bool Resamples => Vce is Vce.Bootstrapped;

    private bool UsesNeighbours(QuantileFrame prepared) =>
        !Resamples
        && (Density is null ? !Vce.Variables.Any() && CanShift(prepared) : Density == QuantileDensity.Fitted);

    /// <summary>Neighbouring quantiles differ by a shift, so their fits show the density only if the regressors span a constant.</summary>
    private bool CanShift(QuantileFrame prepared) =>
        Constant
        || prepared.TotalWeight * Sums.Dot(prepared.Means, prepared.Linear.Regression.Inverse.Times(prepared.Means))
            > 1 - 1e-8;

    private protected override Fin<QuantileRegressionFit> Fit(Dataset data, Execution execution) =>
        from _ in QuantileFrame.CheckQuantile(Quantile)
        from __ in CheckVariance(this)
        from frame in BuildFrame(data, new() { Constant = Constant }, execution)
        from fit in Inference.Run(this, frame, Solve)
        select new QuantileRegressionFit(fit.Inference, fit.Solved, Quantile);

    /// <summary>Leaving out one unit moves a quantile by a jump or not at all, so the jackknife is inconsistent.</summary>
    internal static Fin<Unit> CheckVariance(Model model) =>
        Check.That(
            model.Vce is Vce.ModelBased or Vce.Clustered or Vce.Bootstrapped,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    $"The {model.Vce} variance is not valid for a quantile.",
                    "Use a conventional, robust, clustered or bootstrap variance."
                )
        );

    private Fin<Solved> Solve(Frame frame)
    {
        var reach = QuantileVariance.Reach(Bandwidth, Quantile, frame.Sample.Observations);
        return from prepared in QuantileFrame.Of(frame)
            let problem = new QuantileProblem(prepared.Rows, frame.Sample.Weights) { Preprocess = Preprocess }
            from solutions in problem.Solve(
                UsesNeighbours(prepared) ? [Quantile, Quantile - reach, Quantile + reach] : [Quantile]
            )
            select new Solved(prepared, solutions[0], new QuantileVariance(this, prepared, solutions, reach));
    }

    internal sealed record Solved(QuantileFrame Prepared, QuantileSolution Vertex, QuantileVariance Variance)
        : ISolved
    {
        public Solution Solution => field ??= Prepared.ToSolution(Vertex.Coefficients, Variance.Sandwich);
    }
}
