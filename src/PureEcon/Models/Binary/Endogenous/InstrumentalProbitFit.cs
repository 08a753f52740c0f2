namespace PureEcon.Binary;

/// <summary>
/// A fitted <see cref="InstrumentalProbit"/>, whose coefficients include the first stages'. Its default prediction is the
/// structural probability: that of a success if the regressors were set, whatever the first-stage errors.
/// </summary>
public record InstrumentalProbitFit : IndexFit
{
    internal InstrumentalProbitFit(
        Inference inference,
        IndexSystem system,
        Peak peak,
        OutcomeSurvey survey,
        Option<TestResult> exogeneity
    )
        : base(inference, system.Indexes.Select(index => index.Equation), peak.Log)
    {
        (ZeroOutcomes, Exogeneity) = (survey.Zeros, exogeneity);
        Notes = [.. Notes, .. survey.Notes];
    }

    /// <inheritdoc cref="FamilyFit.ZeroOutcomes"/>
    public double ZeroOutcomes { get; }

    /// <summary>The Wald test that the outcome's error is uncorrelated with the first stages'; absent if its covariance is singular.</summary>
    public Option<TestResult> Exogeneity { get; }

    /// <summary>The standard deviation of the outcome's error.</summary>
    private protected virtual Expr Scale => Expr.Parameter(Label.Ancillary + ProbitEquations.Scale.Name);

    private protected override IEnumerable<Figure> FooterFigures =>
        Exogeneity.AsEnumerable().SelectMany(test => test.Figures("Exogeneity"));

    internal static Option<TestResult> TestExogeneity(Estimates estimates, Equation[] parameters)
    {
        var labels = estimates.Labels.ToList();
        int[] positions = [.. parameters.Select(each => labels.IndexOf(new(Label.Ancillary, each.Name)))];
        return estimates.Select(positions).TestZero("Wald test of exogeneity");
    }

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

    internal JointProbitFit(
        Inference inference,
        IndexSolved solved,
        OutcomeSurvey survey,
        Option<TestResult> exogeneity,
        Estimates derived
    )
        : base(inference, solved.System, solved.Peak, survey, exogeneity) =>
        (likelihood, Derived) = (new(inference, solved, default), derived);

    /// <inheritdoc/>
    public double LogLikelihood => likelihood.LogLikelihood;

    /// <summary>The errors' correlations, standard deviations and variances: <c>corr(e.x,e.y)</c>, <c>sd(e.x)</c>, <c>var(e.x)</c>.</summary>
    public override Option<Estimates> Derived { get; }

    Option<double> ILikelihoodFit.NullLogLikelihood => default;

    int ILikelihoodFit.ParameterCount => ((ILikelihoodFit)likelihood).ParameterCount;

    private protected override Expr Scale => 1;

    private protected override IEnumerable<Figure> FitFigures =>
        [new(Variance.Vce.IsModelBased ? "Log likelihood" : "Log pseudolikelihood", Cell.Fixed(LogLikelihood, 4))];

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) => likelihood.ObjectiveAt(coefficients);
}
