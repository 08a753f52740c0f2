namespace PureEcon;

/// <summary>
/// Maximizes an objective that is C# code, for one that is no sum over rows of a formula. Derivatives that are not given
/// are central differences.
/// </summary>
/// <param name="Parameters">The parameters' names and starting values.</param>
/// <param name="Terms">The objective's independent terms, one for each observation or group; or its total alone, which allows no sandwich.</param>
public sealed record CustomObjective(
    ValueList<(string Name, double Start)> Parameters,
    Func<Dataset, ValueList<double>, IEnumerable<double>> Terms
) : IStep<Dataset, ObjectiveFit>
{
    /// <summary>The gradient of the total.</summary>
    public Func<Dataset, ValueList<double>, IEnumerable<double>>? Gradient { get; init; }

    /// <summary>The Hessian of the total.</summary>
    public Func<Dataset, ValueList<double>, Matrix>? Hessian { get; init; }

    /// <summary>Conventional, outer product, or robust over the terms. To resample, put this step in a <see cref="Bootstrap"/>.</summary>
    public Vce Vce { get; init; } = Vce.Conventional;

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    /// <inheritdoc/>
    public Fin<ObjectiveFit> Run(Dataset input, Execution? execution = null) =>
        from named in Estimates.Of(Parameters)
        from _ in Optimization.Validate()
        from __ in Check.That(
            Optimization.Start.Count == 0 && (Vce.IsModelBased || Vce == Vce.Robust),
            () =>
                new InvalidOption(
                    nameof(CustomObjective),
                    "A custom objective takes its start from Parameters, and has no clusters or resampling of its own.",
                    "Give one term for each cluster, or put the step in a Bootstrap."
                )
        )
        let objective = new DelegateObjective(this, input)
        from ___ in objective.CheckAt([.. named.Values])
        let identity = Matrix.Identity(named.Count)
        from peak in new Maximization(
            objective,
            named.Labels,
            identity,
            identity,
            Optimization,
            execution ?? Execution.Default
        ).Run([
            [.. named.Values],
        ])
        from covariance in CovarianceAt(peak, objective)
        select new ObjectiveFit(
            new(named.Labels, peak.Point, identity, covariance, double.PositiveInfinity, named.ConfidenceLevel),
            peak,
            objective
        );

    private Fin<Matrix> CovarianceAt(Peak peak, DelegateObjective objective)
    {
        if (Vce == Vce.Conventional)
            return peak.Inverse;
        var (products, terms) = (objective.OuterProduct(peak.Point), objective.TermsAt(peak.Point).Length);
        return (products is null ? default : Triangle.OfPositiveDefinite(products))
            .Map(triangle =>
                Vce == Vce.Robust ? peak.Inverse.Around(products!).Times(terms / (terms - 1.0)) : triangle.Inverse()
            )
            .ToFin(
                new NotApplicable(
                    $"The {Vce} variance needs more independent terms than parameters, and the objective gives {Spelling.Count(terms, "term")}.",
                    "Return one term for each observation or group."
                )
            );
    }
}

/// <summary>The result of a <see cref="CustomObjective"/>.</summary>
public sealed record ObjectiveFit : Reportable, IHasObjective
{
    private readonly IObjective objective;

    internal ObjectiveFit(Estimates estimates, Peak peak, IObjective objective) =>
        (Estimates, Maximum, Iterations, this.objective) = (estimates, peak.Value, peak.Log, objective);

    /// <inheritdoc/>
    public Estimates Estimates { get; }

    /// <summary>The objective at the estimates.</summary>
    public double Maximum { get; }

    /// <inheritdoc cref="IndexFit.Iterations"/>
    public ValueList<Iteration> Iterations { get; }

    /// <inheritdoc/>
    public Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients) =>
        from _ in Check.That(
            coefficients.Count == Estimates.Count,
            () =>
                new InvalidOption(
                    nameof(coefficients),
                    "The number of values is not that of the parameters.",
                    "Give one value for each."
                )
        )
        let at = objective.Evaluate([.. coefficients], Order.Hessian)
        select new ObjectiveValue(at.Value, new(at.Gradient), at.Hessian!);

    private protected override Report Describe() =>
        new("Maximized objective")
        {
            Header = [new("Maximum", Maximum)],
            Tables = [Estimates.ToTable("Parameter")],
        };
}
