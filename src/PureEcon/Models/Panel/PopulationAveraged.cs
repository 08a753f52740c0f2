namespace PureEcon.Panel;

/// <summary>A population-averaged model, by generalized estimating equations: Stata's <c>xtgee</c>, and the option <c>pa</c>.</summary>
public sealed record PopulationAveraged(string Outcome, Terms Regressors)
    : RegressionModel<PopulationAveragedFit>(Outcome, Regressors)
{
    /// <summary>The variance function and the link. The default is the linear model.</summary>
    public ExponentialFamily Family { get; init; } = ExponentialFamily.Gaussian;

    /// <inheritdoc cref="PureEcon.Correlation"/>
    public Correlation Correlation { get; init; } = Correlation.Exchangeable;

    /// <summary>Takes a panel's rows as consecutive even across gaps in time, where by default such panels are left out (force).</summary>
    public bool IgnoreGaps { get; init; }

    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>A term whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <inheritdoc cref="Counts.CountModel.Exposure"/>
    public Expr? Exposure { get; init; }

    /// <summary>What multiplies the conventional variance. By default it is Pearson's for a continuous family, and one for a discrete one.</summary>
    public Dispersion? Dispersion { get; init; }

    /// <summary>Divides by N - K and not by N in estimating the scale (nmp).</summary>
    public bool SmallSampleScale { get; init; }

    /// <summary>Multiplies a robust variance by (N - 1) / (N - K), as least squares does (rgf).</summary>
    public bool SmallSampleRobust { get; init; }

    /// <inheritdoc cref="PureEcon.Stopping"/>
    public Stopping Stopping { get; init; } = new();

    internal override string Title => "Population-averaged (GEE) regression";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    internal bool IsLinear => Family with { Dispersion = 1 } == ExponentialFamily.Gaussian;

    internal Expr? MainOffset => Counts.CountModel.WithExposure(Offset, Exposure);

    private protected override Fin<PopulationAveragedFit> Fit(Dataset data, Execution execution)
    {
        if (SmallSampleRobust && EffectiveVce is not Vce.Clustered)
            return new InvalidOption(
                nameof(SmallSampleRobust),
                "The small-sample factor (rgf) belongs to a robust variance.",
                "Ask for a robust variance too."
            );
        var scale = Dispersion ?? (Family.Support.IsCount ? Dispersion.Fixed(1) : Dispersion.Pearson);
        if (scale.Of(1, 1, 1) is not (> 0 and < double.PositiveInfinity))
            return new InvalidOption(
                nameof(Dispersion),
                $"The scale {Dispersion} is not positive.",
                "Give a positive number."
            );
        var options = new GeeOptions(
            new(index => Family.Mean(new(index, _ => 0)), Family.Variance, Family.Deviance),
            Correlation,
            IgnoreGaps,
            scale,
            SmallSampleScale,
            SmallSampleRobust,
            Stopping
        );
        var needs = new FrameNeeds
        {
            Panel = true,
            PanelWeights = true,
            Constant = Constant,
            // The variance function reads a binomial's trials.
            Extras = [.. Family.Variance(new SlotNode(0)).Leaves().OfType<VariableNode>()],
            Offset = MainOffset ?? 0,
            Narrow = sample => PanelPeriods.Usable(sample, Correlation, IgnoreGaps),
        };
        return from _ in Stopping.Validate().Bind(_ => Family.Validate())
            from frame in BuildFrame(data, needs, execution)
            from start in IsLinear ? (frame.Outcome, []) : PooledStart(frame)
            from solve in EstimatingEquations.Solver(frame, options, start.Index)
            from fit in Inference.Run(this, frame, solve)
            select new PopulationAveragedFit(fit.Inference, fit.Solved, options, start.Notes);
    }

    /// <summary>The index of the pooled likelihood, whose maximizer keeps means in their range and names a separating term.</summary>
    private Fin<(Expr Index, Note[] Notes)> PooledStart(Frame frame) =>
        from estimator in ClosedFormEstimator.Of(frame, Regressors, MainOffset, Family)
        from pooled in estimator.Pool(Family with { Estimate = DispersionEstimate.Pearson })
        let solution = pooled.Solution
        select (
            Expr.Sum(solution.Columns.Select((column, j) => solution.Values[j] * column.Formula))
                + (MainOffset ?? 0),
            estimator.Survey.Notes
        );
}

/// <summary>A fitted <see cref="PopulationAveraged"/> model.</summary>
public sealed record PopulationAveragedFit : PanelFit
{
    private readonly GeeOptions options;

    internal PopulationAveragedFit(Inference inference, GeeSolved solved, GeeOptions options, Note[] notes)
        : base(inference, frequenciesRepeatPanels: true)
    {
        (this.options, Notes) = (options, [.. Notes, .. notes]);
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

    private PopulationAveraged Model => (PopulationAveraged)Specification;

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index)
    {
        var linear = Model.MainOffset is { } offset ? index + offset : index;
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
            (Prediction.PearsonResidual, (OutcomeFormula - mean) / Expr.Sqrt(family.Variance(mean))),
        ];
    }

    private protected override IEnumerable<Figure> FitFigures =>
        [
            .. Model.IsLinear
                ? []
                : new Figure[] { new("Family, link", $"{Model.Family.Name}, {Model.Family.Link}") },
            new("Working correlation", $"{options.Correlation}"),
            .. Model.MainOffset is null ? [] : new Figure[] { new("Offset", $"{Model.MainOffset}") },
            new("Scale", Scale),
        ];
}
