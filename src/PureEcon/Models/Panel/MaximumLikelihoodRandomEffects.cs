namespace PureEcon.Panel;

/// <summary>Normal random effects by maximum likelihood. Stata's <c>xtreg, mle</c>.</summary>
public sealed record MaximumLikelihoodRandomEffects(string Outcome, Terms Regressors)
    : RegressionModel<MaximumLikelihoodRandomEffectsFit>(Outcome, Regressors)
{
    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    internal override string Title => "Random-effects ML regression";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Importance];

    private protected override Fin<MaximumLikelihoodRandomEffectsFit> Fit(Dataset data, Execution execution) =>
        from frame in BuildFrame(
            data,
            new()
            {
                Panel = true,
                PanelWeights = true,
                Constant = Constant,
            },
            execution
        )
        from fit in Inference.Run(this, frame, NormalComponents.Maximize)
        select new MaximumLikelihoodRandomEffectsFit(fit.Inference, fit.Solved);
}

/// <summary>A fitted <see cref="MaximumLikelihoodRandomEffects"/> model. Its coefficients end with <c>/sigma_u</c> and <c>/sigma_e</c>.</summary>
public sealed record MaximumLikelihoodRandomEffectsFit : ErrorComponentsFit, ILikelihoodFit
{
    internal MaximumLikelihoodRandomEffectsFit(Inference inference, NormalComponents solved)
        : base(inference, solved.Components.Shrink(solved.MeanResiduals, solved.Moments.Sizes))
    {
        var (frame, conventional) = (inference.Frame, Variance.Vce == Vce.Conventional);
        (Components, LogLikelihood) = (solved.Components, solved.LogLikelihood);
        PooledLogLikelihood = solved.Profile.At(0, solved.Linear.Regression.Kept).LogLikelihood;
        NullLogLikelihood = frame.HasConstant ? solved.Profile.Maximum([0]).LogLikelihood : Option<double>.None;
        if (conventional && frame.HasConstant && ModelDegreesOfFreedom > 0)
            ModelTest = NullLogLikelihood.Map(restricted =>
                TestResult.ChiSquared(
                    "Likelihood-ratio test that all slopes are zero",
                    2 * (LogLikelihood - restricted),
                    ModelDegreesOfFreedom
                )
            );
        if (conventional)
            EffectsTest = TestResult.ChiBarSquared(
                "Likelihood-ratio test that the panel effects have no variance",
                Math.Max(0, 2 * (LogLikelihood - PooledLogLikelihood))
            );
        Derived = Coefficients
            .Derive([(new("", "rho", IntervalScale.Probit), "{/sigma_u}^2 / ({/sigma_u}^2 + {/sigma_e}^2)")])
            .ToOption();
    }

    /// <inheritdoc cref="RandomEffectsFit.Components"/>
    public VarianceComponents Components { get; }

    /// <inheritdoc/>
    public double LogLikelihood { get; }

    /// <inheritdoc/>
    public Option<double> NullLogLikelihood { get; }

    /// <summary>The log likelihood without panel effects.</summary>
    public double PooledLogLikelihood { get; }

    /// <summary>The likelihood-ratio test against the pooled model; absent unless the variance is the conventional one.</summary>
    public Option<TestResult> EffectsTest { get; }

    /// <summary>The panel effect's share of the variance, <c>rho</c>.</summary>
    public override Option<Estimates> Derived { get; }

    private protected override IEnumerable<Figure> FitFigures =>
        [new("Log likelihood", Cell.Fixed(LogLikelihood, 4))];

    private protected override IEnumerable<Figure> FooterFigures =>
        EffectsTest.AsEnumerable().SelectMany(test => test.Figures("No panel effects"));
}
