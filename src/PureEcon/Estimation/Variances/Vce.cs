namespace PureEcon;

/// <summary>How the weight of an autocovariance falls with its lag j, as a function of j / (lags + 1).</summary>
public enum LagKernel
{
    /// <summary>In a straight line to zero, as in Newey and West (1987).</summary>
    Bartlett,

    /// <summary>Along two cubics to zero.</summary>
    Parzen,

    /// <summary>In damped waves that give every lag some weight (Andrews 1991).</summary>
    QuadraticSpectral,
}

/// <summary>How the variance of the estimates is estimated. In a panel model the independent unit is the panel.</summary>
public abstract record Vce
{
    private Vce() { }

    /// <summary>The model's own: homoskedastic errors for least squares, the observed information for a likelihood.</summary>
    public static Vce Conventional { get; } = new ModelBased();

    /// <summary>For a likelihood, the inverse of the outer product of the scores (OPG).</summary>
    public static Vce OuterProduct { get; } = new ScoreProducts();

    /// <summary>The sandwich over rows; in a panel model, over panels.</summary>
    public static Vce Robust { get; } = new Clustered([]);

    /// <summary>The sandwich over the clusters of one variable, or the multiway sandwich over several.</summary>
    public static Vce Cluster(string variable, params ReadOnlySpan<string> more) =>
        new Clustered([variable, .. more]);

    /// <summary>The bias-reduced sandwich of least squares, over units or over the clusters of a variable.</summary>
    /// <param name="cluster">The cluster variable.</param>
    /// <param name="adjustDegreesOfFreedom">Gives each coefficient Bell and McCaffrey's degrees of freedom.</param>
    public static Vce Hc2(string? cluster = null, bool adjustDegreesOfFreedom = false) =>
        new Leveraged(2, cluster, adjustDegreesOfFreedom);

    /// <summary>The sandwich of least squares with leave-one-out residuals, over units or over clusters.</summary>
    public static Vce Hc3(string? cluster = null) => new Leveraged(3, cluster, AdjustDf: false);

    /// <summary>The spread of refits to units, or clusters, drawn with replacement. The same seed gives the same result.</summary>
    public static Vce Bootstrap(int replications = 200, long seed = 0, string? cluster = null) =>
        new Bootstrapped(replications, seed, cluster);

    /// <summary>The spread of refits that each leave out one unit, or one cluster.</summary>
    public static Vce Jackknife(string? cluster = null) => new Jackknifed(cluster);

    /// <summary>The variables whose clusters it takes as the independent units.</summary>
    public ValueList<string> ClusterVariables =>
        this is Clustered or Leveraged or Bootstrapped or Jackknifed ? [.. Variables] : [];

    /// <summary>Whether it takes the model to be right, as likelihood-ratio tests do.</summary>
    internal bool IsModelBased => this is ModelBased or ScoreProducts;

    /// <summary>Allows for heteroskedasticity, and for autocorrelation within each panel or in a single series.</summary>
    /// <param name="lags">How many periods the correlation reaches; by default 4 (T / 100)^(2/9) for T periods.</param>
    /// <param name="kernel">The weights of the lags.</param>
    public static Vce Hac(int? lags = null, LagKernel kernel = LagKernel.Bartlett) =>
        new Autocorrelated(lags, kernel, AcrossPanels: false);

    /// <summary>Allows for any correlation between panels as well (Driscoll and Kraay 1998). It needs many periods.</summary>
    /// <inheritdoc cref="Hac" path="/param"/>
    public static Vce DriscollKraay(int? lags = null, LagKernel kernel = LagKernel.Bartlett) =>
        new Autocorrelated(lags, kernel, AcrossPanels: true);

    /// <summary>Allows for any correlation between rows, or panels, within some distance of each other (Conley 1999).</summary>
    /// <param name="locations">Where the rows are.</param>
    /// <param name="cutoff">How far the correlation reaches.</param>
    /// <param name="kernel">The weights of the distances.</param>
    public static Vce Conley(Locations locations, double cutoff, DistanceKernel kernel = DistanceKernel.Bartlett) =>
        new Nearby([locations.X, locations.Y], [cutoff], kernel, locations);

    /// <summary>The same with a cutoff on each of some coordinates. A pair's weight is the product of the coordinates' weights.</summary>
    public static Vce Conley(
        ValueList<(string Coordinate, double Cutoff)> cutoffs,
        DistanceKernel kernel = DistanceKernel.Bartlett
    ) =>
        new Nearby(
            [.. cutoffs.Select(each => each.Coordinate)],
            [.. cutoffs.Select(each => each.Cutoff)],
            kernel,
            null
        );

    /// <summary>The variance that allows for the same dependence and is a formula of the scores alone.</summary>
    internal Vce Analytic => this is Leveraged or Bootstrapped or Jackknifed ? new Clustered([.. Variables]) : this;

    /// <summary>The variables that must not be missing in the sample.</summary>
    internal IEnumerable<string> VariablesIn(Dataset data) =>
        this switch
        {
            Autocorrelated => data.Panel.AsEnumerable().SelectMany(key => key.Variables),
            Nearby nearby => nearby.Coordinates,
            _ => Variables,
        };

    internal IEnumerable<string> Variables =>
        this switch
        {
            Clustered clustered => clustered.Names.Distinct(),
            Leveraged { ClusterName: { } name } => [name],
            Bootstrapped { ClusterName: { } name } => [name],
            Jackknifed { ClusterName: { } name } => [name],
            _ => [],
        };

    /// <inheritdoc/>
    public sealed override string ToString() =>
        this switch
        {
            Clustered { Names.Count: 0 } => "robust",
            Clustered => "cluster",
            Leveraged leveraged => Invariant($"HC{leveraged.Kind}"),
            ScoreProducts => "outer product",
            Bootstrapped => "bootstrap",
            Jackknifed => "jackknife",
            Autocorrelated serial =>
                $"{serial.Name} ({serial.Kernel}{(serial.Lags is { } lags ? $", {Spelling.Count(lags, "lag")}" : "")})",
            Nearby nearby =>
                $"Conley ({nearby.Kernel}, within {string.Join(" and ", nearby.Cutoffs.Select(Spelling.Number))})",
            _ => "conventional",
        };

    internal Fin<Unit> Validate()
    {
        const int MaxWays = 8;
        const int MaxReplications = 1_000_000;
        return this switch
        {
            Clustered { Names.Count: > MaxWays } => new LimitExceeded(
                "The number of cluster variables",
                MaxWays,
                "Use fewer."
            ),
            Bootstrapped { Replications: < 2 } => new InvalidOption(
                nameof(Vce),
                "A bootstrap needs at least two replications.",
                "Ask for more."
            ),
            Bootstrapped { Replications: > MaxReplications } => new LimitExceeded(
                "The number of replications",
                MaxReplications,
                "Ask for fewer."
            ),
            Autocorrelated serial when serial.Lags < 0 || !Enum.IsDefined(serial.Kernel) => new InvalidOption(
                nameof(Vce),
                $"The {serial.Name} variance has a negative number of lags or an unknown kernel.",
                "Give zero lags or more, and a member of LagKernel."
            ),
            Nearby { IsValid: false } => new InvalidOption(
                nameof(Vce),
                "Conley's variance has no coordinate, a cutoff that is not a positive number, or an unknown kernel.",
                "Give coordinates, positive cutoffs and a member of DistanceKernel."
            ),
            _ => Check.Passed,
        };
    }

    internal sealed record ModelBased : Vce;

    internal sealed record ScoreProducts : Vce;

    internal sealed record Clustered(ValueList<string> Names) : Vce;

    internal sealed record Leveraged(int Kind, string? ClusterName, bool AdjustDf) : Vce;

    internal sealed record Bootstrapped(int Replications, long Seed, string? ClusterName) : Vce;

    internal sealed record Jackknifed(string? ClusterName) : Vce;

    /// <summary>With locations it has one cutoff, on their distance; without, one for each coordinate.</summary>
    internal sealed record Nearby(
        ValueList<string> Coordinates,
        ValueList<double> Cutoffs,
        DistanceKernel Kernel,
        Locations? Locations
    ) : Vce
    {
        public bool IsValid =>
            Coordinates.Count > 0
            && Cutoffs.Count == (Locations is null ? Coordinates.Count : 1)
            && Cutoffs.All(cutoff => cutoff > 0 && double.IsFinite(cutoff))
            && Enum.IsDefined(Kernel);
    }

    internal sealed record Autocorrelated(int? Lags, LagKernel Kernel, bool AcrossPanels) : Vce
    {
        public string Name => AcrossPanels ? "Driscoll-Kraay" : "HAC";
    }
}
