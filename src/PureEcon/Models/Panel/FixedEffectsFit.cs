namespace PureEcon.Panel;

/// <summary>A fitted <see cref="FixedEffects"/> model.</summary>
public sealed record FixedEffectsFit : ErrorComponentsFit, ILikelihoodFit, IHasErrorVariance
{
    private readonly Expr? absorbedEffects;

    internal FixedEffectsFit(Inference inference, FixedEffects.Solved solved, string[] absorbed)
        : base(inference, solved.Effects)
    {
        var (frame, linear) = (inference.Frame, solved.Linear);
        // As in Stata, analytic weights enter the regression but not the descriptions of its fit across panels.
        var plain =
            frame.Sample.Weights == frame.Sample.Frequencies
                ? solved.Moments
                : new(frame with { Sample = frame.Sample.Unweighted() });

        Squares = SumsOfSquares.Of(linear, solved.Counting);
        AbsorbedDegreesOfFreedom = solved.Counting.Absorbed;
        OverallSumOfSquares = solved.Moments.TotalSquares[frame.OutcomeColumn];
        RSquared = PanelRSquared.Of(plain, linear) with { Within = Squares.RSquared };
        Components = new(Moments.StandardDeviation(solved.Effects), Squares.RootMeanSquaredError);
        EffectsCorrelation = CorrelationOverRows(solved.Effects, plain, linear.SlopeWeights);
        EffectsTest =
            Variance.Vce == Vce.Conventional && AbsorbedDegreesOfFreedom > 0
                ? TestEffects(solved)
                : Option<TestResult>.None;
        absorbedEffects = solved.Absorption?.Formula(absorbed, linear.Regression);
        Notes = [.. Notes, .. solved.Absorption?.Notes ?? [], .. Squares.NotesOn(Outcome), .. RSquared.Notes];
    }

    /// <summary>The sums of squares of the regression with the effects removed.</summary>
    public SumsOfSquares Squares { get; }

    /// <summary>The outcome's sum of squares about its overall mean.</summary>
    public double OverallSumOfSquares { get; }

    /// <summary>The number of independent panel and absorbed effects, beyond the constant.</summary>
    public int AbsorbedDegreesOfFreedom { get; }

    /// <summary>The fit within panels, between them and overall.</summary>
    public PanelRSquared RSquared { get; }

    /// <summary>The standard deviations of the estimated panel effects and of the errors.</summary>
    public VarianceComponents Components { get; }

    /// <summary>The correlation over rows of the panel effect with the linear prediction.</summary>
    public double EffectsCorrelation { get; }

    /// <summary>The F test that all effects are equal. It assumes the conventional variance, and is absent under any other.</summary>
    public Option<TestResult> EffectsTest { get; }

    /// <inheritdoc/>
    public double LogLikelihood => Squares.LogLikelihood;

    /// <inheritdoc/>
    public Option<double> NullLogLikelihood => Squares.NullLogLikelihood;

    int ILikelihoodFit.ParameterCount => Coefficients.Count + AbsorbedDegreesOfFreedom - ((int)Panels.Count - 1);

    double IHasErrorVariance.ErrorVariance => Math.Pow(Components.Idiosyncratic, 2);

    private protected override Expr OtherEffects => absorbedEffects ?? 0;

    private protected override IEnumerable<(Prediction, Expr)> Formulas(Expr index) =>
        [
            .. base.Formulas(index),
            (Prediction.AbsorbedEffects, OtherEffects),
            (Prediction.LinearWithAbsorbedEffects, index + OtherEffects),
        ];

    private protected override IEnumerable<Figure> SampleFigures =>
        absorbedEffects is null
            ? base.SampleFigures
            : [.. base.SampleFigures, new("Also absorbed", $"{((FixedEffects)Specification).Absorb}")];

    private protected override IEnumerable<Figure> FitFigures => RSquared.Figures;

    private protected override IEnumerable<Figure> FooterFigures =>
        [
            .. Components.Figures,
            new("Corr(effect, prediction)", Cell.Fixed(EffectsCorrelation, 4)),
            .. EffectsTest.AsEnumerable().SelectMany(test => test.Figures("No effects")),
        ];

    private static double CorrelationOverRows(double[] effects, PanelMoments moments, double[] slopes)
    {
        var (effectSquares, products, _) = Moments.Products(effects, moments.Means.Times(slopes), moments.Masses);
        return products / Math.Sqrt(effectSquares * moments.Pooled.Centered().Between(slopes, slopes));
    }

    private TestResult TestEffects(FixedEffects.Solved solved)
    {
        var pooled = solved.Moments.Pooled.Regress(
            solved.Linear.Problem.Frame.OutcomeColumn,
            solved.Linear.Regression.Kept
        );
        var statistic =
            (pooled.ResidualSumOfSquares - Squares.Residual)
            / AbsorbedDegreesOfFreedom
            / Math.Pow(Squares.RootMeanSquaredError, 2);
        return TestResult.F(
            "F test that all effects are equal",
            statistic,
            AbsorbedDegreesOfFreedom,
            Squares.ResidualDegreesOfFreedom
        );
    }
}
