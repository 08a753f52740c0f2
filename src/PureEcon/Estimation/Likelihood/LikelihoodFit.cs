namespace PureEcon;

/// <summary>A maximized likelihood of linear indexes, for a combinator to build on.</summary>
/// <param name="System">The indexes.</param>
/// <param name="Term">A row's term, in their placeholders.</param>
/// <param name="Point">The maximum.</param>
/// <param name="Constraints">What the working parameters must satisfy.</param>
/// <param name="Admit">Refuses a resample to which it cannot be fitted.</param>
internal sealed record IndexedLikelihood(
    IndexSystem System,
    Expr Term,
    double[] Point,
    LinearConstraints Constraints,
    Func<Sample, Fin<Unit>> Admit
);

/// <summary>A model fitted by maximum likelihood.</summary>
public record LikelihoodFit : IndexFit, ILikelihoodFit, IHasObjective
{
    private readonly int freeParameters;
    private readonly Func<Sample, ValueList<double>, Fin<ObjectiveValue>> objectiveAt;

    internal LikelihoodFit(Inference inference, IndexSolved solved, Option<double> nullLogLikelihood)
        : this(
            inference,
            solved.System.Indexes.Select(index => index.Equation),
            solved.Peak,
            Rebinding(solved.System, solved.Objective.Term),
            nullLogLikelihood
        ) => Indexed = solved.Indexed;

    /// <summary>For any objective, which <paramref name="objectiveAt"/> evaluates on the fit's sample.</summary>
    private protected LikelihoodFit(
        Inference inference,
        IEnumerable<Equation> equations,
        Peak peak,
        Func<Sample, ValueList<double>, Fin<ObjectiveValue>> objectiveAt,
        Option<double> nullLogLikelihood
    )
        : base(inference, equations, peak.Log)
    {
        (LogLikelihood, NullLogLikelihood, freeParameters) = (peak.Value, nullLogLikelihood, peak.Free);
        this.objectiveAt = objectiveAt;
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

    /// <summary>Null unless the likelihood is a sum over rows of a formula of linear indexes.</summary>
    internal IndexedLikelihood? Indexed { get; private protected init; }

    int ILikelihoodFit.ParameterCount => freeParameters;

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) => objectiveAt(Sample, coefficients);

    /// <summary>Binding anew on each call spares the fit the columns that the objective computed.</summary>
    private static Func<Sample, ValueList<double>, Fin<ObjectiveValue>> Rebinding(IndexSystem system, Expr term) =>
        (sample, coefficients) => IndexObjective.At(system with { Sample = sample }, term, coefficients);

    private protected override IEnumerable<Figure> FitFigures =>
        [
            new(
                Variance.Vce.IsModelBased ? "Log likelihood" : "Log pseudolikelihood",
                Cell.Fixed(LogLikelihood, 4)
            ),
            .. PseudoRSquared.Map(share => new Figure("Pseudo R-squared", Cell.Fixed(share, 4))),
        ];
}
