namespace PureEcon.Treatment;

/// <summary>
/// Tests that the running variable's density is continuous at a cutoff, as it is if nobody can choose their side
/// (Cattaneo, Jansson and Ma 2020): <c>rddensity</c>.
/// </summary>
/// <param name="Running">The running variable.</param>
public sealed record DensityTest(string Running) : IStep<Dataset, CutoffDensity>
{
    private const int MaxOrder = 4;

    /// <inheritdoc cref="RegressionDiscontinuity.Cutoff"/>
    public double Cutoff { get; init; }

    /// <summary>The order for which bandwidths are chosen. The test fits one order more, which corrects the bias.</summary>
    public int Degree { get; init; } = 2;

    /// <inheritdoc cref="SmoothingKernel"/>
    public SmoothingKernel Kernel { get; init; }

    /// <summary>By default, on each side, the median of the best for that side's density, the difference and the sum.</summary>
    public Sides? Bandwidth { get; init; }

    /// <inheritdoc cref="Model.Where"/>
    public Expr? Where { get; init; }

    /// <inheritdoc cref="Model.ConfidenceLevel"/>
    public double ConfidenceLevel { get; init; } = 0.95;

    /// <inheritdoc/>
    public Fin<CutoffDensity> Run(Dataset input, Execution? execution = null) =>
        from _ in LocalChecks.All(
            LocalChecks.Between(nameof(Degree), Degree, 1, MaxOrder),
            LocalChecks.CutoffKernel(nameof(Kernel), Kernel),
            Sides.CheckPositive(nameof(Bandwidth), Bandwidth),
            Estimates.CheckLevel(ConfidenceLevel)
        )
        from data in CutoffSample.Of(input, Running, Cutoff, [], Where, null, execution ?? Execution.Default)
        let sides = LocalDistribution.OfSides(data.Split, Kernel)
        from bandwidth in Bandwidth ?? DensityBandwidths.Choose(data.Split, sides, Degree)
        from limits in Enumerable
            .Range(0, 2)
            .Each(side => sides[side].Coefficient(0, bandwidth[side], Degree + 1, 1))
        select new CutoffDensity(this, sides, bandwidth, limits, new TermLabels(input).Variable(Running))
        {
            Notes = [.. data.Sample.Notes, .. data.Split.TiesNote],
        };
}

/// <summary>The result of <see cref="DensityTest"/>.</summary>
public sealed record CutoffDensity : Reportable, IHasEstimates
{
    internal CutoffDensity(
        DensityTest test,
        LocalDistribution[] sides,
        Sides bandwidth,
        (double Value, double Variance)[] limits,
        string title
    )
    {
        (Specification, Distributions, Bandwidth, RunningTitle) = (test, sides, bandwidth, title);
        // A slope's weights sum to zero, so the rows of one side do not move the other's estimate.
        Estimates = new(
            [new("", "Left"), new("", "Right"), new("", "Jump")],
            [limits[0].Value, limits[1].Value, limits[1].Value - limits[0].Value],
            new Matrix(3, 2, [1, 0, 0, 1, -1, 1]),
            new Matrix(2, 2, [limits[0].Variance, 0, 0, limits[1].Variance]),
            double.PositiveInfinity,
            test.ConfidenceLevel
        );
    }

    /// <summary>The step that made it.</summary>
    public DensityTest Specification { get; }

    /// <summary>The density's limits, <c>Left</c> and <c>Right</c>, and their <c>Jump</c>.</summary>
    public Estimates Estimates { get; }

    /// <summary>The test that the jump is zero.</summary>
    public TestResult Test => TestResult.Normal("Test that the density is continuous", Estimates[2].Statistic);

    /// <summary>The bandwidths that were used.</summary>
    public Sides Bandwidth { get; }

    /// <summary>The number of rows on each side.</summary>
    public Sides Rows => Sides.Of(side => Distributions[side].X.Length);

    /// <summary>The number within the bandwidths.</summary>
    public Sides EffectiveRows =>
        Sides.Of(side => SortedValues.Around(Distributions[side].X, 0, Bandwidth[side]).Offsets.Length);

    internal LocalDistribution[] Distributions { get; }

    internal string RunningTitle { get; }

    private protected override Report Describe() =>
        new($"Density of {Specification.Running} at the cutoff")
        {
            Header =
            [
                new("Cutoff", Specification.Cutoff),
                .. Rows.Figures("Rows"),
                .. EffectiveRows.Figures("Rows within h"),
                .. Bandwidth.Figures("Bandwidth h"),
            ],
            Tables = [Estimates.ToTable("Density")],
            Footer = [.. Test.Figures("No jump")],
        };
}
