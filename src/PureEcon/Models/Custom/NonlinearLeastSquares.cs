namespace PureEcon;

/// <summary>Least squares for a mean that is any formula of parameters and indexes, by Gauss-Newton: Stata's <c>nl</c>.</summary>
public sealed record NonlinearLeastSquares(string Outcome, Expr Mean) : FormulaModel<NonlinearLeastSquaresFit>
{
    internal override string Title => "Nonlinear least squares";

    private protected override Fin<NonlinearLeastSquaresFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from outcome in Design.Outcome(Outcome, data)
            from declared in Declarations.Of([Mean], Equations)
            let options = declared.Starting(Optimization)
            from _ in options.Validate()
            from system in IndexSystem.Build(this, binder, declared.Equations, null, [outcome, Mean], execution)
            from survey in OutcomeSurvey.Of(new NormalFamily(), outcome, null, system.Sample, binder)
            let mean = declared.Substitute(Mean, index => IndexedFormulas.Placeholder(system, index))
            let slopes = SystemLeastSquares.SlopesOf(mean, system)
            // In units of the outcome's variance, the tolerance means what it does for a likelihood.
            let unit = survey.Moments.Variance
            from objective in IndexObjective.Of(
                system,
                binder,
                -(outcome - mean) * (outcome - mean) / (2 * unit),
                (i, j) => -slopes[i] * slopes[j] / unit
            )
            from starts in Starts.Of(system, options, [])
            from peak in IndexSolved.Maximize(objective, Constraints, options, starts, hasAncillaries: false)
            let hasConstant = SystemLeastSquares.HasAdditiveConstant(system, slopes)
            let squares = SquaresOf(peak, survey.Moments, hasConstant)
            from inference in (peak with { Adjust = sandwich => AsLeastSquares(sandwich, squares, unit) }).Infer(
                this,
                peak.Peak.Point,
                outcome
            )
            select new NonlinearLeastSquaresFit(inference, peak, squares, declared, Mean);
    }

    private static SumsOfSquares SquaresOf(IndexSolved solved, OutcomeMoments outcome, bool hasConstant)
    {
        var sample = solved.System.Sample;
        var (observations, total) = (
            sample.TotalWeight,
            outcome.Variance + (hasConstant ? 0 : outcome.Mean * outcome.Mean)
        );
        return new(
            observations * total,
            -2 * outcome.Variance * solved.Peak.Value,
            observations,
            observations - solved.Peak.Free,
            hasConstant
        );
    }

    private static Fin<Sandwich> AsLeastSquares(Sandwich sandwich, SumsOfSquares squares, double unit) =>
        squares.ResidualDegreesOfFreedom <= 0
            ? new InsufficientData("There are no more observations than parameters.", "Use more observations.")
            : sandwich with
            {
                ModelBased = sandwich.ModelBased.Times(Math.Pow(squares.RootMeanSquaredError, 2) / unit),
                ResidualDf = squares.ResidualDegreesOfFreedom,
                SmallSampleFactor = (squares.Observations - 1) / squares.ResidualDegreesOfFreedom,
                InverseOuterProduct = null,
            };
}

/// <summary>A fitted <see cref="NonlinearLeastSquares"/> model. Its log likelihood is that of normal errors.</summary>
public sealed record NonlinearLeastSquaresFit : IndexFit, ILikelihoodFit
{
    private readonly Declarations declared;
    private readonly Expr mean;

    internal NonlinearLeastSquaresFit(
        Inference inference,
        IndexSolved solved,
        SumsOfSquares squares,
        Declarations declared,
        Expr mean
    )
        : base(inference, declared.Equations, solved.Peak.Log)
    {
        (Squares, this.declared, this.mean) = (squares, declared, mean);
        Notes = [.. Notes, .. squares.NotesOn(Outcome)];
    }

    /// <summary>The sums of squares; about the mean only if some parameter is an additive constant.</summary>
    public SumsOfSquares Squares { get; }

    /// <inheritdoc/>
    public double LogLikelihood => Squares.LogLikelihood;

    /// <inheritdoc/>
    public Option<double> NullLogLikelihood => Squares.NullLogLikelihood;

    int ILikelihoodFit.ParameterCount => (int)Math.Round(Squares.Observations - Squares.ResidualDegreesOfFreedom);

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new("R-squared", Cell.Fixed(Squares.RSquared, 4)),
            new("Root mean squared error", Squares.RootMeanSquaredError),
        ];

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var fitted = declared.Substitute(mean, position => FullIndex(declared.Equations[position].Name, index));
        return [(Prediction.Mean, fitted), (Prediction.Residual, OutcomeFormula - fitted), .. base.Formulas(index)];
    }
}
