namespace PureEcon.Panel;

/// <summary>The linear population-averaged model, by generalized estimating equations. Stata's <c>xtreg, pa</c>.</summary>
public sealed record PopulationAveraged(string Outcome, Terms Regressors)
    : RegressionModel<PopulationAveragedFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="PureEcon.Correlation"/>
    public Correlation Correlation { get; init; } = Correlation.Exchangeable;

    /// <summary>Takes a panel's rows as consecutive even across gaps in time, where by default such panels are left out (force).</summary>
    public bool IgnoreGaps { get; init; }

    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="PureEcon.Dispersion"/>
    public Dispersion Dispersion { get; init; } = Dispersion.Pearson;

    /// <summary>Divides by N - K and not by N in estimating the scale (nmp).</summary>
    public bool SmallSampleScale { get; init; }

    /// <summary>Multiplies a robust variance by (N - 1) / (N - K), as least squares does (rgf).</summary>
    public bool SmallSampleRobust { get; init; }

    /// <inheritdoc cref="PureEcon.Stopping"/>
    public Stopping Stopping { get; init; } = new();

    internal override string Title => "Population-averaged (GEE) regression";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    private protected override Fin<PopulationAveragedFit> Fit(Dataset data, Execution execution)
    {
        if (SmallSampleRobust && EffectiveVce is not Vce.Clustered)
            return new InvalidOption(
                nameof(SmallSampleRobust),
                "The small-sample factor (rgf) belongs to a robust variance.",
                "Ask for a robust variance too."
            );
        if (Dispersion.Of(1, 1, 1) is not (> 0 and < double.PositiveInfinity))
            return new InvalidOption(
                nameof(Dispersion),
                $"The scale {Dispersion} is not positive.",
                "Give a positive number."
            );
        var options = new GeeOptions(
            MeanModel.Normal,
            Correlation,
            IgnoreGaps,
            Dispersion,
            SmallSampleScale,
            SmallSampleRobust,
            Stopping
        );
        var needs = new FrameNeeds
        {
            Panel = true,
            PanelWeights = true,
            Constant = Constant,
            Extras = [Offset ?? 0],
            Narrow = sample => PanelPeriods.Usable(sample, Correlation, IgnoreGaps),
        };
        return from _ in Stopping.Validate()
            from frame in BuildFrame(data, needs, execution)
            from fit in Inference.Run(this, frame, rows => EstimatingEquations.Solve(rows, options))
            select new PopulationAveragedFit(fit.Inference, fit.Solved, options, Offset);
    }
}

/// <summary>A fitted <see cref="PopulationAveraged"/> model.</summary>
public sealed record PopulationAveragedFit : PanelFit
{
    private readonly GeeOptions options;
    private readonly Expr? offset;

    internal PopulationAveragedFit(Inference inference, GeeSolved solved, GeeOptions options, Expr? offset)
        : base(inference, frequenciesRepeatPanels: true)
    {
        (this.options, this.offset) = (options, offset);
        (Scale, PearsonChiSquared, Deviance, Changes) = (
            solved.Scale,
            solved.Pearson,
            solved.Deviance,
            solved.Changes
        );
        PearsonDegreesOfFreedom = solved.Divisor;
        var size = Math.Min(solved.Correlation.Size, PanelPeriods.MaxPeriods);
        WorkingCorrelation = Matrix.Create(size, size, solved.Correlation.Entry);
    }

    /// <summary>The scale parameter (phi).</summary>
    public double Scale { get; }

    /// <summary>The sum of squared Pearson residuals.</summary>
    public double PearsonChiSquared { get; }

    /// <summary>The deviance.</summary>
    public double Deviance { get; }

    /// <summary>The divisor of the two dispersions: N, or N - K under <see cref="PopulationAveraged.SmallSampleScale"/>.</summary>
    public double PearsonDegreesOfFreedom { get; }

    /// <summary>The Pearson statistic over its degrees of freedom.</summary>
    public double PearsonDispersion => PearsonChiSquared / PearsonDegreesOfFreedom;

    /// <summary>The deviance over the same.</summary>
    public double DevianceDispersion => Deviance / PearsonDegreesOfFreedom;

    /// <summary>The estimated working correlation. For panels of more than 1,000 rows, its first 1,000 rows and columns.</summary>
    public Matrix WorkingCorrelation { get; }

    /// <summary>The iteration log: the largest relative change in a coefficient at each step.</summary>
    public ValueList<double> Changes { get; }

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index)
    {
        var linear = offset is null ? index : index + offset;
        var (family, placeholder) = (options.Family, Expr.Variable("(index)"));
        var mean = family.Mean(linear);
        var slope = family
            .Mean(placeholder)
            .Derivative(placeholder)
            .Rewrite(node => node == placeholder ? linear : node);
        return
        [
            (Prediction.Mean, mean),
            (Prediction.Rate, family.Mean(index)),
            (Prediction.Linear, linear),
            (Prediction.LinearWithoutOffset, index),
            (Prediction.StandardError, Expr.Sqrt(IndexVariance)),
            (Prediction.Residual, OutcomeFormula - mean),
            (Prediction.Score, (OutcomeFormula - mean) * slope / family.Variance(mean)),
        ];
    }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("Working correlation", $"{options.Correlation}"),
            .. offset is null ? [] : new Figure[] { new("Offset", $"{offset}") },
            new("Scale", Scale),
        ];
}
