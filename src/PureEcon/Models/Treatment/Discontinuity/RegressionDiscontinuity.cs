namespace PureEcon.Treatment;

/// <summary>How each row's error is estimated in the variance of a local polynomial.</summary>
public enum LocalResiduals
{
    /// <summary>The outcome less the mean of its nearest neighbours on the same side.</summary>
    NearestNeighbours,

    /// <summary>The residual of the local fit.</summary>
    Hc0,

    /// <summary>The residual, corrected for the degrees of freedom.</summary>
    Hc1,

    /// <summary>The residual over the root of one less its leverage.</summary>
    Hc2,

    /// <summary>The residual over one less its leverage.</summary>
    Hc3,
}

/// <summary>
/// The jump or kink in an outcome's mean where a running variable reaches a cutoff, by local polynomials with robust
/// bias correction (Calonico, Cattaneo and Titiunik 2014): <c>rdrobust</c>.
/// </summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="Running">The running variable. A row at the cutoff is on its right.</param>
public sealed record RegressionDiscontinuity(string Outcome, string Running) : Model<DiscontinuityFit>
{
    internal const int MaxOrder = 8;

    /// <summary>The value of the running variable at which treatment changes.</summary>
    public double Cutoff { get; init; }

    /// <summary>The treatment received, in a fuzzy design. The effect is then the outcome's jump over this one's.</summary>
    public string? Treatment { get; init; }

    /// <summary>Variables fixed before treatment, with the same slopes on both sides. They only add precision.</summary>
    public Terms Covariates { get; init; } = Terms.None;

    /// <summary>The derivative that jumps: zero for the mean, one for a kink.</summary>
    public int Derivative { get; init; }

    /// <summary>The order p of the polynomials; by default one above the derivative.</summary>
    public int? Degree { get; init; }

    /// <summary>The order q of the polynomials that estimate the bias; by default p + 1.</summary>
    public int? BiasDegree { get; init; }

    /// <inheritdoc cref="SmoothingKernel"/>
    public SmoothingKernel Kernel { get; init; }

    /// <summary>The bandwidth h; by default that of the <see cref="Rule"/>.</summary>
    public Sides? Bandwidth { get; init; }

    /// <summary>The bandwidth b of the bias; by default h if that is given, and otherwise the rule's.</summary>
    public Sides? BiasBandwidth { get; init; }

    /// <summary>Sets b to h over this ratio.</summary>
    public double? BandwidthRatio { get; init; }

    /// <summary>How bandwidths that are not given are chosen.</summary>
    public CutoffBandwidthRule Rule { get; init; }

    /// <summary>Multiplies the term that keeps a bandwidth finite when the estimated bias is near zero.</summary>
    public double Regularization { get; init; } = 1;

    /// <summary>Sizes the rules' pilots by the running variable's distinct values and not by its rows.</summary>
    public bool AdjustForTies { get; init; }

    /// <summary>By default nearest neighbours, or <see cref="LocalResiduals.Hc1"/> with clusters.</summary>
    public LocalResiduals? Residuals { get; init; }

    /// <summary>The least number of nearest neighbours.</summary>
    public int Neighbours { get; init; } = 3;

    internal override string Title =>
        $"{(Treatment is null ? "Sharp" : "Fuzzy")} regression {(Derivative == 0 ? "discontinuity" : "kink")}";

    internal override WeightKind[] WeightsAllowed => [WeightKind.Analytic, WeightKind.Sampling];

    /// <summary>The model's own variance is already robust, and sums each side's clusters apart.</summary>
    internal override Vce EffectiveVce => Vce is Vce.Clustered ? Vce.Conventional : Vce;

    internal int P => Degree ?? Derivative + 1;

    internal int Q => BiasDegree ?? P + 1;

    internal string? Cluster => Vce.Variables.FirstOrDefault();

    internal LocalResiduals ResidualKind =>
        Residuals ?? (Cluster is null ? LocalResiduals.NearestNeighbours : LocalResiduals.Hc1);

    /// <summary>The columns are the constant, the covariates, the outcome, the running variable and any treatment.</summary>
    internal Fin<Frame> FrameOn(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from _ in CheckOptions().Bind(_ => CheckDesign())
            from named in new[] { Outcome, Running, Treatment }
                .OfType<string>()
                .Each(name => Design.Outcome(name, data))
            from terms in Design.Expand(Covariates, data)
            let covariates = terms.Variables().ToArray()
            from __ in Check.That(
                !named.Skip(1).Concat(covariates).Contains(named[0]),
                () =>
                    new InvalidVariable(
                        Outcome,
                        $"The outcome '{Outcome}' has a second role in the design.",
                        "Give each role its own variable."
                    )
            )
            from sample in new SampleSelection(
                [.. named, .. covariates, .. Vce.Variables.Select(name => new VariableNode(name, default))],
                Where,
                Weights,
                null
            ).Run(binder, execution)
            from design in Design.Build(terms, binder, sample.Rows, null, execution)
            from frame in Frame.Bind(binder, sample, design, named[0], hasConstant: true, named[1..])
            select frame;
    }

    private protected override Fin<DiscontinuityFit> Fit(Dataset data, Execution execution) =>
        from frame in FrameOn(data, execution)
        from run in Inference.Run(this, frame, each => SolvedJump.Of(this, each))
        from summary in Summarize(run.Inference)
        select new DiscontinuityFit(
            run.Inference with
            {
                Variance = run.Inference.Variance with { Summary = summary },
            },
            run.Solved
        );

    private Fin<VarianceSummary> Summarize(Inference inference) =>
        Vce is Vce.Clustered && Cluster is { } name
            ? inference
                .Frame.Sample.Clusters(name)
                .Map(groups => new VarianceSummary(Vce) { Clusterings = [new([name], groups.Count)] })
        : Vce is Vce.Clustered or Vce.ModelBased ? new VarianceSummary(Vce.Robust)
        : inference.Variance.Summary;

    private Fin<Unit> CheckDesign() =>
        LocalChecks.All(
            LocalChecks.Between(nameof(Derivative), Derivative, 0, MaxOrder - 1),
            LocalChecks.Between(nameof(Degree), P, Derivative, MaxOrder),
            LocalChecks.Between(nameof(BiasDegree), Q, P + 1, MaxOrder + 1),
            LocalChecks.Between(nameof(Neighbours), Neighbours, 1, 1000),
            LocalChecks.CutoffKernel(nameof(Kernel), Kernel),
            LocalChecks.Defined<CutoffBandwidthRule>(nameof(Rule), Rule),
            LocalChecks.Defined(nameof(Residuals), Residuals),
            Sides.CheckPositive(nameof(Bandwidth), Bandwidth),
            Sides.CheckPositive(nameof(BiasBandwidth), BiasBandwidth),
            LocalChecks.Positive(nameof(BandwidthRatio), BandwidthRatio),
            LocalChecks.Positive(nameof(Regularization), Regularization == 0 ? null : Regularization),
            Check.That(
                BiasBandwidth is null || BandwidthRatio is null,
                () =>
                    new InvalidOption(
                        nameof(BandwidthRatio),
                        "The bandwidth of the bias is given both itself and as a ratio.",
                        "Give one of the two."
                    )
            ),
            Check.That(
                Vce is Vce.ModelBased or Vce.Clustered { Names.Count: <= 1 } or Vce.Bootstrapped,
                () =>
                    new InvalidOption(
                        nameof(Vce),
                        $"A regression discontinuity cannot have this {Vce} variance.",
                        "Use the default, one cluster variable or the bootstrap. Residuals chooses among HC0 to HC3."
                    )
            ),
            Check.That(
                Cluster is null || ResidualKind is not (LocalResiduals.Hc2 or LocalResiduals.Hc3),
                () =>
                    new InvalidOption(
                        nameof(Residuals),
                        "HC2 and HC3 residuals are for independent rows.",
                        "Use HC1 or nearest neighbours with clusters."
                    )
            )
        );
}
