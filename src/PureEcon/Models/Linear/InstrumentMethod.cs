namespace PureEcon.Linear;

/// <summary>How <see cref="InstrumentalVariables"/> uses its instruments. All agree when there is none to spare.</summary>
public abstract record InstrumentMethod
{
    private InstrumentMethod() { }

    /// <summary>Two-stage least squares (2sls).</summary>
    public static InstrumentMethod TwoStage { get; } = new Projected();

    /// <summary>Limited-information maximum likelihood (liml), which is less biased when instruments are many or weak.</summary>
    public static InstrumentMethod LimitedInformation { get; } = new LeastRatio();

    /// <summary>The generalized method of moments, started from two-stage least squares.</summary>
    /// <param name="weightMatrix">
    /// The dependence that the weight matrix allows for: conventional, robust (the default), cluster, HAC or
    /// Driscoll-Kraay. The variance is of the same kind unless the model asks for another.
    /// </param>
    /// <param name="centre">Takes the moments about their mean in the weight matrix.</param>
    /// <param name="iterate">When to stop renewing the weight matrix; null for two steps.</param>
    public static InstrumentMethod Gmm(Vce? weightMatrix = null, bool centre = false, Stopping? iterate = null) =>
        new Weighted(weightMatrix ?? Vce.Robust, centre, iterate);

    /// <inheritdoc/>
    public sealed override string ToString() =>
        this switch
        {
            Weighted { Iterate: null } => "two-step GMM",
            Weighted => "iterated GMM",
            LeastRatio => "LIML",
            _ => "2SLS",
        };

    internal Fin<Unit> Validate() =>
        this is not Weighted(var weightMatrix, _, var iterate) ? Check.Passed
        : weightMatrix != weightMatrix.Analytic
            ? new InvalidOption(
                nameof(Gmm),
                $"A weight matrix cannot be of the kind {weightMatrix}.",
                "Use a conventional, robust, cluster, HAC or Driscoll-Kraay one."
            )
        : weightMatrix.Validate().Bind(_ => iterate?.Validate() ?? Check.Passed);

    internal Fin<InstrumentedSolution> Solve(InstrumentSpace space, Counting counting) =>
        this switch
        {
            Weighted { Iterate: { } stopping } gmm => gmm.Weighting(counting).Iterate(space, stopping),
            Weighted gmm => gmm.Weighting(counting).TwoStep(space),
            LeastRatio => InstrumentedSolution.LimitedInformation(space),
            _ => InstrumentedSolution.TwoStage(space),
        };

    internal sealed record Weighted(Vce WeightMatrix, bool Centre, Stopping? Iterate) : InstrumentMethod
    {
        public MomentWeighting Weighting(Counting counting) => new(WeightMatrix, Centre, counting);
    }

    private sealed record Projected : InstrumentMethod;

    private sealed record LeastRatio : InstrumentMethod;
}
