namespace PureEcon.Treatment;

/// <summary>
/// The result of <see cref="RegressionDiscontinuity"/>. Its coefficients are <c>Conventional</c> and <c>Robust</c>,
/// and in a fuzzy design the same two for the treatment's jump, in the equation <c>first</c>.
/// </summary>
public sealed record DiscontinuityFit : ModelFit
{
    private readonly RegressionDiscontinuity model;

    internal DiscontinuityFit(Inference inference, SolvedJump solved)
        : base(inference)
    {
        model = (RegressionDiscontinuity)inference.Model;
        (Bandwidths, Rows, EffectiveRows, Limits) = (
            solved.Bandwidths,
            solved.Rows,
            solved.EffectiveRows,
            solved.Limits
        );
    }

    /// <summary>The usual point estimate. Its interval ignores the bias, and at the chosen bandwidth covers too seldom.</summary>
    public Estimate Conventional => Coefficients[0];

    /// <summary>The estimate less its bias, with a standard error that allows for estimating the bias. Report this interval.</summary>
    public Estimate Robust => Coefficients[1];

    /// <summary>The bandwidths that were used.</summary>
    public CutoffBandwidths Bandwidths { get; }

    /// <summary>The number of rows on each side.</summary>
    public Sides Rows { get; }

    /// <summary>The number that have weight in the main fits.</summary>
    public Sides EffectiveRows { get; }

    /// <summary>The outcome's mean, or its derivative, as the cutoff is neared from each side, with any covariates at zero.</summary>
    public Sides Limits { get; }

    /// <summary>Each robust estimate with the conventional standard error, under the name <c>Bias-corrected</c>.</summary>
    public override Option<Estimates> Derived =>
        Coefficients.Derive(
            [
                .. Coefficients
                    .Labels.Where((_, i) => i % 2 == 1)
                    .Select(label => label with { Term = "Bias-corrected" }),
            ],
            [.. Coefficients.Values.Where((_, i) => i % 2 == 1)],
            Matrix.Create(Coefficients.Count / 2, Coefficients.Count, (i, j) => j == 2 * i ? 1 : 0)
        );

    internal override Error? WhyWithheld(Prediction kind) =>
        new NotApplicable(
            "A regression discontinuity estimates an effect at the cutoff alone, and has no predictions or margins.",
            "Use LocalPolynomial (lpoly) for the mean elsewhere."
        );

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [(Prediction.Linear, Missing.Value)];

    private protected override IEnumerable<Figure> SampleFigures =>
        [
            new($"Cutoff of {model.Running}", model.Cutoff),
            .. Rows.Figures("Rows"),
            .. EffectiveRows.Figures("Rows within h"),
        ];

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new(
                "Residuals",
                model.ResidualKind == LocalResiduals.NearestNeighbours
                    ? "nearest neighbours"
                    : $"{model.ResidualKind}".ToUpperInvariant()
            ),
            new("Kernel", $"{model.Kernel}"),
            new("Degree p", Cell.Count(model.P)),
            new("Degree q of the bias", Cell.Count(model.Q)),
            new("Bandwidth rule", model.Bandwidth is null ? $"{model.Rule}" : "given"),
            .. Bandwidths.Main.Figures("Bandwidth h"),
            .. Bandwidths.Bias.Figures("Bandwidth b"),
        ];
}
