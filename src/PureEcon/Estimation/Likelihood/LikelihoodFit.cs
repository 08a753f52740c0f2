namespace PureEcon;

/// <summary>A model fitted by maximum likelihood.</summary>
public record LikelihoodFit : IndexFit, ILikelihoodFit, IHasObjective
{
    private readonly int freeParameters;
    private readonly IndexSystem system;
    private readonly Expr term;

    internal LikelihoodFit(Inference inference, IndexSolved solved, Option<double> nullLogLikelihood)
        : base(inference, solved.System.Indexes.Select(index => index.Equation), solved.Peak.Log)
    {
        (LogLikelihood, NullLogLikelihood, freeParameters) = (
            solved.Peak.Value,
            nullLogLikelihood,
            solved.Peak.Free
        );
        (system, term) = (solved.System with { Sample = Sample }, solved.Objective.Term);
        if (Variance.Vce.IsModelBased && ModelDegreesOfFreedom > 0 && nullLogLikelihood.IsSome)
            ModelTest = nullLogLikelihood.Map(restricted =>
                TestResult.ChiSquared(
                    "Likelihood-ratio test that all slopes are zero",
                    Math.Max(0, 2 * (LogLikelihood - restricted)),
                    ModelDegreesOfFreedom
                )
            );
    }

    /// <inheritdoc/>
    public double LogLikelihood { get; private protected init; }

    /// <summary>The log likelihood without the first equation's slopes; absent without a constant, or under constraints.</summary>
    public Option<double> NullLogLikelihood { get; }

    /// <summary>McFadden's R-squared: one less the ratio of the two log likelihoods.</summary>
    public Option<double> PseudoRSquared => NullLogLikelihood.Map(restricted => 1 - LogLikelihood / restricted);

    int ILikelihoodFit.ParameterCount => freeParameters;

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) =>
        IndexObjective.At(system, term, coefficients);

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new(
                Variance.Vce.IsModelBased ? "Log likelihood" : "Log pseudolikelihood",
                Cell.Fixed(LogLikelihood, 4)
            ),
            .. PseudoRSquared.Map(share => new Figure("Pseudo R-squared", Cell.Fixed(share, 4))),
        ];
}
