namespace PureEcon.Smoothing;

/// <summary>A fit whose mean is, at least in part, a curve of unknown form.</summary>
public abstract record SmoothFit : ModelFit
{
    private protected SmoothFit(Inference inference)
        : base(inference) { }

    /// <summary>The share of the outcome's variation that the fit explains.</summary>
    public abstract double RSquared { get; }

    /// <summary>The mean, the residual, and the slope in each continuous variable of some regressors.</summary>
    internal static IEnumerable<(Prediction Kind, Expr Formula)> MeanAndSlopes(
        Expr mean,
        Expr outcome,
        IEnumerable<Expr> regressors
    ) =>
        [
            (Prediction.Mean, mean),
            (Prediction.Residual, outcome - mean),
            .. regressors
                .SelectMany(regressor => regressor.Leaves())
                .OfType<VariableNode>()
                .Distinct()
                .Select(variable => (Prediction.Slope($"{variable}"), mean.Derivative(variable))),
        ];

    /// <summary>A fitted curve with the points that it passes through. The variable may be left out if there is only one curve.</summary>
    internal virtual Fin<CurveInScatter> CurveOf(string? variable, Execution execution) =>
        new NotApplicable(
            $"{Specification.Title} has no separate curve for each regressor.",
            "Plot its margins at some values."
        );

    /// <summary>The band comes from smoothing the points again, and takes the coefficients as known.</summary>
    private protected Fin<CurveInScatter> Smoothed(
        string across,
        string up,
        SmoothRows points,
        int degree,
        double bandwidth,
        Execution execution
    ) =>
        from data in Dataset.Of(
            new Column("x", points.X[0]),
            new Column("y", points.Y),
            new Column("w", points.Weights)
        )
        from curve in new LocalPolynomial("y", "x")
        {
            Degree = degree,
            Kernel = SmoothingKernel.Gaussian,
            Bandwidth = bandwidth,
            Weights = points.AreFrequencies ? Weights.Frequency("w") : Weights.Analytic("w"),
            ConfidenceLevel = Specification.ConfidenceLevel,
            Points = CurveInScatter.Points,
        }.Run(data, execution)
        select new CurveInScatter(across, up, curve.Points, points.X[0], points.Y);

    private protected static InvalidVariable NoCurve(string? variable, IEnumerable<string> known) =>
        new(
            variable ?? "",
            variable is null ? "The fit has several curves." : $"The fit has no curve in '{variable}'.",
            $"Choose among {Spelling.Quoted(known)}."
        );
}

/// <summary>A curve with its band, and the points around it.</summary>
internal sealed record CurveInScatter(
    string Across,
    string Up,
    ValueList<SmoothPoint> Curve,
    double[] X,
    double[] Y
)
{
    public const int Points = 100;
}
