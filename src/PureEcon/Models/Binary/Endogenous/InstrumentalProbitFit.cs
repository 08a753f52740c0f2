namespace PureEcon.Binary;

/// <summary>
/// A fitted <see cref="InstrumentalProbit"/>, whose coefficients include the first stages'. Its default prediction is the
/// structural probability: that of a success if the regressors were set, whatever the first-stage errors.
/// </summary>
public record InstrumentalProbitFit : EndogenousRegressorFit
{
    internal InstrumentalProbitFit(EndogenousSolved solved)
        : base(solved) => ZeroOutcomes = solved.Survey.Zeros;

    /// <inheritdoc cref="FamilyFit.ZeroOutcomes"/>
    public double ZeroOutcomes { get; }

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var probability = Expr.NormalCdf(MainIndex(index) / Scale);
        return
        [
            (Prediction.Mean, probability),
            (Prediction.Rate, Expr.NormalCdf(index / Scale)),
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula.NotEqualTo(0) - probability),
        ];
    }

    private protected override Expr? FormulaOf(Prediction kind, Expr index)
    {
        if (kind.Range is not var (low, high) || !(low <= high))
            return base.FormulaOf(kind, index);
        var standardized = MainIndex(index) / Scale;
        Expr Part(int outcome, Expr at) => (low <= outcome && outcome <= high ? 1 : 0) * Expr.NormalCdf(at);
        return Part(0, -standardized) + Part(1, standardized);
    }
}

/// <summary>What <see cref="InstrumentalProbit"/> returns under maximum likelihood.</summary>
public sealed record JointProbitFit : InstrumentalProbitFit, ILikelihoodFit, IHasObjective
{
    private readonly LikelihoodFit likelihood;

    internal JointProbitFit(JointSolved solved)
        : base(solved.Common) => (likelihood, Derived) = (solved.Likelihood, solved.Derived);

    /// <inheritdoc/>
    public double LogLikelihood => likelihood.LogLikelihood;

    /// <summary>The errors' correlations, standard deviations and variances: <c>corr(e.x,e.y)</c>, <c>sd(e.x)</c>, <c>var(e.x)</c>.</summary>
    public override Option<Estimates> Derived { get; }

    Option<double> ILikelihoodFit.NullLogLikelihood => default;

    int ILikelihoodFit.ParameterCount => ((ILikelihoodFit)likelihood).ParameterCount;

    private protected override Expr Scale => 1;

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) => likelihood.ObjectiveAt(coefficients);
}
