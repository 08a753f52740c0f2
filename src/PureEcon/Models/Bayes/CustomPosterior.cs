namespace PureEcon.Bayes;

/// <summary>Samples a log density that is C# code. With no priors it is the log posterior itself, and with some the log likelihood.</summary>
/// <param name="Parameters">The parameters' names and starting values.</param>
/// <param name="LogDensity">It is called from several threads, and gives minus infinity or NaN outside its support.</param>
public sealed record CustomPosterior(
    ValueList<(string Name, double Start)> Parameters,
    Func<Dataset, ValueList<double>, double> LogDensity
) : IStep<Dataset, Posterior>
{
    /// <summary>The density's gradient. Without it the No-U-Turn sampler takes differences, and Metropolis may be quicker.</summary>
    public Func<Dataset, ValueList<double>, IEnumerable<double>>? Gradient { get; init; }

    /// <summary>The priors. A parameter that has none has a flat one.</summary>
    public ValueList<Prior> Priors { get; init; } = [];

    /// <inheritdoc cref="Bayes.Chains"/>
    public Chains Chains { get; init; } = new();

    /// <summary>The probability that credible intervals hold.</summary>
    public double ConfidenceLevel { get; init; } = 0.95;

    /// <inheritdoc/>
    public Fin<Posterior> Run(Dataset input, Execution? execution = null)
    {
        var objective = new DelegateObjective(
            new(Parameters, (data, point) => [LogDensity(data, point)]) { Gradient = Gradient },
            input
        );
        double Evaluate(double[] point, double[]? gradient)
        {
            var at = objective.Evaluate(point, gradient is null ? Order.Value : Order.Gradient);
            if (gradient is not null)
                Sums.AddScaled(gradient, at.Gradient, 1);
            return at.Value;
        }
        return from named in Estimates.Of(Parameters)
            from _ in Estimates.CheckLevel(ConfidenceLevel)
            from __ in objective.CheckAt([.. named.Values])
            from space in ParameterSpace.Of(
                new(
                    [
                        .. named.Labels.Zip(
                            named.Values,
                            (label, start) =>
                                new Declared(new(label, start, 0.01 * (1 + Math.Abs(start))), Prior.Flat)
                        ),
                    ],
                    [],
                    input
                ),
                Priors
            )
            from posterior in new PosteriorSampler(Chains, space, () => Evaluate, null).Run(
                ConfidenceLevel,
                execution ?? Execution.Default
            )
            select posterior;
    }
}
