namespace PureEcon.Smoothing;

/// <summary>
/// Least squares on polynomials or splines of the regressors, reported as average effects: Stata's <c>npregress series</c>.
/// The variance is robust by default.
/// </summary>
public sealed record SeriesRegression : RegressionModel<SeriesRegressionFit>
{
    /// <summary>Makes the model. The regressors are plain variables and factors, which all interact.</summary>
    public SeriesRegression(string Outcome, Terms Regressors)
        : base(Outcome, Regressors) => Vce = Vce.Robust;

    /// <summary>By default cubic splines.</summary>
    public SeriesBasis Basis { get; init; } = SeriesBasis.Spline();

    /// <inheritdoc cref="SeriesCriterion"/>
    public SeriesCriterion Criterion { get; init; }

    /// <summary>Further terms that enter as they are.</summary>
    public Terms Linear { get; init; } = Terms.None;

    /// <summary>Those of the regressors that interact with no other.</summary>
    public Terms Additive { get; init; } = Terms.None;

    internal override string Title => "Series regression";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Analytic, WeightKind.Sampling];

    private protected override Fin<SeriesRegressionFit> Fit(Dataset data, Execution execution) =>
        from _ in LocalChecks.Defined<SeriesCriterion>(nameof(Criterion), Criterion)
        from variables in AverageEffect.PlainVariables(Regressors, data, Title)
        from additive in Additive.IsEmpty
            ? Array.Empty<VariableNode>()
            : AverageEffect.PlainVariables(Additive, data, Title)
        from __ in additive.Each(variable =>
            Check.That(
                variables.Contains(variable),
                () =>
                    new InvalidVariable(
                        $"{variable}",
                        $"'{variable}' is to be additive, but is not a regressor.",
                        "List it among the regressors too."
                    )
            )
        )
        from frame in (this with { Regressors = Regressors + Linear }).BuildFrame(data, new(), execution)
        from terms in SeriesTerms.Of(Basis, frame, variables, additive)
        from fit in new SeriesEstimator(this, frame, terms).Run()
        select fit;
}

/// <summary>The criterion at one size of a series: a number of knots, or a polynomial's degree.</summary>
public sealed record SeriesScore(int Size, double Criterion);

/// <summary>The result of <see cref="SeriesRegression"/>.</summary>
public sealed record SeriesRegressionFit : BasisFit
{
    private readonly ValueList<DesignColumn> basis;

    internal SeriesRegressionFit(
        Inference inference,
        ValueList<DesignColumn> basis,
        SumsOfSquares squares,
        int size
    )
        : base(inference) =>
        (this.basis, Squares, Size, ShownCount) = (basis, squares, size, Coefficients.Count - basis.Count);

    /// <summary>The number of knots of each regressor, before ties merge any, or the polynomial's degree.</summary>
    public int Size { get; }

    /// <summary>The sizes that were tried; empty if it was given.</summary>
    public ValueList<SeriesScore> Search { get; internal init; } = [];

    /// <summary>The analysis of variance.</summary>
    public SumsOfSquares Squares { get; }

    /// <inheritdoc/>
    public override double RSquared => Squares.RSquared;

    internal override Expr Index =>
        Expr.Sum(basis.Select((column, j) => Coefficient(ShownCount!.Value + j) * column.Formula));

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new(
                ((SeriesRegression)Specification).Basis is SeriesBasis.Powers ? "Degree" : "Knots",
                Cell.Count(Size)
            ),
            new("Basis functions", Cell.Count(basis.Count)),
            new("R-squared", RSquared),
        ];
}
