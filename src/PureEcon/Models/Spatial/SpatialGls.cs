namespace PureEcon.Spatial;

/// <summary>The covariance σₑ²I + σᵥ²Ψ of errors that have a part of their own and a part that they share.</summary>
public abstract record SharedErrors
{
    private SharedErrors() { }

    /// <summary>Ψ is exp(-distance / range), with the range estimated. The matrix is full, so the sample must be small.</summary>
    public static SharedErrors ExponentialDecay(Locations locations) => new Decaying(locations);

    /// <summary>Ψ is HH': a few shocks reach every row, with the known loadings H.</summary>
    public static SharedErrors CommonShocks(Terms loadings) => new Common(loadings);

    /// <summary>Each region has one shock, which reaches its rows with a known loading; by default one.</summary>
    public static SharedErrors RegionalShocks(string region, Expr? loading = null) =>
        new Regional(region, loading ?? 1);

    internal sealed record Decaying(Locations Locations) : SharedErrors;

    internal sealed record Common(Terms Loadings) : SharedErrors;

    internal sealed record Regional(string Region, Expr Loading) : SharedErrors;
}

/// <summary>Feasible generalized least squares under spatially correlated errors, iterated to the maximum of the normal likelihood.</summary>
public sealed record SpatialGls(string Outcome, Terms Regressors, SharedErrors Errors)
    : RegressionModel<SpatialGlsFit>(Outcome, Regressors)
{
    /// <summary>Whether the model has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>The tolerance and the iteration limit.</summary>
    public Optimization Optimization { get; init; } = new();

    internal override string Title => "Spatial generalized least squares";

    private protected override Fin<SpatialGlsFit> Fit(Dataset data, Execution execution) =>
        from _ in Check.That(
            Vce == Vce.Conventional,
            () =>
                new InvalidOption(
                    nameof(Vce),
                    $"{Title} has no {Vce} variance.",
                    "Use LinearRegression with a Conley or clustered variance."
                )
        )
        from read in SharedErrorLikelihood.Reads(Errors, data)
        let needs = new FrameNeeds
        {
            Constant = Constant,
            Extras = read,
            Groups = Errors is SharedErrors.Regional regional ? [regional.Region] : [],
        }
        from frame in BuildFrame(data, needs, execution)
        from lags in new SpatialLags([], [], [], AllowSubset: false).Bind(frame.Sample)
        from design in SpatialDesign.Of(frame, lags, [], within: false)
        from likelihood in SharedErrorLikelihood.Of(Errors, design)
        from peak in likelihood.Maximize(Optimization, likelihood.Start)
        from inference in likelihood.Infer(this, peak)
        select new SpatialGlsFit(inference, peak.Value);
}

/// <summary>A fitted <see cref="SpatialGls"/>. Its last coefficients are <c>sigma_v</c>, <c>sigma_e</c> and any <c>range</c>.</summary>
public sealed record SpatialGlsFit : ModelFit, ILikelihoodFit
{
    internal SpatialGlsFit(Inference inference, double logLikelihood)
        : base(inference) => LogLikelihood = logLikelihood;

    /// <inheritdoc/>
    public double LogLikelihood { get; }

    Option<double> ILikelihoodFit.NullLogLikelihood => default;

    private protected override IEnumerable<Figure> FitFigures =>
        [new("Log likelihood", Cell.Fixed(LogLikelihood, 4))];
}
