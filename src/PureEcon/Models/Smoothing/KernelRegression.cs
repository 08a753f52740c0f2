namespace PureEcon.Smoothing;

/// <summary>
/// The mean of an outcome as an unknown function of continuous regressors and factors, from a kernel-weighted fit around
/// each row: Stata's <c>npregress kernel</c>. It reports the average mean and the average effects, with standard
/// errors if <see cref="Model.Vce"/> is a bootstrap or jackknife.
/// </summary>
public sealed record KernelRegression(string Outcome, Terms Regressors)
    : RegressionModel<KernelRegressionFit>(Outcome, Regressors)
{
    private const int MaxDegree = 3;
    private const int MaxRegressors = 12;

    /// <summary>Zero gives local means, and one local lines; at most three.</summary>
    public int Degree { get; init; } = 1;

    /// <summary>The kernel of each continuous regressor.</summary>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.UnitVarianceEpanechnikov;

    /// <summary>
    /// One for each regressor, in order; by default they minimize the leave-one-out squared error. A factor's is the
    /// weight of rows at its other levels, from 0 to 1.
    /// </summary>
    public ValueList<double> Bandwidths { get; init; } = [];

    /// <summary>The same for the slopes. By default they are the mean's, widened to the slower rate of a derivative.</summary>
    public ValueList<double> SlopeBandwidths { get; init; } = [];

    /// <summary>Gives every factor a bandwidth of zero, so that each combination of levels is fitted alone.</summary>
    public bool SeparateLevels { get; init; }

    /// <summary>Whether to report average effects beside the average mean.</summary>
    public bool Effects { get; init; } = true;

    /// <summary>A family of one index, whose likelihood is maximized in each window; null for least squares.</summary>
    public Family? Family { get; init; }

    internal override string Title =>
        Family is null ? "Kernel regression" : $"Local likelihood regression: {Family.Name}";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Analytic, WeightKind.Sampling];

    internal override Vce EffectiveVce => Vce;

    private protected override Fin<KernelRegressionFit> Fit(Dataset data, Execution execution) =>
        from _ in LocalChecks.All(
            LocalChecks.Between(nameof(Degree), Degree, 0, MaxDegree),
            LocalChecks.Defined<SmoothingKernel>(nameof(Kernel), Kernel),
            SmoothVariance.Validate(Vce),
            Family is null ? Check.Passed : LocalLikelihood.Validate(Family)
        )
        from variables in AverageEffect.PlainVariables(Regressors, data, "Kernel regression")
        from __ in Check.That(
            variables.Length <= MaxRegressors,
            () =>
                new LimitExceeded(
                    "The number of regressors of a kernel regression",
                    MaxRegressors,
                    "Use an additive, single-index or partially linear model."
                )
        )
        from frame in BuildFrame(data, new(), execution)
        from notes in Family is null
            ? Array.Empty<Note>()
            : OutcomeSurvey
                .Of(Family, (VariableNode)frame.Outcome, null, frame.Sample, new(data))
                .Map(survey => survey.Notes)
        from fit in new KernelEstimator(
            this,
            frame with
            {
                Sample = frame.Sample with { Notes = [.. frame.Sample.Notes, .. notes] },
            },
            variables
        ).Run()
        select fit;
}

/// <summary>A regressor's bandwidths for the mean and for the slopes.</summary>
public sealed record KernelBandwidth(string Regressor, double Mean, double Slope);

/// <summary>The result of <see cref="KernelRegression"/>. Its sample is the rows whose windows identify the local fit.</summary>
public sealed record KernelRegressionFit : SmoothFit
{
    private readonly RowSet unidentified;

    internal KernelRegressionFit(
        Inference inference,
        SmoothPredictor predictor,
        RowSet unidentified,
        double rSquared
    )
        : base(inference)
    {
        (Predictor, this.unidentified, RSquared) = (predictor, unidentified, rSquared);
        var tail = 50 * (1 - Specification.ConfidenceLevel);
        PercentileIntervals =
            Variance.Vce is Vce.Bootstrapped && inference.Variance.Replicates is { } replicates
                ?
                [
                    .. Coefficients.Select(
                        (estimate, j) =>
                            new Observed(replicates.Column(j), [], null).Percentiles([tail, 100 - tail])
                                is [var low, var high]
                                ? estimate with
                                {
                                    Low = low,
                                    High = high,
                                }
                                : estimate
                    ),
                ]
                : [];
    }

    /// <summary>The bandwidths, in the order of the regressors.</summary>
    public ValueList<KernelBandwidth> Bandwidths { get; internal init; } = [];

    /// <summary>The leave-one-out mean squared error at the chosen bandwidths; absent if they were given.</summary>
    public Option<double> CrossValidation { get; internal init; }

    /// <summary>The squared correlation of the outcome and its fitted mean, both measured from the outcome's mean.</summary>
    public override double RSquared { get; }

    /// <summary>After a bootstrap, the estimates with the percentiles of their replicates as limits; otherwise empty.</summary>
    public ValueList<Estimate> PercentileIntervals { get; }

    internal override GroupPredictor Predictor { get; }

    internal override Expr Index => 0;

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Degree", Cell.Count(((KernelRegression)Specification).Degree)),
            new("Kernel", $"{((KernelRegression)Specification).Kernel}"),
            .. Bandwidths.Select(each => new Figure(
                $"Bandwidth of {each.Regressor}",
                Invariant($"{each.Mean:G7} (slopes {each.Slope:G7})")
            )),
            .. CrossValidation.Map(score => new Figure("Leave-one-out MSE", score)),
            new("R-squared", RSquared),
        ];

    private protected override IEnumerable<Figure> FooterFigures =>
        PercentileIntervals.Select(each => new Figure(
            $"Percentile interval of {each.Term}",
            Invariant($"{each.Low:G7} to {each.High:G7}")
        ));

    /// <summary>One in the rows of a dataset that were left out because their windows held too little, else zero.</summary>
    public Column Unidentified(Dataset data, string name = "unidentified") =>
        new(name, Array.ConvertAll(data.Descendants(Sample.Data, unidentified), marked => marked ? 1.0 : 0));

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [(Prediction.Mean, Missing.Value)];
}
