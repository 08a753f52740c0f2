namespace PureEcon;

/// <summary>What every estimator with endogenous regressors gives.</summary>
internal sealed record EndogenousSolved(
    Inference Inference,
    IndexSystem System,
    Peak Peak,
    OutcomeSurvey Survey,
    Option<TestResult> Exogeneity
);

/// <summary>A fitted <see cref="EndogenousRegressorModel{TFit}"/>, whose coefficients include the first stages'.</summary>
public abstract record EndogenousRegressorFit : IndexFit
{
    private protected EndogenousRegressorFit(EndogenousSolved solved)
        : base(solved.Inference, solved.System.Indexes.Select(index => index.Equation), solved.Peak.Log) =>
        (Exogeneity, Notes) = (solved.Exogeneity, [.. Notes, .. solved.Survey.Notes]);

    /// <summary>The Wald test that the outcome's error is uncorrelated with the first stages'; absent if its covariance is singular.</summary>
    public Option<TestResult> Exogeneity { get; }

    /// <summary>The standard deviation of the outcome's error.</summary>
    private protected virtual Expr Scale => Expr.Parameter(Label.Ancillary + EndogenousEquations.Scale.Name);

    private protected sealed override IEnumerable<Figure> FitFigures =>
        this is ILikelihoodFit joint
            ?
            [
                new(
                    Variance.Vce.IsModelBased ? "Log likelihood" : "Log pseudolikelihood",
                    Cell.Fixed(joint.LogLikelihood, 4)
                ),
            ]
            : [];

    private protected sealed override IEnumerable<Figure> FooterFigures =>
        Exogeneity.AsEnumerable().SelectMany(test => test.Figures("Exogeneity"));
}
