namespace PureEcon.Smoothing;

/// <summary>A kernel estimate of a variable's density, Σ w K((x − x₀)/h) / (h Σ w): Stata's <c>kdensity</c>.</summary>
/// <param name="Variable">The variable.</param>
public sealed record DensityEstimate(string Variable) : Description<DensityCurve>
{
    private const int MaxPoints = 100_000;

    /// <inheritdoc cref="SmoothingKernel"/>
    public SmoothingKernel Kernel { get; init; } = SmoothingKernel.UnitVarianceEpanechnikov;

    /// <summary>By default Silverman's, 0.9 min(sd, IQR / 1.349) N^(-1/5), which is meant for a kernel of variance one.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>The points at which to estimate; by default <see cref="Points"/> of them, from a bandwidth below the data to one above.</summary>
    public ValueList<double> At { get; init; } = [];

    /// <summary>The number of evenly spaced points.</summary>
    public int Points { get; init; } = 50;

    private protected override Fin<DensityCurve> Describe(Dataset data, WeightedRows rows, Execution execution) =>
        from _ in LocalChecks.All(
            LocalChecks.Between(nameof(Points), Points, 2, MaxPoints),
            LocalChecks.Positive(nameof(Bandwidth), Bandwidth),
            LocalChecks.Defined<SmoothingKernel>(nameof(Kernel), Kernel),
            Check.That(
                At.All(double.IsFinite),
                () => new InvalidOption(nameof(At), "A point is missing or infinite.", "Leave it out.")
            )
        )
        from named in OneColumn(data, Variable, execution)
        from column in named.Numeric("a variable with a density")
        let observed = rows.Observe(column)
        from __ in Check.That(
            observed.Values.Length > 0 && observed.Values.All(double.IsFinite),
            () =>
                new InvalidVariable(
                    Variable,
                    $"'{Variable}' has no value in the chosen rows, or an infinite one.",
                    "Check the condition and the values."
                )
        )
        from bandwidth in Bandwidth ?? Densities.RuleOfThumb(observed, Variable)
        let places = At.Count > 0 ? [.. At] : Densities.Grid(observed, bandwidth, Points)
        let densities = Densities.At(observed, places, Kernel, bandwidth, execution)
        from ___ in Check.That(!execution.IsCancelled, () => new Cancelled())
        select new DensityCurve(
            this,
            observed.Count,
            bandwidth,
            [.. places.Select((place, i) => new DensityPoint(place, densities[i]))]
        );
}

/// <summary>The estimated density at one value.</summary>
public readonly record struct DensityPoint(double At, double Density);

/// <summary>The result of <see cref="DensityEstimate"/>.</summary>
/// <param name="Specification">The estimator.</param>
/// <param name="Observations">The number of observations.</param>
/// <param name="Bandwidth">The kernel's unit of distance.</param>
/// <param name="Points">The estimates.</param>
public sealed record DensityCurve(
    DensityEstimate Specification,
    double Observations,
    double Bandwidth,
    ValueList<DensityPoint> Points
) : Reportable
{
    private protected override Report Describe() =>
        new("Kernel density")
        {
            Header =
            [
                new("Observations", Cell.Count(Observations)),
                new("Kernel", $"{Specification.Kernel}"),
                new("Bandwidth", Bandwidth),
            ],
            Tables =
            [
                new(
                    [Specification.Variable, "Density"],
                    [.. Points.Select(point => ValueList.Create<Cell>(point.At, point.Density))]
                ),
            ],
        };
}
