namespace PureEcon;

/// <summary>Akaike's and Schwarz's criteria: Stata's <c>estat ic</c>. Smaller is better.</summary>
public sealed record InformationCriteria : IStep<ILikelihoodFit, Criteria>
{
    /// <summary>The N of the penalties, if not the number of observations: the number of panels, for example.</summary>
    public double? SampleSize { get; init; }

    /// <inheritdoc/>
    public Fin<Criteria> Run(ILikelihoodFit input, Execution? execution = null) =>
        SampleSize is null or >= 1
            ? new Criteria(input.LogLikelihood, input.ParameterCount, SampleSize ?? input.Observations)
            {
                NullLogLikelihood = input.NullLogLikelihood,
            }
            : new InvalidOption(
                nameof(SampleSize),
                Invariant($"The sample size {SampleSize} is below one."),
                "Give a count."
            );
}

/// <summary>The result of <see cref="InformationCriteria"/>.</summary>
public sealed record Criteria(double LogLikelihood, int Parameters, double SampleSize) : Reportable
{
    /// <inheritdoc cref="ILikelihoodFit.NullLogLikelihood"/>
    public Option<double> NullLogLikelihood { get; internal init; }

    /// <summary>Akaike's criterion.</summary>
    public double Aic => -2 * LogLikelihood + 2 * Parameters;

    /// <summary>Schwarz's Bayesian criterion.</summary>
    public double Bic => -2 * LogLikelihood + Parameters * Math.Log(SampleSize);

    /// <summary>Akaike's criterion corrected for small samples; infinite when parameters nearly use the sample up.</summary>
    public double CorrectedAic =>
        Aic + 2.0 * Parameters * (Parameters + 1) / Math.Max(0, SampleSize - Parameters - 1);

    /// <summary>Bozdogan's consistent version of Akaike's criterion.</summary>
    public double ConsistentAic => Bic + Parameters;

    private protected override Report Describe() =>
        new("Information criteria")
        {
            Tables =
            [
                new(
                    ["N", "Log likelihood", "Parameters", "AIC", "BIC", "AICc", "CAIC"],
                    [
                        [
                            Cell.Count(SampleSize),
                            LogLikelihood,
                            Cell.Count(Parameters),
                            Aic,
                            Bic,
                            CorrectedAic,
                            ConsistentAic,
                        ],
                    ]
                ),
            ],
        };
}
